package diurnal

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// A result is stored when it is made, so the code needs only today's rules, and an upgrade changes no result.

// EventResult holds a [Result] as its entry, in JSON. Its value is the [Revision] of the rules that made it.
const EventResult EventKind = "result"

// EarlierResult is what a release that stored no [EventResult] made of a run.
type EarlierResult struct {
	Summary Summary `json:"summary"`
	// Events is how many the journal had then.
	Events int `json:"events"`
}

// ResultEvent is the entry that stores the record's result. It is false while the run goes on, and if the record
// already ends with its result.
func (r *Record) ResultEvent() (e Event, due bool) {
	stored, since := r.storedResult()
	if r.State() == Running || (stored != nil && !slices.ContainsFunc(since, changesResult)) {
		return e, false
	}
	result := Evaluate(r)
	result.Digest, result.Report = "", nil
	const mostHoles = 1000 // so that the entry has a bounded size; the rows give them all
	result.Holes = result.Holes[:min(len(result.Holes), mostHoles)]
	entry, err := json.Marshal(result)
	return Event{At: r.Events[len(r.Events)-1].At, Kind: EventResult, Value: float64(CurrentRules), Entry: string(entry)}, err == nil
}

// storedResult is the last one, and the events that follow it.
func (r *Record) storedResult() (stored *Event, since []Event) {
	for i := len(r.Events) - 1; i >= 0; i-- {
		if r.Events[i].Kind == EventResult {
			return &r.Events[i], r.Events[i+1:]
		}
	}
	return nil, nil
}

func changesResult(e Event) bool {
	return e.Kind == EventCorrection || e.Kind == EventAccepted || e.Kind == EventUpheld
}

// changesJudgment leaves out the correction of a name or another text, which is no reason to judge a run again.
func changesJudgment(e Event) bool {
	_, isText := new(Test).texts()[e.Name]
	return changesResult(e) && (e.Kind != EventCorrection || !isText || e.Name == "limit_g_per_gal")
}

// asJudged is today's result, unless other rules judged the run and nothing that bears on that has been entered since.
func (r *Record) asJudged(today Result) Result {
	var earlier Result
	stored, since := r.storedResult()
	switch {
	case r.Damage != "" || today.State == Running:
		return today
	case stored != nil:
		sameRules := Revision(stored.Value) == CurrentRules && !strings.Contains(stored.Entry, `"earlier_rules":true`)
		if sameRules || json.Unmarshal([]byte(stored.Entry), &earlier) != nil {
			return today
		}
	case r.Earlier != nil:
		earlier.Summary, since = r.Earlier.Summary, r.Events[min(r.Earlier.Events, len(r.Events)):]
	default:
		return today
	}
	if slices.ContainsFunc(since, changesJudgment) {
		today.Notes = append(today.Notes, "Earlier rules first judged this run. Today's have judged it since it was corrected or reviewed.")
		return today
	}
	if stored != nil && !slices.ContainsFunc(since, changesResult) {
		earlier.Digest, earlier.Report, earlier.Holes, earlier.EarlierRules = today.Digest, today.Report, today.Holes, true
		return earlier
	}
	note := "Earlier rules judged this run, and its validity and verdict stand. The checks, findings and uncertainty shown are today's."
	if today.Validity != earlier.Validity {
		note += fmt.Sprintf(" By those it would be %s.", today.ValidityWords())
	}
	today.Notes = append(today.Notes, note)
	today.Validity, today.Verdict, today.Accepted, today.OutOfLimit = earlier.Validity, earlier.Verdict, earlier.Accepted, earlier.OutOfLimit
	today.EarlierRules, today.NeedsReview = true, false
	return today
}

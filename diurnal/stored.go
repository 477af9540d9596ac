package diurnal

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// EventResult holds a [Result] as its entry, in JSON. Its value is the [Revision] of the rules that made it.
const EventResult EventKind = "result"

// changesResult reports whether an entry after a run's end can change its result.
func changesResult(e Event) bool {
	return e.Kind == EventCorrection || e.Kind == EventAccepted || e.Kind == EventUpheld || e.Kind == EventMended
}

// EarlierResult is what a release that stored no [EventResult] made of a run.
type EarlierResult struct {
	Summary Summary `json:"summary"`
	// Events is how many the journal had then.
	Events int `json:"events"`
}

// A result is stored when it is made, so the code needs only today's rules, and an upgrade changes no result.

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

// changesJudgment leaves out a mending, and the correction of a label. Those are no reason to judge a run again.
func changesJudgment(e Event) bool {
	return changesResult(e) && e.Kind != EventMended && (e.Kind != EventCorrection || !isLabel(e.Name))
}

// earlierResult is what other rules made of the run, and the events since then. It is nil if today's rules judged it.
// Releases 0.1.0 and 0.2.0 stored only a summary, so their result is not whole.
func (r *Record) earlierResult() (earlier *Result, whole bool, since []Event) {
	stored, since := r.storedResult()
	switch {
	case stored != nil:
		sameRules := Revision(stored.Value) == CurrentRules && !strings.Contains(stored.Entry, `"earlier_rules":true`)
		if sameRules || json.Unmarshal([]byte(stored.Entry), &earlier) != nil {
			return nil, false, nil
		}
		return earlier, true, since
	case r.Earlier != nil:
		return &Result{Summary: r.Earlier.Summary}, false, r.Events[min(r.Earlier.Events, len(r.Events)):]
	}
	return nil, false, nil
}

// asJudged is today's result, unless other rules judged the run and nothing that bears on that has been entered since.
func (r *Record) asJudged(today Result) Result {
	if r.Damage != "" || today.State == Running {
		return today
	}
	earlier, whole, since := r.earlierResult()
	switch {
	case earlier == nil:
		return today
	case slices.ContainsFunc(since, changesJudgment):
		today.Notes = append(today.Notes, "Earlier rules first judged this run. Today's have judged it since it was corrected or reviewed.")
		return today
	case whole && !slices.ContainsFunc(since, changesResult):
		earlier.Digest, earlier.Report, earlier.Holes, earlier.EarlierRules = today.Digest, today.Report, today.Holes, true
		earlier.Differences, earlier.DiffersFrom = today.Differences, today.DiffersFrom
		return *earlier
	}
	note := "Earlier rules judged this run, and its validity and verdict stand. The checks, findings and uncertainty shown are today's."
	if today.Validity != earlier.Validity {
		note += fmt.Sprintf(" By those it would be %s.", today.ValidityWords())
	}
	today.Notes = append(today.Notes, note)
	today.Validity, today.Verdict = earlier.Validity, earlier.Verdict
	today.Accepted, today.OutOfLimit = earlier.Accepted, earlier.OutOfLimit
	today.EarlierRules, today.NeedsReview = true, false
	return today
}

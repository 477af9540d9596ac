package diurnal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

// DueState is where a cell stands with one of its periodic checks.
type DueState string

// The states of a periodic check.
const (
	Current     DueState = "current"
	Overdue     DueState = "overdue"
	CheckFailed DueState = "failed"
	NeverDone   DueState = "never"
	AfterRepair DueState = "repaired" // a repair was logged since it last passed
)

// Due is the status of one of a cell's periodic calibrations.
type Due struct {
	Check      Kind      `json:"check"`
	State      DueState  `json:"state"`
	LastPassed time.Time `json:"last_passed,omitzero"`
	NextDue    time.Time `json:"next_due,omitzero"`
	// CleanMonths counts the retention checks passed in consecutive months.
	CleanMonths int `json:"clean_months,omitempty"`
	// Range is the FID range that a linearity check has lapsed on, when the others may not have.
	Range int `json:"range,omitempty"`
	// LastFailed marks a check whose latest result was a failure, even if a repair has been logged since.
	LastFailed bool `json:"last_failed,omitempty"`
	// Found is what the last check that passed measured: a retention error in percent, or a background in grams.
	Found float64 `json:"found,omitempty"`
	// Run is the last that passed, or TypedIn marks a date from the cell file. Failed is a later run that did not.
	Run     string `json:"run,omitempty"`
	TypedIn bool   `json:"typed_in,omitempty"`
	Failed  string `json:"failed_run,omitempty"`
	// Figures says what that run measured.
	Figures string `json:"figures,omitempty"`
}

func (d Due) String() string {
	if n := d.Range; n != 0 {
		d.Range = 0
		return d.String() + fmt.Sprint(", for FID range ", n)
	}
	switch d.State {
	case Current:
		return fmt.Sprintf("%s check passed on %s and is next due on %s",
			d.Check, d.LastPassed.Format(time.DateOnly), d.NextDue.Format(time.DateOnly))
	case Overdue:
		return fmt.Sprintf("%s check was due on %s", d.Check, d.NextDue.Format(time.DateOnly))
	case CheckFailed:
		return fmt.Sprintf("last %s check failed", d.Check)
	case AfterRepair:
		return fmt.Sprintf("%s check is due after a repair", d.Check)
	}
	return fmt.Sprintf("%s check has never passed", d.Check)
}

// History is what a cell's calibration status is worked out from.
type History struct {
	Cell string
	// Simulated says which runs count: a real cell's never include the simulator's.
	Simulated bool
	Runs      []Summary
	Repairs   []time.Time
	// Earlier holds the dates of checks that passed before the cell's first stored run.
	Earlier map[Kind][]time.Time
}

const cleanMonthsForQuarterly = 6 // TP-902 5.2.3

// outcome is one thing that happened to a periodic check.
type outcome struct {
	at     time.Time
	state  DueState
	ranges []int
	found  float64
	// run is empty for a date that was typed in, and for a repair.
	run, figures string
}

// Standing says when each periodic check last passed and is next due: background yearly (40 CFR 86.116-94),
// linearity monthly (86.121-90), and retention monthly, or quarterly after six clean months (TP-902 5.2.3).
func (h History) Standing(now time.Time) []Due {
	var all []Due
	for _, check := range []Kind{Background, Retention, Linearity} {
		outcomes := h.outcomes(check, now)
		due := standing(check, outcomes, now)
		if check == Linearity {
			due = worstRange(due, outcomes, now)
		}
		all = append(all, due)
	}
	return all
}

// outcomes leaves out a pass that is dated in the future, so that it cannot hide a later failure or repair.
func (h History) outcomes(check Kind, now time.Time) []outcome {
	all := h.recorded(check)
	firstTrouble := now.AddDate(0, 0, 1) // a date has no zone
	if !h.Simulated {                    // each simulation starts its clock anew
		all = slices.DeleteFunc(all, func(o outcome) bool { return o.state == Current && o.at.After(firstTrouble) })
	}
	for _, o := range all {
		if o.state != Current && o.at.Before(firstTrouble) {
			firstTrouble = o.at
		}
	}
	// A date that was typed in is from before the cell's own record, so it clears no failure or repair in that.
	var typedIn []outcome
	for _, at := range h.Earlier[check] {
		if !at.After(firstTrouble) {
			typedIn = append(typedIn, outcome{at: at, state: Current})
		}
	}
	all = append(typedIn, all...)
	slices.SortStableFunc(all, func(a, b outcome) int { return a.at.Compare(b.at) })
	return all
}

// recorded is what the cell's own runs and logbook show.
func (h History) recorded(check Kind) (all []outcome) {
	for _, run := range h.Runs {
		ours := run.Cell == h.Cell && run.Simulated == h.Simulated && run.Test == check
		conclusive := run.Verdict != NoVerdict || run.OutOfLimit
		if !ours || !conclusive {
			continue
		}
		o := outcome{at: run.Ended, state: CheckFailed, ranges: run.Ranges, run: run.Run, figures: figuresOf(run)}
		if run.Verdict == Pass {
			o.state, o.found = Current, foundBy(run)
		}
		all = append(all, o)
	}
	if check == Retention {
		all = append(all, h.repairs()...)
	}
	return all
}

// repairs each make a retention check due. A check that was under way at the time proves nothing of the repair.
func (h History) repairs() (all []outcome) {
	for _, at := range h.Repairs {
		all = append(all, outcome{at: at, state: AfterRepair})
		for _, run := range h.Runs {
			if run.Cell == h.Cell && run.Test == Retention && run.Started.Before(at) && run.Ended.After(at) {
				all = append(all, outcome{at: run.Ended, state: AfterRepair})
			}
		}
	}
	return all
}

func figuresOf(s Summary) string {
	switch {
	case s.RetentionErrorPct != nil && s.RecoveryErrorPct != nil:
		return fmt.Sprintf("recovery %+.2f %%, retention %+.2f %%", *s.RecoveryErrorPct, *s.RetentionErrorPct)
	case s.LinearityErrorPct != nil:
		return fmt.Sprintf("worst point %+.2f %%", *s.LinearityErrorPct)
	case s.MassG != nil:
		return fmt.Sprintf("%.4f g", *s.MassG)
	}
	return ""
}

func foundBy(s Summary) float64 {
	if s.RetentionErrorPct != nil {
		return *s.RetentionErrorPct
	}
	if s.MassG != nil {
		return float64(*s.MassG)
	}
	return 0
}

func standing(check Kind, outcomes []outcome, now time.Time) Due {
	due := Due{Check: check, State: NeverDone}
	for _, o := range outcomes {
		if o.state != AfterRepair {
			due.LastFailed, due.Failed = o.state == CheckFailed, ""
			if due.LastFailed {
				due.Failed = o.run
			}
		}
		due.State = o.state
		if o.state != Current {
			due.CleanMonths = 0
			continue
		}
		if check == Retention {
			due.CleanMonths = cleanMonths(due, o.at)
		}
		due.LastPassed, due.Found = o.at, o.found
		due.Run, due.TypedIn, due.Figures = o.run, o.run == "", o.figures
	}
	if due.State != Current {
		return due
	}
	months := 1
	if check == Background {
		months = 12
	} else if due.CleanMonths >= cleanMonthsForQuarterly {
		months = 3
	}
	due.NextDue = addMonths(due.LastPassed, months)
	if !now.Before(due.NextDue.AddDate(0, 0, 1)) { // good through the day that it is due
		due.State = Overdue
	}
	return due
}

// cleanMonths extends a run of passes. A second pass in one calendar month adds nothing; a missed one starts again.
func cleanMonths(before Due, passed time.Time) int {
	month := func(t time.Time) int { return t.UTC().Year()*12 + int(t.UTC().Month()) }
	gap := month(passed) - month(before.LastPassed)
	if gap == 0 {
		return max(1, before.CleanMonths)
	}
	quarterly := before.CleanMonths >= cleanMonthsForQuarterly
	if inTime := gap == 1 || (quarterly && gap <= 3); inTime {
		return before.CleanMonths + 1
	}
	return 1
}

// worstRange keeps a pass on one FID range from hiding that another has failed or is overdue.
// A check from before the cell's first stored run counts for every range.
func worstRange(overall Due, outcomes []outcome, now time.Time) Due {
	for _, o := range outcomes {
		for _, r := range o.ranges {
			ofOthers := func(o outcome) bool { return o.ranges != nil && !slices.Contains(o.ranges, r) }
			own := slices.DeleteFunc(slices.Clone(outcomes), ofOthers)
			if due := standing(Linearity, own, now); due.State != Current && overall.State == Current {
				due.Range = r
				return due
			}
		}
	}
	return overall
}

// addMonths keeps the day of the month, or the month's last day: 31 January is followed by 28 February.
func addMonths(t time.Time, months int) time.Time {
	y, m, d := t.UTC().Date()
	last := time.Date(y, m+time.Month(months)+1, 0, 0, 0, 0, 0, time.UTC)
	return time.Date(last.Year(), last.Month(), min(d, last.Day()), 0, 0, 0, 0, time.UTC)
}

// BaselineOf takes a cell's own runs, the oldest first.
func BaselineOf(runs []Summary, rules Procedure) (b Baseline) {
	for _, run := range runs {
		b.WallDifferenceF = cmp.Or(run.WallDifferenceF, b.WallDifferenceF)
		found := run.FIDFound
		switch proved := run.Proved || (run.Test == Retention && run.Verdict == Pass); {
		case found == nil:
		case proved && run.FIDInSoftware: // it is never adjusted, so each run finds this again
			b.SpanPct = 100 * (1/(1+found.SpanPct/100) - 1)
		case proved:
			b.SpanPct = 0
		case !run.FIDInSoftware && math.Abs(found.SpanPct) > rules.Value(FirstSpan):
			b.SpanPct = 100 * ((1+b.SpanPct/100)*(1+found.SpanPct/100) - 1)
		}
	}
	return b
}

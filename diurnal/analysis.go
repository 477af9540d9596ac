package diurnal

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

const sealingUnknown = "the record does not say when the enclosure was sealed"

// Analysis is one FID analysis (TP-902 5.1): the adjustments and a zero reading, the enclosure reading,
// then zero and span again.
type Analysis struct {
	Name ReadingName `json:"name"`
	At   Seconds     `json:"at_s"`
	Reading
	Before *GasCheck `json:"before,omitempty"`
	After  *GasCheck `json:"after,omitempty"`
	// SealedAt is the last sealing before the reading.
	SealedAt *Seconds `json:"sealed_at_s,omitempty"`
}

// Analyses gathers the analyses from the journal, in order.
func (r *Record) Analyses() []Analysis {
	var all []Analysis
	var before *GasCheck
	onRange := map[int]*GasCheck{}
	var sealed *Seconds
	for _, e := range r.Events {
		name := ReadingName(e.Name)
		switch e.Kind {
		case EventSealed:
			sealed = &e.At
		case EventCalibration:
			if before = e.Gas; before != nil {
				onRange[before.Range] = before
			}
		case EventReading:
			if e.Reading != nil {
				own := cmp.Or(onRange[int(e.Value)], before)
				all = append(all, Analysis{Name: name, At: e.At, Reading: *e.Reading, Before: own, SealedAt: sealed})
			}
		case EventRecheck:
			if a := lastNamed(all, name); a != nil {
				a.After = r.standingCheck(a.After, e.Gas)
			}
		default:
		}
	}
	return all
}

// standingCheck is the one that counts, of a check and its repeat. The first is set aside as wild only if the two
// are over half the limit apart. Two that agree show a real drift, so the worse of them stands.
func (r *Record) standingCheck(first, repeat *GasCheck) *GasCheck {
	if first == nil || repeat == nil {
		return repeat
	}
	if nearer := first.off() - repeat.off(); nearer > 0 && nearer <= r.Settings.Procedure.Value(ZeroSpan)/2 {
		return first
	}
	return repeat
}

// off is the larger of the two errors, in percent of the range.
func (g GasCheck) off() float64 {
	zero, span := g.Errors()
	return max(math.Abs(zero), math.Abs(span))
}

func lastNamed(all []Analysis, names ...ReadingName) *Analysis {
	for i := len(all) - 1; i >= 0; i-- {
		if slices.Contains(names, all[i].Name) {
			return &all[i]
		}
	}
	return nil
}

// analysis is the last one with any of the names, or nil.
func (f *figures) analysis(names ...ReadingName) *Analysis { return lastNamed(f.analyses, names...) }

// longestAnalysis bounds the time off the sample of an FID that is slow, but gets on with its gases.
const longestAnalysis = 30 * Minute

// stillCalibrating reports whether an FID that last saw the air at one moment may be on its gases at another. A slow
// one is allowed its time afresh from each gas that the journal shows it to have read.
func (f *figures) stillCalibrating(since, at, allowed Seconds) bool {
	if at-since <= allowed {
		return true
	}
	readGas := func(e Event) bool {
		return (e.Kind == EventResponse || e.Gas != nil) && e.At <= at && at-e.At <= allowed
	}
	return at-since <= longestAnalysis && slices.ContainsFunc(f.record.Events, readGas)
}

// checkZeroSpan fails on any analysis that is out of the limit, even if another cannot be checked.
func checkZeroSpan(f *figures, l limit) ruling {
	worst, failure, missing := math.Inf(-1), "", ruling{}
	for i, a := range f.analyses {
		if retaken := f.analysis(a.Name) != &f.analyses[i]; retaken {
			continue
		}
		if a.After == nil || !(a.After.FullScale > 0) {
			if missing.detail == "" || missing.open {
				missing = f.uncheckedAfter(&a)
			}
			continue
		}
		zero, span := a.After.Errors()
		if off := a.After.off(); off > worst {
			worst = off
			failure = fmt.Sprintf("after the %s reading, zero was off by %.2f and span by %.2f %% of the range; %s",
				a.Name, zero, span, "check the gas supplies and the FID's stability")
		}
	}
	if missing.detail != "" && !exceeds(worst, l.Value) {
		return missing
	}
	return l.bounds(worst, failure)
}

// uncheckedAfter is final once the daemon has given the zero and span up.
func (f *figures) uncheckedAfter(a *Analysis) ruling {
	words := fmt.Sprintf("no zero and span readings follow the %s reading", a.Name)
	if e := f.record.Last(EventUnchecked, string(a.Name)); e != nil && e.At >= a.At {
		return beyondChecking(words + ": " + e.Text)
	}
	return notChecked(words)
}

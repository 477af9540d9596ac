package sequence

import (
	"errors"
	"math"
	"slices"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// This file checks zero and span after a reading, on the same range and with no adjustment.

// checksOfAReading allows one check, and one repeat if that is out of limits. A restart does not add more.
const checksOfAReading = 2

// recheckPatience is shorter than fidPatience, because the test can go on without the check. It is then unverified.
func (r *analyst) recheckPatience() diurnal.Seconds {
	return max(20*diurnal.Minute, 2*r.calibrationTime())
}

// checksOf lists a reading's checks so far. open reports whether another check would still count: the reading was
// taken, and the FID has not been adjusted since.
func (r *analyst) checksOf(name diurnal.ReadingName) (checks []*diurnal.GasCheck, open bool) {
	for _, e := range r.record.Events {
		switch own := e.Name == string(name); {
		case e.Kind == diurnal.EventReading && own:
			checks, open = nil, true
		case e.Kind == diurnal.EventRecheck && own:
			checks = append(checks, e.Gas)
		case e.Kind == diurnal.EventCalibration:
			open = false
		}
	}
	return checks, open
}

func (r *analyst) needsCheck(name diurnal.ReadingName) bool {
	checks, open := r.checksOf(name)
	return open && (len(checks) == 0 || (len(checks) < checksOfAReading && r.isOut(checks[0])))
}

func (r *analyst) isOut(g *diurnal.GasCheck) bool {
	zero, span := g.Errors()
	return max(math.Abs(zero), math.Abs(span)) > r.record.Settings.Procedure.Value(diurnal.ZeroSpan)
}

// recheck checks each of the readings that needs it, all with the same gases. An FID that is not steady may fail a
// check, but cannot pass one.
func (r *analyst) recheck(names ...diurnal.ReadingName) {
	for range checksOfAReading {
		names = slices.DeleteFunc(names, func(name diurnal.ReadingName) bool { return !r.needsCheck(name) })
		if len(names) == 0 || r.mustDeferCheck() {
			return
		}
		before := r.calibrationInUse().Gas
		g := diurnal.GasCheck{Range: before.Range, FullScale: before.FullScale, SpanGas: before.SpanGas}
		var unsteady error
		err := r.retry(r.recheckPatience(), func() (err error) {
			unsteady, err = r.tryCheck(&g)
			return err
		})
		for _, name := range names {
			switch {
			case err != nil:
				r.journal.Add(diurnal.Event{Kind: diurnal.EventUnchecked, Name: string(name), Text: err.Error()})
			case unsteady != nil:
				r.noteFID("In the zero and span that follow the %s reading, %v", name, unsteady)
			}
			if err == nil && (unsteady == nil || r.isOut(&g)) {
				r.journal.Add(diurnal.Event{Kind: diurnal.EventRecheck, Name: string(name), Gas: &g})
			}
		}
		if err != nil {
			return
		}
	}
	for _, name := range names {
		if checks, _ := r.checksOf(name); len(checks) == 0 {
			r.journal.Add(diurnal.Event{Kind: diurnal.EventUnchecked, Name: string(name), Text: "the FID was not steady"})
		}
	}
}

// tryCheck reads span gas and then zero gas, so that the span is nearest in time to the reading.
func (r *analyst) tryCheck(g *diurnal.GasCheck) (unsteady, err error) {
	measure := func(gas instruments.Gas, label diurnal.PPMC) (read diurnal.PPMC) {
		read, err = r.measureGas(gas, g.Range, label)
		if errors.As(err, new(unsteadyError)) {
			unsteady, err = err, nil
		}
		return read
	}
	g.Span = measure(instruments.SpanGas, g.SpanGas)
	if err == nil {
		g.Zero = measure(instruments.ZeroGas, 0)
	}
	return unsteady, err
}

// SpanFailed reports whether a zero and span is being retried, or the last check after a reading read far below its
// span gas.
func (r *analyst) SpanFailed() bool {
	if r.fidProblem != "" {
		return true
	}
	for i := len(r.record.Events) - 1; i >= 0; i-- {
		if e := &r.record.Events[i]; e.Gas != nil {
			return e.Kind == diurnal.EventRecheck && e.Gas.SpanGas-e.Gas.Span > largestAdjustment*e.Gas.FullScale
		}
	}
	return false
}

// mustDeferCheck reports whether a zero and span now would delay the cycle past the 900 s of (E). The check then
// follows the cycle's start, with no adjustment in between.
func (r *analyst) mustDeferCheck() bool {
	sealed := r.record.Last(diurnal.EventSealed, "")
	if r.phase != diurnal.PhaseRecovery || sealed == nil || r.recoveryFailed {
		return false
	}
	stillToDo := r.flushTime() + operatorTime // a re-read waits for the flush
	if r.record.Last(diurnal.EventInjected, "") == nil {
		stillToDo = operatorTime + r.mixingAllowed() + operatorTime
	}
	return r.at+r.gasesTime(2)+stillToDo > sealed.At+r.record.Settings.Procedure.Seconds(diurnal.CycleStart)
}

// mixingAllowed is the time from the injection within which the recovery is read.
func (r *analyst) mixingAllowed() diurnal.Seconds {
	return r.record.Settings.Procedure.Seconds(diurnal.PropaneMixing) - spareTime
}

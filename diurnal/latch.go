package diurnal

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// LatchStopKnown is the check that something shows which stop the latch went to. They differ by some 7 %.
const LatchStopKnown RuleID = "latch_stop"

// HasStops reports whether the enclosure's latch has more than one volume to go to.
func (e Enclosure) HasStops() bool {
	other := func(stop LatchStop) bool { return stop.VolumeFt3 != e.Volumes[0].VolumeFt3 }
	return e.Kind == Variable && slices.ContainsFunc(e.Volumes, other)
}

// CheckStop refuses a temperature that names none of the stops, to within a degree.
func (e Enclosure) CheckStop(field string, f Fahrenheit) error {
	if math.Abs(float64(e.Stop(f).TempF-f)) <= 1 {
		return nil
	}
	var stops []string
	for _, stop := range e.Volumes {
		stops = append(stops, fmt.Sprint(float64(stop.TempF)))
	}
	return &FieldError{field, fmt.Sprintf("%g °F is no stop of the latch; expected %s", f, strings.Join(stops, ", "))}
}

// shownStop is the stop for a phase, as last corrected or else as journaled, and how that is known.
func (r *Record) shownStop(phase Phase) (stop LatchStop, how string) {
	if c := r.Last(EventCorrection, stopPrefix+string(phase)); c != nil {
		if temp, err := parseNumber(c.Name, c.Entry); err == nil {
			return r.Settings.Enclosure.Stop(Fahrenheit(temp)), "a correction"
		}
	}
	if e := r.Last(EventLatchStop, string(phase)); e != nil {
		return r.Settings.Enclosure.Stop(Fahrenheit(e.Value)), e.Text
	}
	return stop, ""
}

// LatchStop is the one that was shown for a phase, or else the one that was meant.
func (r *Record) LatchStop(phase Phase) LatchStop {
	if stop, how := r.shownStop(phase); how != "" {
		return stop
	}
	return r.Settings.Enclosure.Stop(r.Settings.Target(phase, 0))
}

func checkLatchStop(f *figures, _ limit) ruling {
	var shown []string
	for _, name := range []ReadingName{HotSoakInitial, Initial} {
		first := f.analysis(name)
		if first == nil {
			continue
		}
		phase := f.sealedIn(first)
		stop, how := f.record.shownStop(phase)
		if how == "" {
			const words = "nothing shows which stop the latch went to for the %s phase; if you know, enter it with " +
				"`shed correct %s %s%s °F --reason TEXT`"
			return notChecked(fmt.Sprintf(words, phase, f.settings.Run, stopPrefix, phase))
		}
		shown = append(shown, fmt.Sprintf("%s: the %g °F stop, by %s", phase, stop.TempF, how))
	}
	if len(shown) == 0 {
		return notChecked(notReached)
	}
	return ruling{status: Passed, detail: strings.Join(shown, "; ")}
}

package mass

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/unit"
)

// measureEquipment is TP-902 section 6: the hot soak and the diurnal, or the one that was asked for.
func (s *solver) measureEquipment() {
	s.Periods, s.Proofs = s.EquipmentPeriods(), proofsOf(s.Run)
	var counted Equation
	if s.Kind.HasDiurnal() {
		counted = s.measureDays()
	}
	if s.Kind != input.DiurnalOnly {
		s.HotSoak = s.measureHotSoak()
	}
	if s.Kind == input.HotSoak {
		counted = s.HotSoak
	}
	s.Weighed = s.State != input.Running && unit.Finite(counted.Mass())
	if !s.Weighed {
		s.Partial = false // a running test shows its grams only in the outlook
		return
	}
	s.Main = counted
	total := WithAlcohol(counted)
	if s.Kind == input.Diurnal && s.HotSoakCounts {
		total += WithAlcohol(s.HotSoak)
	}
	s.ReportedG = unit.Known(total * unit.Grams(s.EthanolFactor))
}

// measureHotSoak is TP-902 6.2. A test of the hot soak alone is measured as far as it came.
func (s *solver) measureHotSoak() Equation {
	initial, final := s.Analysis(input.HotSoakInitial), s.Analysis(input.HotSoakFinal)
	if final == nil && s.Kind == input.HotSoak {
		final, s.Partial = s.LatestRow(input.PhaseHotSoak, initial), initial != nil
	}
	return s.measure("hot soak", initial, initial, final)
}

// measureDays measures each diurnal day (TP-902 6.4), and returns the worst. A day's final reading opens the next.
func (s *solver) measureDays() Equation {
	initial := s.Analysis(input.Initial)
	worst, from := noEquation(), initial
	s.Day = diurnalDay(0, initial, initial)
	for n := 1; n <= s.Days; n++ {
		day := diurnalDay(n, initial, s.Analysis(input.DayReading(n)))
		if from == nil || day.To == nil {
			s.Day, s.Partial = diurnalDay(n, initial, nil), initial != nil
			s.SoFar, s.SoFarDay = s.measure(day.Name+", in part", initial, from, s.LatestRow(input.PhaseDiurnal, from)), n
			return worse(worst, s.SoFar)
		}
		if day.offTime() >= s.Day.offTime() {
			s.Day = day
		}
		q := s.measure(day.Name, initial, from, day.To)
		if unit.Finite(q.Mass()) {
			s.WholeDays = append(s.WholeDays, q)
		}
		worst, from = worse(worst, q), day.To
	}
	return worst
}

// diurnalDay is timed from the initial reading of all, so that one day's lateness is not forgiven in the next.
func diurnalDay(n int, first, last *input.Analysis) Period {
	return Period{fmt.Sprintf("day %d", n), first, last, unit.Seconds(n) * unit.Day}
}

func (p Period) offTime() float64 { return math.Abs(float64(p.To.At - p.From.At - p.Nominal)) }

// worse is the day with more to report: the earlier on a tie, and never a later one whose mass is unknown.
func worse(earlier, later Equation) Equation {
	if !unit.Finite(later.Mass()) || WithAlcohol(later) <= WithAlcohol(earlier) {
		return earlier
	}
	return later
}

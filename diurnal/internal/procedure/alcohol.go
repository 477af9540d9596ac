package procedure

import (
	"fmt"
	"slices"

	"sheddaq/diurnal/internal/unit"
)

// Alcohol is the correction of TP-902 5.2.3: each concentration becomes C − r × alcohol.
type Alcohol struct {
	ResponseFactor float64                   `json:"response_factor"`
	PPMC           map[ReadingName]unit.PPMC `json:"ppmc,omitempty"`
}

func (a Alcohol) measured() bool { return len(a.PPMC) > 0 }

// readings lists those that the result rests on, and the others that the test may take.
func (t Test) readings() (counted, others []ReadingName) {
	hotSoak := []ReadingName{HotSoakInitial, HotSoakFinal}
	switch t.Kind {
	case HotSoak:
		return hotSoak, nil
	case Background:
		return []ReadingName{Initial, Final}, nil
	case Retention:
		return []ReadingName{Initial, RecoveryReading, Final}, []ReadingName{Reread}
	case Linearity:
		return nil, nil
	default:
	}
	for day := range min(t.Days, maxDays) + 1 {
		counted = append(counted, DayReading(day))
	}
	if t.Kind == Diurnal && t.hotSoakCounts() {
		return append(counted, hotSoak...), nil
	} else if t.Kind == Diurnal {
		others = hotSoak
	}
	return counted, others
}

func (t Test) validateAlcohol() error {
	if !t.Alcohol.measured() {
		return Within("response_factor", t.Alcohol.ResponseFactor, 0, 1.5)
	}
	all := slices.Concat(t.readings())
	for name, c := range t.Alcohol.PPMC {
		if !slices.Contains(all, name) {
			return &FieldError{"alcohol", fmt.Sprintf("this test has no reading %q; it has %v", name, all)}
		}
		if err := Within("alcohol", c, 0, 30000); err != nil {
			return err
		}
	}
	return Within("response_factor", t.Alcohol.ResponseFactor, 0.1, 1.5)
}

// LacksAlcohol lists the readings that count and have no alcohol entered. It is empty if none was entered at all.
func LacksAlcohol(t Test, wasReread bool) []ReadingName {
	if !t.Alcohol.measured() {
		return nil
	}
	counted, _ := t.readings()
	if wasReread {
		counted = append(counted, Reread)
	}
	return slices.DeleteFunc(counted, func(name ReadingName) bool {
		_, entered := t.Alcohol.PPMC[name]
		return entered
	})
}

package diurnal

import (
	"fmt"
	"slices"
)

// Alcohol is the correction of TP-902 5.2.3: each concentration becomes C − r × alcohol.
type Alcohol struct {
	ResponseFactor float64              `json:"response_factor"`
	PPMC           map[ReadingName]PPMC `json:"ppmc,omitempty"`
}

func (a Alcohol) measured() bool { return len(a.PPMC) > 0 }

// AlcoholEntered is the check that appears when alcohol was entered for some of the readings that count, and not all.
const AlcoholEntered RuleID = "alcohol_entered"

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
		return within("response_factor", t.Alcohol.ResponseFactor, 0, 1.5)
	}
	all := slices.Concat(t.readings())
	for name, c := range t.Alcohol.PPMC {
		if !slices.Contains(all, name) {
			return &FieldError{"alcohol", fmt.Sprintf("this test has no reading %q; it has %v", name, all)}
		}
		if err := within("alcohol", c, 0, 30000); err != nil {
			return err
		}
	}
	return within("response_factor", t.Alcohol.ResponseFactor, 0.1, 1.5)
}

// checkAlcoholEntered keeps one entry from setting the ethanol factor aside for readings that have none.
func checkAlcoholEntered(f *figures, _ limit) ruling {
	alcohol := f.settings.Test.Alcohol
	counted, _ := f.settings.Test.readings()
	if f.analysis(Reread) != nil {
		counted = append(counted, Reread)
	}
	lacking := slices.DeleteFunc(counted, func(name ReadingName) bool {
		_, ok := alcohol.PPMC[name]
		return ok
	})
	if alcohol.measured() && len(lacking) > 0 {
		const why = "no alcohol was entered for %v, so the mass is not whole; enter each, even if it is 0"
		return notChecked(fmt.Sprintf(why, lacking))
	}
	return passed()
}

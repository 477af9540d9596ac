package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/rule"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

func checkPressure(t *test, l limit) ruling {
	inRows := t.everyRow(l, "the differential pressure", t.Sealed, input.DP.Of)
	return t.orInterlock(inRows, rule.Pressure, t.Sealed)
}

func checkConcentration(t *test, l limit) ruling {
	inRows := t.everyRow(l, "the concentration", t.Whole, input.HC.Of)
	return t.orInterlock(inRows, rule.Concentration, []series.Span{{From: 0, To: t.Latest}})
}

// orInterlock fails a rule that the rows do not show broken, if a scan saw it broken between two of them.
func (t *test) orInterlock(inRows ruling, id rule.ID, spans []series.Span) ruling {
	if inRows.status == Failed {
		return inRows
	}
	for _, ev := range t.Events {
		if ev.Kind == input.EventInterlock && ev.Name == string(id) && series.Covers(spans, ev.At) {
			detail := fmt.Sprintf("the interlock acted %s: %s", t.When(ev.At), ev.Text)
			return ruling{status: Failed, value: unit.Known(math.Abs(ev.Value)), detail: detail}
		}
	}
	return inRows
}

func checkSurface(t *test, l limit) ruling {
	surface := input.Surface.Of
	coldest, at := math.Inf(1), unit.Seconds(0)
	for row := range t.RowsIn(t.Whole) {
		if v := float64(surface(row)); v < coldest {
			coldest, at = v, row.At
		}
	}
	if len(t.Whole) > 0 && !unit.Finite(coldest) {
		return notChecked("the record has no heat-exchanger surface temperature")
	}
	failure := fmt.Sprintf("the heat exchanger fell to %.1f °F %s", coldest, t.When(at))
	return judged(coldest, !unit.Exceeds(l.Value, coldest), failure)
}

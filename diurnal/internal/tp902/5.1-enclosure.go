package tp902

import (
	"fmt"
	"math"

	"sheddaq/diurnal/internal/procedure"
	"sheddaq/diurnal/internal/record"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

func checkPressure(t *test, l limit) ruling {
	inRows := t.everyRow(l, "the differential pressure", t.Sealed, t.DP)
	return t.orInterlock(inRows, procedure.Pressure, t.Sealed)
}

func checkConcentration(t *test, l limit) ruling {
	inRows := t.everyRow(l, "the concentration", t.Whole, t.HC)
	return t.orInterlock(inRows, procedure.Concentration, []series.Span{{From: 0, To: t.Record.Latest()}})
}

// orInterlock fails a rule that the rows do not show broken, if a scan saw it broken between two of them.
func (t *test) orInterlock(inRows ruling, id procedure.RuleID, spans []series.Span) ruling {
	if inRows.status == procedure.Failed {
		return inRows
	}
	for _, ev := range t.Record.Events {
		if ev.Kind == record.EventInterlock && ev.Name == string(id) && series.Covers(spans, ev.At) {
			detail := fmt.Sprintf("the interlock acted %s: %s", t.When(ev.At), ev.Text)
			return ruling{status: procedure.Failed, value: unit.Known(math.Abs(ev.Value)), detail: detail}
		}
	}
	return inRows
}

func checkSurface(t *test, l limit) ruling {
	surface := t.Settings.Column(record.Surface)
	coldest, at := math.Inf(1), unit.Seconds(0)
	for row := range t.Rows(t.Whole) {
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

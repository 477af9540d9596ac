package wiring

import (
	"fmt"
	"time"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// analyzerPoints are those of an FID that speaks AK. An analog one has none.
type analyzerPoints struct {
	hc                                    configs.Channel
	signal, gas, onRange, chooses, adjust point
	fullScales, spanGases                 [instruments.AKRanges]point
}

func (w *Wiring) bindAnalyzer(cell *configs.Cell) {
	at := func(name string) point { return w.point(cell.Analyzer(), name) }
	w.analyzer = analyzerPoints{hc: cell.Channels[configs.HC], signal: at(instruments.AKSignal),
		gas: at(instruments.AKGas), onRange: at(instruments.AKRange), chooses: at(instruments.AKAutorange),
		adjust: at(instruments.AKAdjust)}
	for i := range instruments.AKRanges {
		w.analyzer.fullScales[i] = at(fmt.Sprint("range_", i+1))
		w.analyzer.spanGases[i] = at(fmt.Sprint("span_", i+1))
	}
}

func (w *Wiring) readAnalyzer() {
	points, a := &w.analyzer, &w.seen.Analyzer
	a.Signal, a.Gas = points.hc.Convert(*w.reading(points.signal)), *w.reading(points.gas)
	a.Range, a.Autorange = *w.reading(points.onRange), *w.reading(points.chooses)
	ppmC := func(p point) diurnal.PPMC {
		if r := w.reading(p); r.Good() {
			return diurnal.PPMC(r.Value)
		}
		return 0
	}
	for i := range a.Ranges {
		a.Ranges[i] = configs.FIDRange{FullScale: ppmC(points.fullScales[i]), SpanGas: ppmC(points.spanGases[i])}
	}
}

func (w *Wiring) rangeDue(o *output) (float64, bool) {
	if w.withheld.FIDRange || w.reading(w.analyzer.gas).Quality == instruments.Calibrating {
		return 0, false
	}
	want, chooses := float64(w.want.FIDRange), w.reading(w.analyzer.chooses).Value
	free := want == 0 && chooses != 0
	held := chooses != 1 && w.reading(w.analyzer.onRange).Value == want
	return want, w.commandDue(o, want, free || held)
}

func (w *Wiring) gasDue(o *output) (float64, bool) {
	want, flowing := float64(w.want.Gas), w.reading(w.analyzer.gas)
	return want, flowing.Quality != instruments.Calibrating && w.commandDue(o, want, flowing.Value == want)
}

// adjustDue is true once: an adjustment must never be repeated, since the gas may have changed.
func (w *Wiring) adjustDue(*output) (float64, bool) {
	gas := w.adjust
	w.adjust = instruments.SampleGas
	return float64(gas), gas != instruments.SampleGas
}

// commandRetry spaces the commands to an analyzer that refuses them, or does not say whether it obeyed.
const commandRetry = 3 * time.Second

func (w *Wiring) commandDue(o *output, want float64, obeyed bool) bool {
	changed := want != o.Written && (o.Err == nil || w.want.Urgent)
	insist := w.want.NeedsFID || o.Err != nil
	return changed || (!obeyed && insist && w.tick-o.TriedAt >= commandRetry)
}

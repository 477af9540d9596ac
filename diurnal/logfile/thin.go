package logfile

import (
	"math"
	"slices"

	"sheddaq/diurnal"
)

// A file of more than thinFrom rows is thinned to one row every thinEvery seconds, plus each row in which a value moved.
const thinFrom, thinEvery = 400_000, 15

const thinNote = "The log is long, so a row was kept every 15 s, and whenever a value had moved: a temperature by 0.2 °F, " +
	"the pressure by 0.1 inH2O or the concentration by 2 %. A limit may have been passed by that much unseen."

// moves is how far each channel may change before a row must be kept. The concentration may also change by 2 %.
var moves = map[diurnal.Channel]float64{diurnal.Target: 0.2, diurnal.Wall1: 0.2, diurnal.Wall2: 0.2, diurnal.Surface: 0.2, diurnal.HC: 0.2,
	diurnal.Baro: 0.02, diurnal.DP: 0.1, diurnal.OutletFlow: 0.02, diurnal.InletFlow: 0.02, diurnal.InletHC: 0.2}

type thinning struct {
	moves []float64
	hc    int
	// kept is the latest row that was kept. If pending is set, skipped is the latest row that was dropped since then.
	kept, skipped     diurnal.Sample
	keptAt, skippedAt moment
	pending           bool
}

func newThinning(channels []diurnal.Channel) *thinning {
	t := &thinning{hc: slices.Index(channels, diurnal.HC)}
	for _, channel := range channels {
		t.moves = append(t.moves, moves[channel])
	}
	return t
}

func (t *thinning) moved(s diurnal.Sample) bool {
	for i, v := range s.Values {
		was, allowed := t.kept.Values[i], t.moves[i]
		if i == t.hc {
			allowed = max(allowed, 0.02*float64(was))
		}
		if v.Quality() != was.Quality() || math.Abs(float64(v-was)) > allowed {
			return true
		}
	}
	return s.Phase != t.kept.Phase
}

// offer keeps or skips a row. It also keeps the row before a data gap or a step back in time, so that neither moves.
func (t *thinning) offer(s diurnal.Sample, at moment, keep func(diurnal.Sample, moment)) {
	if step := math.Abs(at.since(t.skippedAt)); step > thinEvery || at.since(t.skippedAt)*t.skippedAt.since(t.keptAt) < 0 {
		t.flush(keep)
	}
	if t.kept.Values != nil && math.Abs(at.since(t.keptAt)) < thinEvery && !t.moved(s) {
		t.skipped.Phase, t.skipped.Values = s.Phase, append(t.skipped.Values[:0], s.Values...)
		t.skippedAt, t.pending = at, true
		return
	}
	keep(s, at)
	t.kept.Phase, t.kept.Values = s.Phase, append(t.kept.Values[:0], s.Values...)
	t.keptAt, t.skippedAt, t.pending = at, at, false
}

func (t *thinning) flush(keep func(diurnal.Sample, moment)) {
	if t.pending {
		keep(t.skipped, t.skippedAt)
		t.pending = false
	}
}

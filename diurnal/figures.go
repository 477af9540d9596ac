package diurnal

import (
	"fmt"
	"iter"
	"sort"

	"sheddaq/diurnal/internal/finding"
)

// figures is a record with all that is worked out from it before any check is made. A check only reads it.
type figures struct {
	record              *Record
	settings            *Settings // with corrections applied
	rules               Procedure
	kind                Kind
	state               State
	walls, hc, baro, dp Column
	phases              map[Phase][]Sample
	analyses            []Analysis
	interval            Seconds // the usual time between rows
	moves               []move
	systemChecks        []SystemCheck

	whole       []span  // from the test's first reading to its last
	sealed      []span  // each stretch over which a mass is measured
	profiled    []span  // where the walls are held to the tolerances of TP-902 5.1
	streamsOpen []Phase // in which a fixed volume's streams flow
	day         period  // the diurnal day whose end is furthest from its time, or the retention cycle

	equations  []Equation // each mass that could be worked out
	masses     []measured // those of them that findings look at
	shared     *finding.Test
	limit      *Grams
	weighed    bool // the test has come far enough for its masses to be judged
	background Grams
	propane    propane
	lines      []Line // each range of a linearity check
	fitted     []Line // those with enough points for a line
}

func newFigures(r *Record) figures {
	r = r.Retimed().withoutRedone()
	s := r.Corrected()
	f := figures{
		record: r, settings: &s, rules: s.Procedure, kind: s.Test.Kind, state: r.State(),
		walls: s.Walls(), hc: s.Column(HC), baro: s.Column(Baro), dp: s.Column(DP),
		phases: map[Phase][]Sample{}, analyses: r.Analyses(), interval: usualInterval(r.Samples), moves: r.moves(),
	}
	start := 0
	for i := range r.Samples {
		if i+1 == len(r.Samples) || r.Samples[i+1].Phase != r.Samples[i].Phase {
			f.addPhase(r.Samples[start : i+1])
			start = i + 1
		}
	}
	return f
}

func (f *figures) phase(p Phase) []Sample { return f.phases[p] }

// phaseStart is the moment at which a row's phase began.
func (s *Sample) phaseStart() Seconds { return s.At - s.Elapsed }

// between is the rows from one moment to another, both included.
func (f *figures) between(from, to Seconds) []Sample {
	rows := f.record.Samples
	rows = rows[sort.Search(len(rows), func(i int) bool { return rows[i].At >= from }):]
	return rows[:sort.Search(len(rows), func(i int) bool { return rows[i].At > to })]
}

// span is a stretch of the run.
type span struct{ from, to Seconds }

// instant moves the end of a span just far enough to leave out the row that lies on it.
const instant Seconds = 1e-6

// spanOf runs from one analysis to another, or to the end of the record while the second is still to come.
func (f *figures) spanOf(from, to *Analysis) []span {
	if from == nil {
		return nil
	}
	if to == nil {
		return []span{{from.At, f.record.Latest()}}
	}
	return []span{{from.At, to.At}}
}

func covers(spans []span, at Seconds) bool {
	for _, sp := range spans {
		if at >= sp.from && at <= sp.to {
			return true
		}
	}
	return false
}

// rows yields each row of the spans.
func (f *figures) rows(spans []span) iter.Seq[*Sample] {
	return func(yield func(*Sample) bool) {
		for _, sp := range spans {
			rows := f.between(sp.from, sp.to)
			for i := range rows {
				if !yield(&rows[i]) {
					return
				}
			}
		}
	}
}

// mean averages a quantity over the good rows of the spans. It is NaN when there are none.
func (f *figures) mean(spans []span, quantity Column) float64 {
	var sum, n Value
	for row := range f.rows(spans) {
		if v := quantity(row); v.Good() {
			sum, n = sum+v, n+1
		}
	}
	return float64(sum / n)
}

// when names a moment as a technician would look for it.
func (f *figures) when(at Seconds) string {
	text := at.String() + " into the run"
	if rows := f.between(0, at); len(rows) > 0 {
		last := rows[len(rows)-1]
		text = fmt.Sprintf("%s into the %s phase", last.Elapsed+at-last.At, last.Phase)
	}
	switch {
	case f.record.Where != nil:
		return fmt.Sprintf("%s (%s)", text, f.record.Where(at))
	case f.settings.Start.IsZero():
		return text
	}
	return text + f.settings.Time(at).Format(" (2006-01-02 15:04:05 UTC)")
}

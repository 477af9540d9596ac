package mass

import (
	"slices"

	"sheddaq/diurnal/internal/input"
	"sheddaq/diurnal/internal/series"
	"sheddaq/diurnal/internal/unit"
)

// LinearityShares are the points of a linearity check, as shares of the range (40 CFR 86.121-90).
func LinearityShares() []float64 { return []float64{0.15, 0.30, 0.45, 0.60, 0.75, 0.90} }

// Line is the least-squares fit of one FID range: reading = Slope × gas + Intercept.
type Line struct {
	Range     int
	FullScale unit.PPMC
	Slope     float64
	Intercept unit.PPMC
	Points    []LinePoint
}

// LinePoint is one gas of a linearity check.
type LinePoint struct {
	Gas      unit.PPMC
	Reading  unit.PPMC
	ErrorPct float64 // from the line, in percent of the line's value
}

// fitLines gathers the journal's points by range, and fits a line to each range that has enough.
func (s *solver) fitLines() {
	for _, ev := range s.Events {
		if ev.Kind != input.EventPoint || ev.Gas == nil {
			continue
		}
		i := slices.IndexFunc(s.Lines, func(l Line) bool { return l.Range == ev.Gas.Range })
		if i < 0 {
			i, s.Lines = len(s.Lines), append(s.Lines, Line{Range: ev.Gas.Range, FullScale: ev.Gas.FullScale})
		}
		s.Lines[i].Points = append(s.Lines[i].Points, LinePoint{Gas: unit.PPMC(ev.Value), Reading: ev.Gas.Span})
	}
	for _, line := range s.Lines {
		if line.fit() {
			s.Fitted = append(s.Fitted, line)
		}
	}
}

func (l *Line) fit() bool {
	var r series.Regression
	for _, p := range l.Points {
		r.Add(float64(p.Gas), float64(p.Reading))
	}
	slope, intercept := r.Line()
	if r.N < 3 || !unit.Finite(slope) {
		return false
	}
	l.Slope, l.Intercept = slope, unit.PPMC(intercept)
	for i, p := range l.Points {
		want := slope*float64(p.Gas) + intercept
		l.Points[i].ErrorPct = 100 // an FID that does not respond has no line to lie on
		if want > 0 && slope > 0.5 {
			l.Points[i].ErrorPct = 100 * (float64(p.Reading) - want) / want
		}
	}
	return true
}

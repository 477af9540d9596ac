package report

import (
	"fmt"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
)

// Trend charts a cell's retention checks against their dates. It ignores any other runs.
func Trend(cell string, runs []diurnal.Summary, view View) (Drawing, error) {
	limit := diurnal.TP902().Value(diurnal.RetentionLoss)
	c := &document.Chart{YLabel: "Retention error, %", Series: []document.Series{{Name: "Check", Style: document.Dots}}}
	runs = slices.DeleteFunc(slices.Clone(runs), func(s diurnal.Summary) bool {
		return !strings.EqualFold(s.Cell, cell) || s.RetentionErrorPct == nil || s.Validity != diurnal.Valid
	})
	for i, run := range runs[max(0, len(runs)-24):] {
		name := run.Ended.Format("2006-01-02")
		if run.Simulated {
			name += " (simulated)"
		}
		c.Names = append(c.Names, name)
		c.Series[0].X, c.Series[0].Y = append(c.Series[0].X, float64(i)), append(c.Series[0].Y, *run.RetentionErrorPct)
	}
	c.XMin, c.XMax = -1, float64(len(c.Names))
	for name, y := range map[string]float64{fmt.Sprintf("Limit, ± %g", limit): limit, "": -limit} {
		c.Series = append(c.Series, level(c, name, y))
	}
	return draw("retention", c, view)
}

// indicator is one figure of a cell's health.
type indicator struct {
	panel Panel
	label string
	limit diurnal.RuleID
	// bothWays marks a limit of ±.
	bothWays bool
	of       func(*diurnal.Summary) *float64
}

func asFound(part func(*diurnal.AsFoundErrors) float64) func(*diurnal.Summary) *float64 {
	return func(s *diurnal.Summary) *float64 {
		if s.FIDFound == nil {
			return nil
		}
		return new(part(s.FIDFound))
	}
}

var indicators = []indicator{
	{"retention", "Retention error, %", diurnal.RetentionLoss, true,
		func(s *diurnal.Summary) *float64 { return s.RetentionErrorPct }},
	{"recovery", "Recovery error, %", diurnal.Recovery, true, func(s *diurnal.Summary) *float64 { return s.RecoveryErrorPct }},
	{"background", "Background, g", diurnal.BackgroundMass, false, func(s *diurnal.Summary) *float64 {
		if s.Test != diurnal.Background || s.Partial {
			return nil
		}
		return (*float64)(s.MassG)
	}},
	{"fid_zero", "FID zero as found, %", diurnal.ZeroSpan, true,
		asFound(func(e *diurnal.AsFoundErrors) float64 { return e.ZeroPct })},
	{"fid_span", "FID span as found, %", diurnal.FirstSpan, true,
		asFound(func(e *diurnal.AsFoundErrors) float64 { return e.SpanPct })},
}

// Health charts each of a cell's health indicators against the date, and skips any that was never measured. The runs
// must all be that cell's, oldest first.
func Health(runs []diurnal.Summary, rules diurnal.Procedure, view View) ([]Drawing, error) {
	all := []Drawing{}
	day := func(s *diurnal.Summary) float64 { return float64(s.Started.Unix()) / 86400 }
	for _, indicator := range indicators {
		points := document.Series{Style: document.Dots}
		for i := range runs {
			if v := indicator.of(&runs[i]); v != nil {
				points.X, points.Y = append(points.X, day(&runs[i])), append(points.Y, *v)
			}
		}
		if len(points.X) == 0 {
			continue
		}
		c := &document.Chart{YLabel: indicator.label, Dates: true, XMin: day(&runs[0]) - 2, XMax: day(&runs[len(runs)-1]) + 2,
			Series: []document.Series{points}, Include: []float64{0}}
		limit := rules.Value(indicator.limit)
		c.Series = append(c.Series, level(c, fmt.Sprintf("Limit, %g", limit), limit))
		if indicator.bothWays {
			c.Series = append(c.Series, level(c, "", -limit))
		}
		drawing, err := draw(indicator.panel, c, view)
		if err != nil {
			return nil, err
		}
		all = append(all, drawing)
	}
	return all, nil
}

func level(c *document.Chart, name string, y float64) document.Series {
	return document.Series{Name: name, Style: document.Limit, X: []float64{c.XMin, c.XMax}, Y: []float64{y, y}}
}

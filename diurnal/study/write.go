package study

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"sheddaq/diurnal/internal/document"
)

// Write presents the study as "text", "csv", "html" or "pdf", or its plot as "svg".
func (s Study) Write(w io.Writer, format string) error {
	if format == "svg" {
		drawn, err := s.chart().SVG(800, 420)
		if err == nil {
			_, err = io.WriteString(w, drawn.SVG)
		}
		return err
	}
	d := &document.Document{Title: "Study of replicates"}
	if slices.Contains(s.Notes, simulatedNote) {
		d.Mark = "SIMULATED"
	}
	d.Add(s.Blocks(format == "pdf" || format == "html")...)
	return d.Write(w, format)
}

var plainColumns = map[string]string{"unit": "Unit", "tests_g": "Tests, g", "mean_g": "Mean, g", "sd_g": "Standard deviation, g",
	"rsd": "Relative deviation", "limit_g": "Limit, g", "verdict": "Verdict", "source": "Source", "mass_g": "Mass, g", "why": "Why"}

// Blocks returns the study for inclusion in another report of this module. Its columns have display names if plain is
// set, and their JSON keys otherwise.
func (s Study) Blocks(plain bool) []document.Block {
	each := document.Block{Columns: []string{"unit", "tests_g", "mean_g", "sd_g", "rsd", "limit_g", "verdict"},
		Chart: s.chart(), Lines: s.Notes}
	for _, u := range s.Units {
		each.Row(u.Unit, strings.Trim(fmt.Sprintf("%.3f", u.TestsG), "[]"), fmt.Sprintf("%.4f", u.MeanG), document.Number("%.4f", u.SDG),
			document.Number("%.4f", u.RSD), document.Number("%g", u.LimitG), string(u.Verdict))
	}
	rates := document.Block{Heading: "Failure rates", Columns: []string{"by", "value", "units", "judged", "failed", "rate"}}
	for _, g := range s.Groups {
		rate := ""
		if g.Rate != nil {
			rate = fmt.Sprintf("%.1f %%", 100**g.Rate)
		}
		rates.Row(g.By, g.Value, fmt.Sprint(g.Units), fmt.Sprint(g.Judged), fmt.Sprint(g.Failed), rate)
	}
	left := document.Block{Heading: "Left out of the statistics", Columns: []string{"unit", "source", "mass_g", "why"}}
	for _, t := range s.Excluded {
		left.Row(t.Unit, t.Source, document.Number("%.3f", t.MassG), t.Excluded)
	}
	for _, columns := range [][]string{each.Columns, left.Columns} {
		for i := 0; plain && i < len(columns); i++ {
			columns[i] = plainColumns[columns[i]]
		}
	}
	return []document.Block{each, rates, s.Paired.block(), left}
}

func (c *Comparison) block() (b document.Block) {
	if c == nil {
		return b
	}
	b = document.Block{Heading: "Paired by " + c.By, Columns: []string{"unit", c.A, c.B, "difference"}}
	for _, p := range c.Pairs {
		b.Row(p.Unit, fmt.Sprintf("%.4f", p.AG), fmt.Sprintf("%.4f", p.BG), fmt.Sprintf("%+.4f", p.BG-p.AG))
	}
	b.Lines = []string{fmt.Sprintf("%s minus %s: %+.4f g%s%s", c.B, c.A, c.MeanDifferenceG,
		document.Number(" ± %.4f g (95 %%)", c.IntervalG), document.Number(", p = %.3g by the paired t-test", c.P))}
	if len(c.Unpaired) > 0 {
		b.Lines = append(b.Lines, "Tested one way only: "+strings.Join(c.Unpaired, ", "))
	}
	return b
}

const maxNames = 60

func (s Study) chart() *document.Chart {
	c := &document.Chart{YLabel: "Grams a day", XMin: -1, XMax: float64(len(s.Units)), Include: []float64{0}}
	tests, limits := document.Series{Name: "Test", Style: document.Dots}, document.Series{Name: "Standard", Style: document.Ticks}
	for i, u := range s.Units {
		name := fmt.Sprintf("%.24s", u.Unit)
		if strings.ContainsFunc(name, func(r rune) bool {
			return r > unicode.MaxLatin1 && !unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic)
		}) {
			name = fmt.Sprint("Row ", i+1) // the chart's font lacks its letters
		}
		if len(s.Units) <= maxNames {
			c.Names = append(c.Names, name)
		}
		for _, g := range u.TestsG {
			tests.X, tests.Y = append(tests.X, float64(i)), append(tests.Y, g)
		}
		if u.LimitG != nil {
			limits.X, limits.Y = append(limits.X, float64(i)), append(limits.Y, *u.LimitG)
		}
	}
	c.Series = []document.Series{tests, limits}
	return c
}

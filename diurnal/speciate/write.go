package speciate

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"sheddaq/diurnal/internal/document"
)

// Write presents the split as "text", "csv", "html" or "pdf".
func (s Split) Write(w io.Writer, format string) error {
	totals := document.Block{Lines: s.Notes}
	totals.Fact("Total", fmt.Sprintf("%.5g g", s.TotalG))
	totals.Fact("Reactive organic gas", document.Number("%.5g g", s.ROGG))
	totals.Fact("PM10", document.Number("%.5g g", s.PM10G))
	totals.Fact("PM2.5", document.Number("%.5g g", s.PM25G))
	if s.Ozone != nil {
		totals.Fact("Ozone", fmt.Sprintf("%.5g g, or %.3f g for each gram", s.Ozone.MassG, s.Ozone.PerGram))
	}
	species := document.Block{Columns: []string{"species", "saroad", "weight_pct", "mass_g"}}
	for _, m := range s.Species {
		species.Row(m.Name, m.SAROAD, fmt.Sprintf("%.6f", m.WeightPct), fmt.Sprintf("%.6g", m.MassG))
	}
	return (&document.Document{Title: "Species by profile " + s.Profile, Blocks: []document.Block{totals, species}}).Write(w, format)
}

// Write presents the profile. As "csv", it is what [Load] reads.
func (p Profile) Write(w io.Writer, format string) error {
	b := document.Block{Columns: []string{"species", "saroad", "weight_pct"}, Lines: p.Notes}
	for _, s := range p.Species {
		b.Row(s.Name, s.SAROAD, fmt.Sprintf("%.6f", s.WeightPct))
	}
	return (&document.Document{Title: "Profile " + p.Name, Blocks: []document.Block{b}}).Write(w, format)
}

// Comparison is two profiles side by side, the largest difference first.
type Comparison struct {
	A string `json:"a"`
	B string `json:"b"`
	// OverlapPct is the share of the mass on which they agree: 100 for the same profile.
	OverlapPct float64      `json:"overlap_pct"`
	Species    []Difference `json:"species"`
}

// Difference is one species in two profiles.
type Difference struct {
	Name string  `json:"name"`
	APct float64 `json:"a_pct"`
	BPct float64 `json:"b_pct"`
}

// Compare matches the species of two profiles.
func Compare(a, b Profile) Comparison {
	c := Comparison{A: a.Name, B: b.Name}
	for _, s := range a.Species {
		c.Species = append(c.Species, Difference{Name: s.Name, APct: s.WeightPct})
	}
	for _, s := range b.Species {
		if i := slices.IndexFunc(a.Species, s.is); i >= 0 {
			c.Species[i].BPct += s.WeightPct
			c.OverlapPct += min(s.WeightPct, a.Species[i].WeightPct)
		} else {
			c.Species = append(c.Species, Difference{Name: s.Name, BPct: s.WeightPct})
		}
	}
	slices.SortStableFunc(c.Species, func(x, y Difference) int { return cmp.Compare(math.Abs(y.BPct-y.APct), math.Abs(x.BPct-x.APct)) })
	return c
}

// Write presents the comparison as "text", "csv", "html" or "pdf".
func (c Comparison) Write(w io.Writer, format string) error {
	b := document.Block{Columns: []string{"species", "a_pct", "b_pct", "difference"}}
	b.Lines = []string{"Species are matched by saroad where both profiles give it, and otherwise by name, " +
		"so two names for one compound stay apart."}
	b.Fact("Overlap", fmt.Sprintf("%.2f %% of the mass", c.OverlapPct))
	for _, d := range c.Species {
		b.Row(d.Name, fmt.Sprintf("%.4f", d.APct), fmt.Sprintf("%.4f", d.BPct), fmt.Sprintf("%.4f", d.BPct-d.APct))
	}
	return (&document.Document{Title: fmt.Sprintf("Profiles a (%s) and b (%s)", c.A, c.B), Blocks: []document.Block{b}}).Write(w, format)
}

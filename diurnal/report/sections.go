package report

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
	"sheddaq/diurnal/speciate"
)

func (r *report) checks() document.Block { return document.Checks("Checks", r.Checks, r.words) }

func (r *report) preconditioning() document.Block {
	return document.Checks("Preparation, as entered (it does not change the validity)", r.Preparation, r.words)
}

func (r *report) equations() document.Block {
	b := document.Block{Heading: "The mass equation (TP-902 5.2.3)"}
	for _, q := range r.Equations {
		term := func(at diurnal.Reading) string {
			return fmt.Sprintf("%.4f × %.4f / %.2f", at.HC, at.Pressure, at.Temp.Rankine())
		}
		own, streams := q.Mass()-q.SampleDrawG, ""
		if r.settings.Enclosure.Kind == diurnal.Fixed {
			streams = fmt.Sprintf(" + %.4f − %.4f", q.OutG-q.SampleDrawG, q.InG)
		}
		sum := fmt.Sprintf("= %g × %g × 0.0001 × (%s − %s)%s", q.K, q.VolumeFt3, term(q.Final), term(q.Initial), streams)
		if q.SampleDrawG == 0 {
			b.Fact(fmt.Sprintf("%s: %.4f g", q.Name, own), sum)
			continue
		}
		b.Fact(fmt.Sprintf("%s, by the equation: %.4f g", q.Name, own), sum)
		b.Fact(fmt.Sprintf("sample draw: %.4f g", q.SampleDrawG), "for the sample that the FID did not return; TP-902 has no such term")
		b.Fact(fmt.Sprintf("%s: %.4f g", q.Name, q.Mass()),
			strings.Replace(fmt.Sprintf("= %.4f + %.4f", own, q.SampleDrawG), "+ -", "− ", 1))
	}
	if len(b.Facts) > 0 {
		b.Lines = []string{"M = k × V × 0.0001 × (Cf × Pf / Tf − Ci × Pi / Ti) + Mout − Min, with V in ft³ net of the equipment, " +
			"C in ppmC, P in inHg and T in °R. " +
			"In a variable-volume enclosure P and T keep their values at sealing, and there are no streams."}
	}
	return b
}

func (r *report) linearity() document.Block {
	b := document.Block{Heading: "Linearity", Columns: []string{"Range", "Gas, ppmC", "Reading, ppmC", "Off the line, %"}}
	for _, line := range r.Linearity {
		for _, p := range line.Points {
			b.Row(fmt.Sprint(line.Range), fmt.Sprintf("%.6g", p.Gas), fmt.Sprintf("%.6g", p.Reading), fmt.Sprintf("%+.2f", p.ErrorPct))
		}
		b.Lines = append(b.Lines, fmt.Sprintf("Range %d (%g ppmC): reading = %.5f × gas %+.4f",
			line.Range, line.FullScale, line.Slope, line.Intercept))
	}
	return b
}

func (r *report) analyses() document.Block {
	b := document.Block{Heading: "FID analyses (TP-902 5.1), in ppmC",
		Columns: []string{"Reading", "At", "Range", "Span gas", "Zero found", "Span found", "Zero, set",
			"Enclosure", "Zero after", "Span after"}}
	for _, a := range r.Analyses {
		row := []string{r.words.Name(string(a.Name)), a.At.String(), "", "", "", "", "", fmt.Sprintf("%.3f", a.HC), "", ""}
		if g := a.Before; g != nil && g.SpanGas > 0 {
			copy(row[2:], []string{fmt.Sprintf("%.6g", g.FullScale), fmt.Sprintf("%.6g", g.SpanGas),
				fmt.Sprintf("%.2f", g.Zero), fmt.Sprintf("%.2f", g.Span), document.Number("%.2f", g.ZeroAfter)})
		}
		if g := a.After; g != nil && g.SpanGas > 0 {
			row[8], row[9] = fmt.Sprintf("%.2f", g.Zero), fmt.Sprintf("%.2f", g.Span)
		}
		b.Row(row...)
	}
	return b
}

// maxRows keeps the report of a troubled test short enough to read. The exports have everything.
const maxRows = 60

func (r *report) dataGaps() document.Block {
	b := document.Block{Heading: "Holes in the record", Columns: []string{"From", "To", "Length", "What"}}
	for _, h := range r.Holes {
		b.Row(h.From.String(), h.To.String(), (h.To - h.From).String(), r.gapCause(h.What))
	}
	if more := len(b.Rows) - maxRows; more > 0 {
		b.Rows, b.Lines = b.Rows[:maxRows], []string{fmt.Sprintf("And %d more, which the JSON export lists.", more)}
	}
	return b
}

func (r *report) gapCause(what string) string {
	if strings.Contains(what, " ") {
		return r.words.Sentence(what)
	}
	return r.words.Name(what)
}

// Describe returns an event as text for a person. Anything that a person typed is left unchanged.
func Describe(e diurnal.Event, celsius bool) string {
	name, entry, text := diurnal.Name(e.Name), e.Entry, e.Text
	if e.By == "" {
		text = document.Words{Plain: true, Celsius: celsius}.Sentence(text)
	}
	var values map[string]float64
	switch {
	case e.Kind == diurnal.EventAnswer && json.Unmarshal([]byte(entry), &values) == nil:
		entry = ""
		for _, field := range slices.Sorted(maps.Keys(values)) {
			entry = strings.TrimPrefix(fmt.Sprintf("%s; %s: %g", entry, diurnal.Name(field), values[field]), "; ")
		}
	case e.Kind != diurnal.EventCorrection && strings.HasPrefix(entry, "{"): // its text says the same
		entry = ""
	case e.Test != nil:
		name, entry = strings.TrimSpace(diurnal.Name(e.Test.Kind)+" "+e.Test.Equipment.Name), ""
	}
	return strings.Join(slices.DeleteFunc([]string{name, entry, text}, func(s string) bool { return s == "" }), ": ")
}

func (r *report) journal() document.Block {
	b := document.Block{Heading: "Alarms, notes and the operator's acts", Columns: []string{"At", "Event", "By", "What"}}
	shown := []diurnal.EventKind{diurnal.EventAlarm, diurnal.EventCleared, diurnal.EventAck, diurnal.EventInterlock,
		diurnal.EventNote, diurnal.EventCorrection, diurnal.EventAnswer, diurnal.EventPropane, diurnal.EventRepair,
		diurnal.EventOutage, diurnal.EventEnd, diurnal.EventRepeat, diurnal.EventAccepted, diurnal.EventApproved, diurnal.EventUpheld,
		diurnal.EventMended}
	for _, e := range r.record.Events {
		if slices.Contains(shown, e.Kind) && !r.settings.Imported {
			b.Row(r.when(r.settings.Time(e.At)), r.words.Name(string(e.Kind)), e.By, Describe(e, r.words.Celsius))
		}
	}
	if len(b.Rows) <= maxRows {
		return b
	}
	// What a person did or wrote is never cut.
	rest := slices.DeleteFunc(slices.Clone(b.Rows[maxRows:]), func(row []string) bool { return row[2] == "" })
	b.Lines = []string{fmt.Sprintf("And %d more of the daemon's own, which the JSON export lists.", len(b.Rows)-maxRows-len(rest))}
	b.Rows = append(b.Rows[:maxRows], rest...)
	return b
}

func (r *report) species(wanted bool) document.Block {
	if !wanted || r.MassG == nil || *r.MassG <= 0 || !r.Test.TestsEquipment() {
		return document.Block{}
	}
	profile, _ := speciate.BuiltIn("OG2317")
	split := profile.Apply(float64(*r.MassG) * profile.TOGPerTHC)
	b := document.Block{Heading: "Main species: an ESTIMATE, not measured", Columns: []string{"Species", "Grams"},
		Lines: []string{fmt.Sprintf("CARB's profile OG2317, which is for on-road vehicles on summer E10, "+
			"applied to %g × the FID's mass: %.3f g of total organic gas, of which %.3f g is reactive.",
			profile.TOGPerTHC, split.TotalG, *split.ROGG)}}
	for _, s := range split.Species[:10] {
		b.Row(s.Name, fmt.Sprintf("%.4f", s.MassG))
	}
	return b
}

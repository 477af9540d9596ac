package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/document"
)

// Panel is one chart of a run.
type Panel string

// The panels.
const (
	Temperature   Panel = "temperature"
	Deviation     Panel = "deviation"
	Concentration Panel = "concentration"
	Pressure      Panel = "pressure"
	Mass          Panel = "grams"
	Surface       Panel = "surface"
)

// Panels lists every panel.
func Panels() []Panel { return []Panel{Temperature, Deviation, Concentration, Pressure, Mass, Surface} }

// View is what a chart shows. From and To are in hours. If they are equal, the chart shows the whole run.
type View struct {
	From, To      float64
	Celsius       bool
	Width, Height float64
}

// Drawing is a chart. Its x axis spans the hours From to To, and lies between Left and Right, as fractions of the width.
type Drawing struct {
	Panel Panel   `json:"panel"`
	SVG   string  `json:"svg"`
	Left  float64 `json:"left"`
	Right float64 `json:"right"`
	From  float64 `json:"from_h"`
	To    float64 `json:"to_h"`
}

// Draw charts one run from its start, or lays several over each other from their initial readings.
func Draw(panel Panel, view View, records ...*diurnal.Record) (Drawing, error) {
	if !slices.Contains(Panels(), panel) {
		return Drawing{}, &diurnal.FieldError{Field: "panel", Problem: fmt.Sprintf("expected one of %v", Panels())}
	}
	var retimed []*diurnal.Record
	for _, record := range records {
		retimed = append(retimed, record.Retimed())
	}
	return draw(panel, chart(panel, view, retimed...), view)
}

func draw(panel Panel, c *document.Chart, view View) (Drawing, error) {
	d, err := c.SVG(view.Width, view.Height)
	return Drawing{panel, d.SVG, d.Left, d.Right, c.XMin, c.XMax}, err
}

// trace turns a record's rows into series.
type trace struct {
	record   *diurnal.Record
	settings diurnal.Settings
	view     View
	origin   diurnal.Seconds
	result   func() diurnal.Result
}

func (t *trace) hours(at diurnal.Seconds) float64 { return float64((at - t.origin) / diurnal.Hour) }

// series plots one value of each row. The line breaks at each data gap. Any style but Line also breaks between phases.
func (t *trace) series(name string, style document.Style, value func(i int, row *diurnal.Sample) float64) document.Series {
	s, rows := document.Series{Name: name, Style: style}, t.record.Samples
	s.X, s.Y = make([]float64, 0, len(rows)+16), make([]float64, 0, len(rows)+16) // room for some breaks
	usual := t.settings.Procedure.Seconds(diurnal.RecordInterval)
	if n := len(rows); n > 1 && t.settings.Imported {
		usual = max(usual, (rows[n-1].At-rows[0].At)/diurnal.Seconds(n-1))
	}
	for i := range rows {
		x := t.hours(rows[i].At)
		previous, next := &rows[max(i-1, 0)], &rows[min(i+1, len(rows)-1)]
		if t.view.To > t.view.From && (t.hours(next.At) < t.view.From || t.hours(previous.At) > t.view.To) {
			continue
		}
		if i > 0 && (rows[i].At-rows[i-1].At > 1.5*usual || (style != document.Line && rows[i].Phase != rows[i-1].Phase)) {
			s.X, s.Y = append(s.X, x), append(s.Y, math.NaN())
		}
		s.X, s.Y = append(s.X, x), append(s.Y, value(i, &rows[i]))
	}
	return s
}

func (t *trace) channel(name string, c diurnal.Column, convert func(float64) float64) document.Series {
	return t.series(name, document.Line, func(_ int, row *diurnal.Sample) float64 { return convert(float64(c(row))) })
}

func (v View) degrees(f float64) float64 {
	if v.Celsius {
		return (f - 32) / 1.8
	}
	return f
}

func (v View) difference(f float64) float64 {
	if v.Celsius {
		return f / 1.8
	}
	return f
}

func (v View) unit() string {
	if v.Celsius {
		return "°C"
	}
	return "°F"
}

// tolerance is how far the enclosure temperature may be from the target in a phase, or NaN where the procedure sets none.
func (t *trace) tolerance(phase diurnal.Phase) float64 {
	switch phase {
	case diurnal.PhaseHotSoak:
		return t.settings.Procedure.Value(diurnal.HotSoakMax)
	case diurnal.PhaseSoak, diurnal.PhasePurge, diurnal.PhaseDiurnal,
		diurnal.PhaseBackground, diurnal.PhaseRecovery, diurnal.PhaseRetention:
		return t.settings.Procedure.Value(diurnal.TemperatureMax)
	default:
		return math.NaN()
	}
}

// band is the target with its tolerance. For a cycle that is still running it goes on to the cycle's end.
func (t *trace) band() document.Series {
	edge := func(sign float64) document.Series {
		at := func(phase diurnal.Phase, elapsed diurnal.Seconds) float64 {
			return t.view.degrees(float64(t.settings.Target(phase, elapsed)) + sign*t.tolerance(phase))
		}
		s := t.series("Target and tolerance", document.Band, func(_ int, row *diurnal.Sample) float64 { return at(row.Phase, row.Elapsed) })
		if n := len(t.record.Samples); n > 0 && t.record.State() == diurnal.Running && t.view.To <= t.view.From {
			last := t.record.Samples[n-1]
			cycles := last.Phase == diurnal.PhaseDiurnal || last.Phase == diurnal.PhaseRetention
			for e := last.Elapsed; cycles && e <= diurnal.Seconds(t.settings.Test.Days)*diurnal.Day; e += 5 * diurnal.Minute {
				s.X, s.Y = append(s.X, t.hours(last.At+e-last.Elapsed)), append(s.Y, at(last.Phase, e))
			}
		}
		return s
	}
	band := edge(-1)
	band.Upper = edge(1).Y
	return band
}

func unchanged(v float64) float64 { return v }

// lines returns a panel's measurements. With a name, it returns one line, to compare this run with others.
func (t *trace) lines(panel Panel, name string) []document.Series {
	s, enclosureTemp := &t.settings, t.settings.Walls()
	switch panel {
	case Temperature:
		if name != "" {
			return []document.Series{t.channel(name, enclosureTemp, t.view.degrees)}
		}
		return []document.Series{t.band(), t.channel("Wall 1", s.Column(diurnal.Wall1), t.view.degrees),
			t.channel("Wall 2", s.Column(diurnal.Wall2), t.view.degrees)}
	case Deviation:
		return []document.Series{t.series(name, document.Line, func(_ int, row *diurnal.Sample) float64 {
			nanIfUncontrolled := 0 * t.tolerance(row.Phase)
			return t.view.difference(float64(enclosureTemp(row))-float64(s.Target(row.Phase, row.Elapsed))) + nanIfUncontrolled
		})}
	case Concentration:
		hc, measures := s.Column(diurnal.HC), t.record.Last(diurnal.EventReading, "") != nil
		lines := []document.Series{t.channel(name, func(row *diurnal.Sample) diurnal.Value {
			if measures && (row.Phase == diurnal.PhaseCheckBefore || row.Phase == diurnal.PhaseCheckAfter) {
				return diurnal.Missing(diurnal.Calibrating) // its propane would dwarf the unit's vapor
			}
			return hc(row)
		}, unchanged)}
		if name == "" && s.Imported { // shed chose these rows, so the chart shows them
			readings := document.Series{Name: "Readings", Style: document.Dots}
			for _, a := range t.record.Analyses() {
				readings.X, readings.Y = append(readings.X, t.hours(a.At)), append(readings.Y, float64(a.HC))
			}
			lines = append(lines, readings)
		}
		return lines
	case Pressure:
		return []document.Series{t.channel(name, s.Column(diurnal.DP), unchanged)}
	case Surface:
		return []document.Series{t.channel(name, s.Column(diurnal.Surface), t.view.degrees)}
	default:
		grams, factor := diurnal.Progress(t.record), max(1, t.result().EthanolFactor)
		return []document.Series{t.series(name, document.Line, func(i int, _ *diurnal.Sample) float64 { return float64(grams[i]) * factor })}
	}
}

func chart(panel Panel, view View, records ...*diurnal.Record) *document.Chart {
	c := &document.Chart{XLabel: "Hours from the start", XMin: view.From, XMax: view.To, Short: panel != Temperature,
		YLabel: map[Panel]string{Temperature: "Walls, " + view.unit(), Deviation: "Off target, " + view.unit(),
			Concentration: "FID, ppmC", Pressure: "Pressure, inH2O", Mass: "Grams", Surface: "Surface, " + view.unit()}[panel]}
	var traces []*trace
	for _, record := range records {
		t, name := &trace{record: record, settings: record.Corrected(), view: view}, ""
		t.result = sync.OnceValue(func() diurnal.Result { return diurnal.Evaluate(record) })
		traces = append(traces, t)
		if len(records) > 1 {
			name = strings.TrimSpace(fmt.Sprintf("%s %.24s", record.Settings.Run, t.settings.Test.Equipment.Name))
			c.XLabel = "Hours from the initial reading"
			if first := record.Last(diurnal.EventReading, string(diurnal.Initial)); first != nil {
				t.origin = first.At
			}
		}
		c.Series = append(c.Series, t.lines(panel, name)...)
	}
	if view.To <= view.From {
		c.XMin, c.XMax = 0, 0.05
		for _, s := range c.Series {
			if n := len(s.X); n > 0 {
				c.XMin, c.XMax = min(c.XMin, s.X[0]), max(c.XMax, s.X[n-1])
			}
		}
	}
	traces[0].addLimits(c, panel)
	return c
}

func (t *trace) addLimits(c *document.Chart, panel Panel) {
	level := func(name string, y float64) { c.Series = append(c.Series, level(c, name, y)) }
	either := func(y float64) {
		level(fmt.Sprintf("Tolerance, ± %.3g", y), y)
		level("", -y)
	}
	rules := t.record.Settings.Procedure
	switch panel {
	case Deviation:
		either(t.view.difference(rules.Value(diurnal.TemperatureMax)))
	case Pressure:
		either(rules.Value(diurnal.Pressure))
	case Mass:
		result := t.result()
		c.Include = []float64{0}
		if result.LimitG != nil {
			level(fmt.Sprintf("Limit, %.4g g", *result.LimitG), float64(*result.LimitG))
		} else if result.InjectedG != nil {
			level(fmt.Sprintf("Injected, %.3f g", *result.InjectedG), float64(*result.InjectedG))
		}
	case Surface:
		least := t.view.degrees(rules.Value(diurnal.SurfaceMin))
		level(fmt.Sprintf("Coldest allowed, %.3g", least), least)
	case Concentration:
		c.Include = []float64{0}
	case Temperature:
	}
}

func linearityChart(result *diurnal.Result) *document.Chart {
	c := &document.Chart{XLabel: "Percent of the range", YLabel: "Off the line, %", XMax: 100}
	for _, line := range result.Linearity {
		s := document.Series{Name: fmt.Sprintf("Range %d", line.Range)}
		for _, p := range line.Points {
			s.X, s.Y = append(s.X, float64(100*p.Gas/line.FullScale)), append(s.Y, p.ErrorPct)
		}
		c.Series = append(c.Series, s)
	}
	limit := result.Check(diurnal.LinearityError).Limit
	c.Series = append(c.Series, level(c, "", -limit), level(c, "", limit))
	return c
}

package report

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"sheddaq/diurnal"
	"sheddaq/diurnal/logfile"
)

// sheet appends rows and keeps the first error. A string is always stored as text, never as a formula.
type sheet struct {
	*excelize.StreamWriter
	rows int
	err  error
}

func (s *sheet) add(cells ...any) int { // the library's cells are of any type
	s.rows++
	if s.err == nil {
		s.err = s.SetRow(fmt.Sprint("A", s.rows), cells)
	}
	return s.rows
}

type workbook struct {
	*report
	file       *excelize.File
	bold, date int
}

func (b *workbook) sheet(name string, widths ...float64) *sheet {
	s := &sheet{}
	_, s.err = b.file.NewSheet(name)
	if s.err == nil {
		s.StreamWriter, s.err = b.file.NewStreamWriter(name)
	}
	for i := 0; i < len(widths) && s.err == nil; i++ {
		s.err = s.SetColWidth(i+1, i+1, widths[i])
	}
	return s
}

func (s *sheet) finish() error {
	if s.err != nil {
		return s.err
	}
	return s.Flush()
}

func (b *workbook) header(s *sheet, names ...string) {
	var cells []any
	for _, name := range names {
		cells = append(cells, excelize.Cell{StyleID: b.bold, Value: name})
	}
	s.add(cells...)
}

func (b *workbook) when(at diurnal.Seconds) any {
	if b.settings.Start.IsZero() {
		return nil
	}
	return excelize.Cell{StyleID: b.date, Value: b.settings.Time(at)}
}

func (r *report) writeWorkbook(w io.Writer) error {
	b := &workbook{report: r, file: excelize.NewFile()}
	defer func() { _ = b.file.Close() }()
	var boldErr, dateErr error
	b.bold, boldErr = b.file.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	b.date, dateErr = b.file.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm:ss")})
	err := errors.Join(boldErr, dateErr, b.file.SetSheetName("Sheet1", "Summary"),
		b.file.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
	if err := errors.Join(err, b.summary(), b.records(), b.events(), b.analyses()); err != nil {
		return err
	}
	return b.file.Write(w)
}

func (b *workbook) summary() error {
	s := b.sheet("Summary", 28, 16, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 15, 15)
	b.header(s, titles[b.Test]+": "+b.Run)
	s.add(b.mark())
	s.add(b.headline())
	for _, f := range slices.Concat(b.answer().Facts, b.identity().Facts, b.provenance().Facts) {
		s.add(f[0], f[1])
	}
	s.add()
	b.masses(s)
	s.add()
	b.header(s, "Check", "Status", "Value", "Limit", "Unit", "Clause", "", "Detail")
	for _, c := range slices.Concat(b.Checks, b.Preparation) {
		var value any
		if c.Value != nil {
			value = *c.Value
		}
		s.add(string(c.ID), string(c.Status), value, c.Limit, c.Unit, c.Clause, nil, c.Detail)
	}
	for _, note := range b.Notes {
		s.add(note)
	}
	return s.finish()
}

// masses writes the mass equation as live formulas, whose readings refer to cells of the Records sheet.
func (b *workbook) masses(s *sheet) {
	if len(b.Equations) == 0 {
		return
	}
	b.header(s, "Equation", "Grams", "k", "V, ft³", "Ci, ppmC", "Pi, inHg", "Ti, °F", "Cf, ppmC", "Pf, inHg", "Tf, °F", "Out, g", "In, g",
		"Enclosure, ft³", "Equipment, ft³")
	var counted []string
	var equipment float64
	if v := b.Equipment.VolumeFt3; v != nil && b.Test.TestsEquipment() {
		equipment = float64(*v)
	}
	hotSoak, sealedAt := "", diurnal.Seconds(-1)
	for _, q := range b.Equations {
		if !strings.HasPrefix(q.Name, "day") || strings.HasPrefix(q.Name, "day 1,") || q.Name == "day 1" {
			sealedAt = q.From
		}
		initialAt, finalAt := sealedAt, sealedAt
		if b.settings.Enclosure.Kind == diurnal.Fixed {
			initialAt, finalAt = q.From, q.To
		}
		formula := strings.ReplaceAll("C#*D#*0.0001*(H#*I#/(J#+459.67)-E#*F#/(G#+459.67))+K#-L#", "#", fmt.Sprint(s.rows+1))
		net := excelize.Cell{Formula: fmt.Sprintf("M%d-N%[1]d", s.rows+1), Value: float64(q.VolumeFt3)}
		row := s.add(slices.Concat([]any{q.Name, excelize.Cell{Formula: formula, Value: float64(q.Mass())}, q.K, net},
			b.reading(q.Initial, q.From, initialAt), b.reading(q.Final, q.To, finalAt),
			[]any{float64(q.OutG), float64(q.InG), float64(q.VolumeFt3) + equipment, equipment})...)
		if q.Name == "hot soak" && b.Test != diurnal.HotSoak {
			hotSoak = fmt.Sprint("B", row)
		} else if q.Name != "recovered" {
			counted = append(counted, fmt.Sprint("B", row))
		}
	}
	b.totals(s, counted, hotSoak)
}

// totals writes the mass and the reported mass. counted names the cells of which the largest is the mass, and hotSoak
// names the hot soak's cell, if it has one.
func (b *workbook) totals(s *sheet, counted []string, hotSoak string) {
	if b.MassG == nil || len(counted) == 0 {
		return
	}
	mass := s.add("mass_g", excelize.Cell{StyleID: b.bold, Formula: "MAX(" + strings.Join(counted, ",") + ")", Value: float64(*b.MassG)})
	if b.ReportedG == nil || !b.Test.TestsEquipment() {
		return
	}
	sum, added := fmt.Sprint("B", mass), float64(*b.ReportedG)/b.EthanolFactor-float64(*b.MassG)
	if counts := b.settings.Test.HotSoakCounts; counts != nil && *counts && hotSoak != "" {
		sum, added = sum+"+"+hotSoak, added-float64(*b.HotSoakG)
	}
	if len(b.settings.Test.Alcohol.PPMC) > 0 {
		sum += fmt.Sprint("+B", s.add("alcohol_g", added))
	}
	factor := s.add("ethanol_factor", b.EthanolFactor)
	s.add("reported_g", excelize.Cell{StyleID: b.bold, Formula: fmt.Sprintf("(%s)*B%d", sum, factor), Value: float64(*b.ReportedG)})
}

// reading returns cells that refer to the Records sheet: the concentration at hcAt, and the pressure and temperature at airAt.
func (b *workbook) reading(r diurnal.Reading, hcAt, airAt diurnal.Seconds) []any {
	cell := func(formula string, at diurnal.Seconds, value float64) excelize.Cell {
		i := slices.IndexFunc(b.record.Samples, func(s diurnal.Sample) bool { return s.At == at })
		if i < 0 {
			return excelize.Cell{Value: value}
		}
		if strings.Contains(formula, "H#") {
			alcohol := float64(b.settings.Column(diurnal.HC)(&b.record.Samples[i])) - value
			if math.Abs(alcohol) > 1e-9 {
				formula += fmt.Sprintf("-%.6f", alcohol)
			}
		}
		return excelize.Cell{Formula: strings.ReplaceAll(formula, "#", fmt.Sprint(i+2)), Value: value}
	}
	return []any{cell("Records!H#", hcAt, float64(r.HC)), cell("Records!I#+Records!J#/13.5951", airAt, float64(r.Pressure)),
		cell("AVERAGE(Records!E#:F#)", airAt, float64(r.Temp))}
}

func (b *workbook) records() error {
	header, rows := logfile.Rows(b.record)
	s := b.sheet("Records", append([]float64{20}, slices.Repeat([]float64{13}, len(header)-1)...)...)
	if s.err == nil {
		s.err = s.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	}
	b.header(s, header...)
	for row, numbers := range rows {
		cells := append(make([]any, 0, len(header)), b.when(row.At), string(row.Phase))
		for _, v := range numbers {
			cells = append(cells, v)
			if math.IsNaN(v) {
				cells[len(cells)-1] = nil
			}
		}
		s.add(cells...)
	}
	return s.finish()
}

func (b *workbook) events() error {
	s := b.sheet("Events", 20, 10, 12, 26, 14, 70)
	b.header(s, "time", "at_s", "kind", "name", "by", "text", "entry", "value")
	for _, e := range b.record.Events {
		cells := []any{b.when(e.At), float64(e.At), string(e.Kind), e.Name, e.By, e.Text, e.Entry}
		if e.Value != 0 {
			cells = append(cells, e.Value)
		}
		s.add(cells...)
	}
	return s.finish()
}

// analyses has a row for each zero and span, and for each reading of the enclosure.
func (b *workbook) analyses() error {
	s := b.sheet("Analyses", append([]float64{20, 14, 30}, slices.Repeat([]float64{16}, 9)...)...)
	b.header(s, "Time, UTC", "What", "For", "Range", "Full scale, ppmC", "Span gas, ppmC", "Zero, ppmC", "Span, ppmC",
		"Zero as set, ppmC", "Enclosure, ppmC", "Pressure, inHg", "Walls, °F")
	for _, e := range b.record.Events {
		cells := append([]any{b.when(e.At), diurnal.Name(e.Kind), diurnal.Name(e.Name)}, make([]any, 9)...)
		if g := e.Gas; g != nil {
			copy(cells[3:], []any{g.Range, float64(g.FullScale), float64(g.SpanGas), float64(g.Zero), float64(g.Span)})
			if g.ZeroAfter != nil {
				cells[8] = float64(*g.ZeroAfter)
			}
		}
		if r := e.Reading; r != nil {
			copy(cells[9:], []any{float64(r.HC), float64(r.Pressure), float64(r.Temp)})
		}
		if e.Gas != nil || e.Reading != nil {
			s.add(cells...)
		}
	}
	return s.finish()
}

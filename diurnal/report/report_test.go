package report_test

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
	"sheddaq/diurnal/report"
)

func write(t testing.TB, format string, r ideal.Record) string {
	t.Helper()
	var out bytes.Buffer
	if err := report.Write(&out, format, r.Record, report.Options{Species: true}); err != nil {
		t.Fatalf("%s: %v", format, err)
	}
	return out.String()
}

func TestEveryKindOfRunCanBeWrittenAtAnyStage(t *testing.T) {
	for _, build := range []func() ideal.Record{func() ideal.Record { return ideal.Diurnal(1) }, ideal.Background, ideal.Retention,
		func() ideal.Record { return ideal.Linearity(15, 30, 45, 60, 75, 90) }} {
		for _, cut := range []diurnal.Seconds{-1, 2, 600, 3000, 2 * diurnal.Day} {
			r := build()
			finished := cut > r.Latest()
			r.Cut(cut)
			for _, format := range report.Formats() {
				out := write(t, format, r)
				if (format == "text" || format == "html") && (strings.Contains(out, "PARTIAL") == finished || strings.Contains(out, "NaN")) {
					t.Errorf("%s at %g s, as %s: %.400s", r.Settings.Test.Kind, cut, format, out)
				}
			}
		}
	}
}

func TestTheHTMLReportStandsAlone(t *testing.T) {
	r := ideal.Diurnal(1)
	r.Digest = strings.Repeat("ab", 32)
	out := write(t, "html", r)
	for _, want := range []string{fmt.Sprintf("%.3f g", 1.08*ideal.DiurnalG), "PASS", r.Digest, "TP-902 5.1", "1588", "Tested by", "ESTIMATE", "data:image/svg"} {
		if !strings.Contains(out, want) {
			t.Errorf("it lacks %q", want)
		}
	}
	if outside := regexp.MustCompile(`<script|(src|href)="[^d]|url\(`).FindString(out); outside != "" {
		t.Errorf("it has %s", outside)
	}
}

func TestAUsersTextStaysText(t *testing.T) {
	for _, name := range []string{"<script>alert(1)</script>", "=1+1", "../x", "Müller 芝刈機"} {
		r := ideal.Diurnal(1)
		r.Cut(900)
		r.Settings.Test.Equipment.Name = name
		r.Add(diurnal.Event{At: 700, Kind: diurnal.EventNote, Text: name, By: name})
		if out := write(t, "html", r); strings.Contains(out, "<script") || !strings.Contains(html.UnescapeString(out), name) || !strings.Contains(write(t, "text", r), name) {
			t.Errorf("%s was changed", name)
		}
		book, err := excelize.OpenReader(strings.NewReader(write(t, "xlsx", r)))
		if err != nil {
			t.Fatal(err)
		}
		found := 0
		for _, sheet := range book.GetSheetList() {
			rows, _ := book.GetRows(sheet)
			for y, row := range rows {
				for x, value := range row {
					cell, _ := excelize.CoordinatesToCellName(x+1, y+1)
					if formula, _ := book.GetCellFormula(sheet, cell); value == name && formula == "" {
						found++
					}
				}
			}
		}
		if found < 3 {
			t.Errorf("%s is text in %d cells", name, found)
		}
	}
}

func TestTheHeadlineGivesTheNumberThatFailed(t *testing.T) {
	r := ideal.Retention()
	r.Add(diurnal.Event{At: r.Latest(), Kind: diurnal.EventCorrection, Name: "injected_g", Entry: "4.2"})
	if out, want := write(t, "text", r), fmt.Sprintf("FAIL: recovery %+.2f %%", 100*(ideal.RecoveredG/4.2-1)); !strings.Contains(out, want) {
		t.Errorf("%.200s lacks %q", out, want)
	}
}

func TestAHoleIsDrawnAsAHole(t *testing.T) {
	paths := func(r ideal.Record) int {
		d, err := report.Draw(report.Concentration, report.View{From: 4, To: 20, Width: 900, Height: 200}, r.Record)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Count(d.SVG, "M")
	}
	whole, holed := ideal.Diurnal(1), ideal.Diurnal(1)
	if holed.Drop(50000, 50100); paths(holed) <= paths(whole) {
		t.Error("the line runs through it")
	}
}

func BenchmarkDrawThreeDays(b *testing.B) {
	r := ideal.Diurnal(3)
	for b.Loop() {
		for _, panel := range report.Panels() {
			if _, err := report.Draw(panel, report.View{Width: 1800, Height: 260}, r.Record); err != nil {
				b.Fatal(err)
			}
		}
	}
}

func TestTheWorkbookWorksOutTheVolumeAndTheSurfaceIsDrawn(t *testing.T) {
	book, err := excelize.OpenReader(strings.NewReader(write(t, "xlsx", ideal.Diurnal(1))))
	if err != nil {
		t.Fatal(err)
	}
	var net string
	for _, sheet := range book.GetSheetList() {
		rows, _ := book.GetRows(sheet)
		if text := fmt.Sprint(rows); sheet != "Settings" && strings.Contains(text, `{"`) {
			t.Errorf("%s has JSON", sheet)
		}
		for i, row := range rows {
			if len(row) > 3 && row[0] == "day 1" {
				net, _ = book.GetCellFormula(sheet, fmt.Sprint("D", i+1))
			}
		}
	}
	if analyses, _ := book.GetRows("Analyses"); len(analyses) < 5 || !strings.Contains(net, "-") {
		t.Errorf("the net volume is %q, and the analyses are %q", net, analyses)
	}
	if !strings.Contains(write(t, "html", ideal.Diurnal(1)), "Surface") {
		t.Error("the surface has no chart")
	}
}

// The test does the arithmetic that the report prints, as an auditor would.
func TestThePrintedEquationAddsUp(t *testing.T) {
	r := ideal.Diurnal(1)
	r.Settings.Enclosure.SampleDrawLPM = new(2.0)
	text := html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(write(t, "html", r), " "))
	_, text, _ = strings.Cut(strings.Join(strings.Fields(text), " "), "day 1, by the equation: ")
	var own, k, v, cf, pf, tf, ci, pi, ti, draw float64
	_, err := fmt.Sscanf(text, "%f g = %f × %f × 0.0001 × (%f × %f / %f − %f × %f / %f) sample draw: %f g", &own, &k, &v, &cf, &pf, &tf, &ci, &pi, &ti, &draw)
	if err != nil || math.Abs(own-k*v*1e-4*(cf*pf/tf-ci*pi/ti)) > 1e-4 || draw > -0.02 {
		t.Fatalf("%v: %.200s", err, text)
	}
	if mass := float64(*diurnal.Evaluate(r.Record).MassG); math.Abs(own+draw-mass) > 1e-4 || !strings.Contains(text, fmt.Sprintf("day 1: %.4f g", mass)) {
		t.Errorf("%g g: %.300s", mass, text)
	}
}

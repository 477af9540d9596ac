package series_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

func TestEveryHoleIsListed(t *testing.T) {
	delay := func(row int, s d.Seconds) ideal.Edit { return func(r ideal.Record) { r.Samples[row].At += s } }
	got := ideal.Evaluate(ideal.HotSoakAlone(),
		delay(2, 1), // within a logger's jitter
		delay(5, 2),
		ideal.Change(900, 900, ideal.Missing, d.DP, d.Surface),
		ideal.Drop(1200, 1260), ideal.Add(d.Event{At: 1280, Kind: d.EventOutage, Value: 1175, Text: "power cut"}),
	).Holes
	want := []d.Hole{
		{From: 720, To: 752, What: "no wall temperature, pressure, surface temperature"},
		{From: 870, To: 930, What: "no pressure, surface temperature"},
		{From: 1170, To: 1290, What: "no wall temperature, pressure, surface temperature"},
		{From: 1175, To: 1280, What: "power cut"},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

package document

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func TestThinningKeepsEachSpikeAndHole(t *testing.T) {
	got := thin([]float64{0, 1, 2, 3, 4, 5, 6, 7, 8}, []float64{5, 5, 9, 5, 1, 5, math.NaN(), 2, 3}, 10)
	want := []plotter.XYs{{{X: 0, Y: 5}, {X: 2, Y: 9}, {X: 4, Y: 1}, {X: 5, Y: 5}}, {{X: 7, Y: 2}, {X: 8, Y: 3}}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Error(got)
	}
}

// The axes run from 0 to 8 on a canvas of 8 by 8, so a point is drawn at its own numbers.
func TestALineIsCutAtBothEndsOfTheAxisGoingEitherWay(t *testing.T) {
	p, canvas := plot.New(), draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 8, Y: 8}}}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 8, 0, 8
	var got []vg.Point
	keep := func(path vg.Path) {
		for _, part := range path {
			got = append(got, part.Pos)
		}
	}
	clipped(plotter.XYs{{X: 9, Y: 1}, {X: 10, Y: 1}}, &canvas, p, keep)
	clipped(plotter.XYs{{X: -4, Y: 0}, {X: 4, Y: 2}, {X: 12, Y: 4}, {X: 12, Y: 8}, {X: -4, Y: 4}}, &canvas, p, keep)
	if want := []vg.Point{{X: 0, Y: 1}, {X: 4, Y: 2}, {X: 8, Y: 3}, {X: 8, Y: 7}, {X: 0, Y: 5}}; !slices.Equal(got, want) {
		t.Error(got)
	}
}

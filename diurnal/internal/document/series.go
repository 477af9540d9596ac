package document

import (
	"image/color"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// thin keeps the first, lowest, highest and last of the points that share a pixel. It starts a new piece at each data gap.
func thin(x, y []float64, pixel float64) (pieces []plotter.XYs) {
	piece := make(plotter.XYs, 0, len(x)/2) // each piece takes up where the last ended
	for i := 0; i < len(x); {
		if math.IsNaN(y[i]) {
			i++
			if len(piece) > 0 {
				pieces, piece = append(pieces, slices.Clip(piece)), piece[len(piece):]
			}
			continue
		}
		low, high, end := i, i, i
		for ; end < len(x) && !math.IsNaN(y[end]) && (end == i || (pixel >= 0 && x[end]-x[i] <= pixel)); end++ {
			if y[end] < y[low] {
				low = end
			} else if y[end] > y[high] {
				high = end
			}
		}
		last := -1
		for _, n := range [...]int{i, min(low, high), max(low, high), end - 1} {
			if n > last {
				piece, last = append(piece, plotter.XY{X: x[n], Y: y[n]}), n
			}
		}
		i = end
	}
	if len(piece) > 0 {
		pieces = append(pieces, piece)
	}
	return pieces
}

type drawable interface {
	plot.Plotter
	plot.Thumbnailer
}

func (s *Series) plotters(n int, pixel float64) (all []drawable) {
	ink := palette[n%len(palette)]
	uppers := thin(s.X[:len(s.Upper)], s.Upper, pixel)
	for i, points := range thin(s.X, s.Y, pixel) {
		switch {
		case s.Style == Band:
			slices.Reverse(uppers[i])
			all = append(all, &area{outline: slices.Concat(points, uppers[i])})
		case s.Style == Ticks:
			all = append(all, marks(points, red, 5, draw.CrossGlyph{}))
		case s.Style == Dots:
			all = append(all, marks(points, ink, 2.8, draw.CircleGlyph{}))
		case len(points) == 1:
			all = append(all, marks(points, ink, 1, draw.CircleGlyph{}))
		case s.Style == Limit:
			all = append(all, &stroke{points, draw.LineStyle{Color: red, Width: 1, Dashes: []vg.Length{8, 4}}})
		default:
			all = append(all, &stroke{points, draw.LineStyle{Color: ink, Width: 1.2, Dashes: dashes[n%len(dashes)]}})
		}
	}
	return all
}

func marks(points plotter.XYs, ink color.Color, radius vg.Length, shape draw.GlyphDrawer) drawable {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: ink, Radius: radius, Shape: shape}}
}

// stroke and area replace the library's Line and Polygon, which are slow: they measure a box around every point several
// times. A chart's y axis covers all its data, so these two need clipping only at the left and right.
type (
	stroke struct {
		points plotter.XYs
		style  draw.LineStyle
	}
	area struct{ outline plotter.XYs }
)

var bandInk = color.RGBA{214, 228, 218, 255}

func (s *stroke) DataRange() (left, right, low, high float64) { return plotter.XYRange(s.points) }
func (a *area) DataRange() (left, right, low, high float64)   { return plotter.XYRange(a.outline) }

func (s *stroke) Plot(c draw.Canvas, p *plot.Plot) {
	c.SetLineStyle(s.style)
	clipped(s.points, &c, p, c.Stroke)
}

func (a *area) Plot(c draw.Canvas, p *plot.Plot) {
	c.SetColor(bandInk)
	clipped(a.outline, &c, p, c.Fill)
}

func (s *stroke) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(s.style, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

func (*area) Thumbnail(c *draw.Canvas) {
	c.SetColor(bandInk)
	c.Fill(c.Path())
}

// paths pools the buffers of paths. Reuse is safe, since a canvas does not keep a path.
var paths = sync.Pool{New: func() any { return new(vg.Path) }}

// clipped calls use with the path through the points, clipped to the x axis. It skips an empty path.
func clipped(points plotter.XYs, c *draw.Canvas, p *plot.Plot, use func(vg.Path)) {
	room := paths.Get().(*vg.Path)
	defer paths.Put(room)
	path := slices.Grow((*room)[:0], len(points))
	add := func(x, y float64) {
		if at := (vg.Point{X: c.X(p.X.Norm(x)), Y: c.Y(p.Y.Norm(y))}); len(path) == 0 {
			path.Move(at)
		} else {
			path.Line(at)
		}
	}
	for i, to := range points {
		from, ends := points[max(0, i-1)], [2]float64{p.X.Min, p.X.Max}
		if from.X > to.X {
			slices.Reverse(ends[:])
		}
		for _, x := range ends {
			if (from.X-x)*(to.X-x) < 0 {
				add(x, from.Y+(to.Y-from.Y)*(x-from.X)/(to.X-from.X))
			}
		}
		if to.X >= p.X.Min && to.X <= p.X.Max {
			add(to.X, to.Y)
		}
	}
	*room = path
	if len(path) > 0 {
		use(path)
	}
}

package document

import (
	"bytes"
	"image/color"
	"math"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is lines, or marks, against one axis.
type Chart struct {
	XLabel, YLabel string
	Series         []Series
	// XMin and XMax fix the axis unless they are equal. Names label the places 0, 1, 2 … in place of numbers.
	XMin, XMax float64
	Names      []string
	// Dates labels the x axis with dates. Its values are then days since 1970.
	Dates bool
	// Include lists values that the y axis must reach.
	Include []float64
	Short   bool
}

// Style is how a series is drawn. Each differs in more than color.
type Style int

// The styles.
const (
	Line Style = iota
	Limit
	Band // between Y and Upper
	Dots
	Ticks
)

// Series is one thing on a chart. A NaN breaks a line, so that a data gap shows.
type Series struct {
	Name        string
	Style       Style
	X, Y, Upper []float64
}

var (
	palette = []color.RGBA{{0, 90, 160, 255}, {200, 90, 0, 255}, {0, 125, 90, 255},
		{140, 70, 160, 255}, {90, 90, 90, 255}, {170, 130, 0, 255}}
	dashes = [][]vg.Length{nil, {5, 2}, {1.5, 2}, {7, 2, 1.5, 2}, {3, 3}, {10, 3}}
	red    = color.RGBA{164, 22, 26, 255}
)

func (c *Chart) height(width float64) float64 {
	if c.Short {
		return 0.29 * width
	}
	return 0.46 * width
}

// roundTicks labels round numbers. Its value is roughly how many.
type roundTicks int

func (n roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	rough := (high - low) / float64(n)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, m := range []float64{1, 2, 5, 10} {
		if m*step >= rough {
			step *= m
			break
		}
	}
	for i := math.Ceil(low / step); i*step <= high && len(ticks) < 50; i++ {
		decimals := max(0, -int(math.Floor(math.Log10(step))))
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(i*step+0, 'f', decimals, 64)})
	}
	return ticks
}

// dateTicks labels days. Its value is roughly how many.
type dateTicks int

func (n dateTicks) Ticks(low, high float64) []plot.Tick {
	ticks := roundTicks(min(float64(n), high-low)).Ticks(low, high)
	for i := range ticks {
		ticks[i].Label = time.Unix(int64(ticks[i].Value)*86400, 0).UTC().Format("2 Jan 2006")
	}
	return ticks
}

func (c *Chart) plot(width float64, size vg.Length) (p *plot.Plot, key []keyEntry) {
	p = plot.New()
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	p.X.Label.Text, p.Y.Label.Text = c.XLabel, c.YLabel
	measured := measuredText{p.TextHandler, map[string][3]vg.Length{}}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Handler, axis.Tick.Label.Handler = measured, measured
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Padding = sans, sans, 0
	}
	p.Y.Tick.Marker = roundTicks(6)
	p.X.Tick.Marker = roundTicks(min(12, width/float64(5*size)))
	if c.Dates {
		p.X.Tick.Marker = dateTicks(width / float64(9*size))
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{228}, color.Gray{228}
	p.Add(grid)
	key = c.addSeries(p, width)
	for _, y := range c.Include {
		p.Y.Min, p.Y.Max = min(p.Y.Min, y), max(p.Y.Max, y)
	}
	if p.Y.Min > p.Y.Max {
		p.Y.Min, p.Y.Max = 0, 1
	}
	room := max(0.05*(p.Y.Max-p.Y.Min), 1e-3)
	p.Y.Min, p.Y.Max = p.Y.Min-room, p.Y.Max+room
	if c.XMax > c.XMin {
		p.X.Min, p.X.Max = c.XMin, c.XMax
	}
	if len(c.Names) > 0 {
		var ticks plot.ConstantTicks
		for i, name := range c.Names {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: oneLine(name)})
		}
		p.X.Tick.Marker = ticks
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/5, draw.XRight, draw.YTop
	}
	return p, key
}

func (c *Chart) addSeries(p *plot.Plot, width float64) (key []keyEntry) {
	inked := 0
	for _, s := range c.Series {
		pixel := (c.XMax - c.XMin) / width
		if s.Style == Dots || s.Style == Ticks {
			pixel = -1 // every mark is kept
		}
		var sample drawable // a line, if any piece is more than a dot
		for _, d := range s.plotters(inked, pixel) {
			p.Add(d)
			if _, isLine := d.(*stroke); isLine || sample == nil {
				sample = d
			}
		}
		if sample != nil && s.Name != "" {
			key = append(key, keyEntry{s.Name, sample})
		}
		if s.Style == Line || s.Style == Dots {
			inked++
		}
	}
	return key
}

// measuredText measures each label of a chart once, where the library would do so dozens of times. All have one font.
type measuredText struct {
	text.Handler
	boxes map[string][3]vg.Length
}

func (m measuredText) Box(label string, face font.Font) (width, height, depth vg.Length) {
	box, known := m.boxes[label]
	if !known {
		box[0], box[1], box[2] = m.Handler.Box(label, face)
		m.boxes[label] = box
	}
	return box[0], box[1], box[2]
}

type keyEntry struct {
	name  string
	thumb plot.Thumbnailer
}

// draw puts the key in a row above the plot, where it hides nothing, and returns the area of the data.
func (c *Chart) draw(canvas draw.Canvas, size vg.Length) draw.Canvas {
	p, key := c.plot(float64(canvas.Max.X), size)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	style := p.X.Tick.Label
	style.XAlign, style.YAlign, style.Rotation = draw.XLeft, draw.YCenter, 0
	left, top := 5*size, canvas.Max.Y
	x, y := left, top-size
	for _, entry := range key {
		width := 4*size + style.Width(entry.name)
		if x > left && x+width > canvas.Max.X {
			x, y = left, y-1.4*size
		}
		box := vg.Rectangle{Min: vg.Point{X: x, Y: y - size/3}, Max: vg.Point{X: x + 2*size, Y: y + size/3}}
		entry.thumb.Thumbnail(&draw.Canvas{Canvas: canvas.Canvas, Rectangle: box})
		canvas.FillText(style, vg.Point{X: x + 2.4*size, Y: y}, entry.name)
		x += width
	}
	area := draw.Crop(canvas, 0, -size, 2, y-size-top)
	area = draw.Crop(area, max(0, left-p.DataCanvas(area).Min.X), 0, 0, 0) // so that stacked charts line up
	p.Draw(area)
	return p.DataCanvas(area)
}

// Drawing is a chart as SVG, with where its x axis lies: Left and Right are shares of the width.
type Drawing struct {
	SVG         string
	Left, Right float64
}

// SVG draws the chart at a size in points.
func (c *Chart) SVG(width, height float64) (Drawing, error) {
	canvas := vgsvg.New(vg.Length(width), vg.Length(height))
	data := c.draw(draw.New(canvas), 11)
	var out strings.Builder
	_, err := canvas.WriteTo(&out)
	svg := out.String()[max(0, strings.Index(out.String(), "<svg")):]
	svg = strings.ReplaceAll(svg, "font-family:Liberation Sans", "font-family:Liberation Sans,Arial,sans-serif")
	return Drawing{svg, float64(data.Min.X) / width, float64(data.Max.X) / width}, err
}

func (c *Chart) png(width, height float64) (*bytes.Buffer, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(vg.Length(width), vg.Length(height)), vgimg.UseDPI(190))
	c.draw(draw.New(canvas), 8)
	var out bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	return &out, err
}

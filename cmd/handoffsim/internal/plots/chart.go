package plots

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"handoffsim/stats"
)

// A chart is estimates with their intervals, and the model beside them.
type chart struct {
	title, xLabel, yLabel string
	categories            []string // if set, x is an index into them
	curves                []curve
}

type curve struct {
	label  string
	points []point
}

type point struct {
	x float64
	stats.Estimate
	model float64
}

// crowded is the number of points on a curve from which markers would merge.
const crowded = 40

func (c curve) modelled() bool {
	return slices.ContainsFunc(c.points, func(p point) bool { return !math.IsNaN(p.model) })
}

func (ch chart) picture() Picture {
	p := newPlot(ch.title, ch.xLabel, ch.yLabel)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 225}
	p.Add(grid)
	ch.scaleX(&p.X)
	ch.scaleY(&p.Y)

	var keys []key
	for i, c := range ch.curves {
		slices.SortStableFunc(c.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		s := styleOf(i, len(ch.curves))
		p.Add(layer(func(canvas draw.Canvas, at func(x, y float64) vg.Point) { ch.drawCurve(canvas, at, i, s) }))
		// Of very many curves, a few evenly spaced ones explain the shades.
		if n := len(ch.curves); n > 1 && (n <= len(colours) || i%((n+6)/7) == 0 || i == n-1) {
			keys = append(keys, key{clip(c.label, 64), func(canvas draw.Canvas, box vg.Rectangle) {
				middle := centreOf(box)
				if ch.categories == nil {
					canvas.StrokeLine2(ch.lineOf(c, s), box.Min.X, middle.Y, box.Max.X, middle.Y)
				}
				if !ch.dense() {
					s.marker.draw(canvas, s.colour, middle, 2.8)
				}
			}})
		}
	}
	return framed(p, 5*vg.Inch, 3.3*vg.Inch, keys, ch.explanation())
}

func (ch chart) dense() bool {
	return ch.categories == nil && (len(ch.curves) > len(colours) && len(ch.curves[0].points) > 1 || len(ch.curves[0].points) >= crowded)
}

func (ch chart) explanation() string {
	simulation, model := "Markers: simulation, with 95% intervals.", " Lines: model."
	switch {
	case ch.dense():
		simulation, model = "Solid lines: simulation, with 95% intervals as pale bars.", " Dashed: model."
	case ch.categories != nil:
		model = " Dashes: model."
	case slices.ContainsFunc(ch.curves, func(c curve) bool { return !c.modelled() }):
		model = " Bold lines: model. Pale lines only join markers."
	}
	if !slices.ContainsFunc(ch.curves, curve.modelled) {
		return simulation
	}
	return simulation + model
}

// lineOf returns the style of a curve's line in the legend.
func (ch chart) lineOf(c curve, s style) draw.LineStyle {
	switch {
	case ch.dense():
		return draw.LineStyle{Color: s.colour, Width: 0.9}
	case c.modelled():
		return draw.LineStyle{Color: s.colour, Width: 1, Dashes: s.dashes}
	}
	return draw.LineStyle{Color: faded(s.colour), Width: 0.7}
}

func (ch chart) drawCurve(canvas draw.Canvas, at func(x, y float64) vg.Point, index int, s style) {
	c, offset := ch.curves[index], 0.0
	if ch.categories != nil {
		offset = 0.7 * ((float64(index)+0.5)/float64(len(ch.curves)) - 0.5)
	}
	bar, caps := draw.LineStyle{Color: s.colour, Width: 0.7}, vg.Length(2)
	if ch.dense() {
		bar.Color, caps = faded(s.colour), 0
	}
	var bars [][]vg.Point
	for _, p := range c.points {
		if !math.IsNaN(p.StdErr) {
			low, high, side := at(p.x+offset, p.Low), at(p.x+offset, p.High), vg.Point{X: caps}
			if bars = append(bars, []vg.Point{low, high}); caps > 0 {
				bars = append(bars, []vg.Point{low.Sub(side), low.Add(side)}, []vg.Point{high.Sub(side), high.Add(side)})
			}
		}
	}
	strokeAll(canvas, bar, bars)

	means, models := c.trace(at, func(p point) float64 { return p.Mean }), c.trace(at, func(p point) float64 { return p.model })
	switch line := ch.lineOf(c, s); {
	case ch.categories != nil || len(c.points) == 1:
		for _, p := range c.points {
			if level := at(p.x+offset, p.model); !math.IsNaN(p.model) {
				canvas.StrokeLine2(draw.LineStyle{Color: s.colour, Width: 1}, level.X-7, level.Y, level.X+7, level.Y)
			}
		}
	case ch.dense():
		strokeAll(canvas, line, means)
		strokeAll(canvas, draw.LineStyle{Color: s.colour, Width: 0.6, Dashes: dashes[1]}, models)
		return
	case c.modelled():
		strokeAll(canvas, line, models)
	default:
		strokeAll(canvas, line, means)
	}
	for _, p := range c.points {
		if !math.IsNaN(p.Mean) {
			s.marker.draw(canvas, s.colour, at(p.x+offset, p.Mean), 2.8)
		}
	}
}

// trace returns the stretches of a curve along which a value exists.
func (c curve) trace(at func(x, y float64) vg.Point, value func(point) float64) [][]vg.Point {
	stretches := [][]vg.Point{nil}
	for _, p := range c.points {
		if last := len(stretches) - 1; math.IsNaN(value(p)) {
			stretches = append(stretches, nil)
		} else {
			stretches[last] = append(stretches[last], at(p.x, value(p)))
		}
	}
	return stretches
}

// strokeAll draws many lines as one path, which keeps large plots small.
func strokeAll(c draw.Canvas, style draw.LineStyle, lines [][]vg.Point) {
	var path vg.Path
	for _, line := range lines {
		for i, p := range line {
			if i == 0 {
				path.Move(p)
			} else {
				path.Line(p)
			}
		}
	}
	if len(path) > 0 {
		c.SetLineStyle(style)
		c.Stroke(path)
	}
}

package plots

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"handoffsim/stats"
)

// A chart is estimates with their intervals, and the model beside them.
type chart struct {
	title, xLabel, yLabel string
	categories            []string // if set, x is an index into them
	duration              float64  // if set, x is time from 0 to this, and intervals are bands
	curves                []curve
	zeroLine              bool
	logY                  bool
	remark                string // follows the explanation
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

// hasModelLine is false if the model holds at only one of several points, as where a rule is varied from off.
func (c curve) hasModelLine() bool {
	modelled := slices.DeleteFunc(slices.Clone(c.points), func(p point) bool { return math.IsNaN(p.model) })
	return len(modelled) > 1 || len(modelled) == len(c.points)
}

func (ch chart) picture() Picture {
	if ch.logY {
		ch.keepPositive()
	}
	p := newPlot(ch.title, ch.xLabel, ch.yLabel)
	p.Add(layer(func(canvas draw.Canvas, at func(x, y float64) vg.Point) { ch.drawGrid(canvas, at, p) }))
	ch.scaleX(&p.X)
	ch.scaleY(&p.Y)

	var keys []key
	for i, c := range ch.curves {
		if len(c.points) == 0 {
			continue
		}
		slices.SortStableFunc(c.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		s := styleOf(i, len(ch.curves))
		p.Add(layer(func(canvas draw.Canvas, at func(x, y float64) vg.Point) { ch.drawCurve(canvas, at, i, s) }))
		if ch.hasKey(i) {
			keys = append(keys, ch.keyOf(c, s))
		}
	}
	return framed(p, 5*vg.Inch, 3.3*vg.Inch, keys, ch.explanation()+ch.remark)
}

func (ch chart) drawGrid(canvas draw.Canvas, at func(x, y float64) vg.Point, p *plot.Plot) {
	across := func(y float64, style draw.LineStyle) {
		canvas.StrokeLines(style, []vg.Point{at(p.X.Min, y), at(p.X.Max, y)})
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if tick.Label != "" {
			across(tick.Value, draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.25})
		}
	}
	if ch.zeroLine {
		across(0, draw.LineStyle{Color: color.Gray{Y: 60}, Width: 0.8})
	}
}

// hasKey reports whether a curve is in the legend. Of very many, a few evenly spaced ones explain the shades.
func (ch chart) hasKey(index int) bool {
	n := len(ch.curves)
	return n > 1 && (n <= len(colours) || index%((n+6)/7) == 0 || index == n-1)
}

func (ch chart) keyOf(c curve, s style) key {
	return key{clip(c.label, 64), func(canvas draw.Canvas, box vg.Rectangle) {
		middle := centreOf(box)
		if ch.categories == nil {
			canvas.StrokeLine2(ch.lineOf(c, s), box.Min.X, middle.Y, box.Max.X, middle.Y)
		}
		if !ch.dense() {
			s.marker.draw(canvas, s.colour, middle, 2.8)
		}
	}}
}

// longestCurve stands for all in what they share.
func (ch chart) longestCurve() curve {
	return slices.MaxFunc(ch.curves, func(a, b curve) int { return len(a.points) - len(b.points) })
}

// dense reports whether markers would merge, so that the simulation is drawn as lines.
func (ch chart) dense() bool {
	points := len(ch.longestCurve().points)
	crowds := len(ch.curves) > len(colours) && points > 1 || points >= crowded
	return ch.duration > 0 || ch.categories == nil && crowds
}

func (ch chart) explanation() string {
	simulation := "Markers: simulation, with 95% intervals."
	model := " Lines: model."
	switch {
	case ch.duration > 0:
		simulation = "Lines: simulation. Bands: 95% intervals."
	case ch.dense():
		simulation = "Solid lines: simulation, with 95% intervals as pale bars."
		model = " Dashed: model."
	case ch.categories != nil:
		model = " Dashes: model."
	case slices.ContainsFunc(ch.curves, func(c curve) bool { return !c.hasModelLine() }):
		model = " Bold lines: model. Pale lines: simulation only."
	}
	if !slices.ContainsFunc(ch.curves, curve.modelled) {
		return simulation
	}
	return simulation + model
}

// lineOf returns the style of a curve's line in the legend.
func (ch chart) lineOf(c curve, s style) draw.LineStyle {
	switch {
	case ch.duration > 0:
		return draw.LineStyle{Color: s.colour, Width: 1.1, Dashes: s.dashes}
	case ch.dense():
		return draw.LineStyle{Color: s.colour, Width: 0.9}
	case c.hasModelLine():
		return draw.LineStyle{Color: s.colour, Width: 1, Dashes: s.dashes}
	}
	return draw.LineStyle{Color: faded(s.colour), Width: 0.7}
}

func (ch chart) drawCurve(canvas draw.Canvas, at func(x, y float64) vg.Point, index int, s style) {
	c := ch.curves[index]
	if ch.duration > 0 {
		ch.drawBand(canvas, at, c, s)
		return
	}
	if ch.categories != nil {
		// The curves stand side by side within each category.
		offset := 0.7 * ((float64(index)+0.5)/float64(len(ch.curves)) - 0.5)
		centred := at
		at = func(x, y float64) vg.Point { return centred(x+offset, y) }
	}
	ch.drawIntervals(canvas, at, c, s)

	means := c.trace(at, func(p point) float64 { return p.Mean })
	models := c.trace(at, func(p point) float64 { return p.model })
	switch line := ch.lineOf(c, s); {
	case ch.categories != nil || len(c.points) == 1:
		drawLevels(canvas, s, models)
	case ch.dense():
		strokeAll(canvas, line, means)
		strokeAll(canvas, draw.LineStyle{Color: s.colour, Width: 0.6, Dashes: dashes[1]}, models)
		return
	case c.hasModelLine():
		strokeAll(canvas, line, models)
	default:
		strokeAll(canvas, line, means)
		drawLevels(canvas, s, models)
	}
	for _, mean := range slices.Concat(means...) {
		s.marker.draw(canvas, s.colour, mean, 2.8)
	}
}

func drawLevels(canvas draw.Canvas, s style, levels [][]vg.Point) {
	for _, level := range slices.Concat(levels...) {
		canvas.StrokeLine2(draw.LineStyle{Color: s.colour, Width: 1}, level.X-7, level.Y, level.X+7, level.Y)
	}
}

func (ch chart) drawIntervals(canvas draw.Canvas, at func(x, y float64) vg.Point, c curve, s style) {
	dense := ch.dense()
	pen := draw.LineStyle{Color: s.colour, Width: 0.7}
	if dense {
		pen.Color = faded(s.colour)
	}
	var lines [][]vg.Point
	for _, p := range c.points {
		if math.IsNaN(p.StdErr) {
			continue
		}
		low, high := at(p.x, p.Low), at(p.x, p.High)
		lines = append(lines, []vg.Point{low, high})
		if !dense {
			side := vg.Point{X: 2}
			lines = append(lines, []vg.Point{low.Sub(side), low.Add(side)}, []vg.Point{high.Sub(side), high.Add(side)})
		}
	}
	strokeAll(canvas, pen, lines)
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

package plots

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A frame places the values of a chart on the canvas of one panel.
type frame struct {
	draw.Canvas
	x, y       *plot.Axis
	isSideways bool
	offset     float64 // is added to x, so that the curves of a category stand side by side
	toCanvas   func(horizontal, vertical float64) vg.Point
}

// at returns the place of a value. A y beyond either end of its axis lies on the edge of the panel, so that what leads to it runs off.
func (f frame) at(x, y float64) vg.Point {
	inside := min(max(y, f.y.Min), f.y.Max)
	beyond := (axisPadding + f.x.Width/2) * vg.Length(cmp.Compare(y, inside))
	if f.isSideways {
		return f.toCanvas(inside, x+f.offset).Add(vg.Point{X: beyond})
	}
	return f.toCanvas(x+f.offset, inside).Add(vg.Point{Y: beyond})
}

// across returns the line through the whole panel at one y.
func (f frame) across(y float64) []vg.Point {
	f.offset = 0
	return []vg.Point{f.at(f.x.Min, y), f.at(f.x.Max, y)}
}

// bar returns a short line through a point, parallel to the x axis.
func (f frame) bar(middle vg.Point, reach vg.Length) []vg.Point {
	arm := vg.Point{X: reach}
	if f.isSideways {
		arm = vg.Point{Y: min(reach, 5)} // rows stand closer than columns
	}
	return []vg.Point{middle.Sub(arm), middle.Add(arm)}
}

// lineOf returns the style of a curve's line. Beside lines of the model, one that only joins markers is pale.
func (ch chart) lineOf(c curve) draw.LineStyle {
	line := draw.LineStyle{Color: c.style.colour, Width: 1, Dashes: c.style.dashes}
	if !ch.dense() && ch.isModelled() && !c.hasModelLine() {
		line.Color = faded(line.Color)
		line.Width = 0.7
	}
	if c.style.isBold {
		line.Width *= 2
	}
	return line
}

func (ch chart) drawCurve(f frame, c curve) {
	if ch.categories != nil && len(ch.labels) > 1 {
		f.offset = 0.7 * ((float64(slices.Index(ch.labels, c.label))+0.5)/float64(len(ch.labels)) - 0.5)
	}
	if ch.duration > 0 {
		drawBand(f, c)
	} else {
		ch.drawIntervals(f, c)
	}

	s := c.style
	means := c.trace(f, func(p point) float64 { return p.Mean })
	models := c.trace(f, func(p point) float64 { return p.model })
	marked := slices.Concat(means...)
	switch line := ch.lineOf(c); {
	case c.isLevel && len(marked) > 0:
		f.StrokeLines(line, f.across(c.points[0].Mean))
	case ch.dense():
		strokeAll(f.Canvas, line, means)
		strokeAll(f.Canvas, draw.LineStyle{Color: s.colour, Width: 0.4, Dashes: dashes[1]}, models)
		marked = ch.fewOf(marked, c)
	case ch.categories != nil || len(c.points) == 1:
		drawLevels(f, s, models)
	case c.hasModelLine():
		strokeAll(f.Canvas, line, models)
	default:
		strokeAll(f.Canvas, line, means)
		drawLevels(f, s, models)
	}
	for _, mean := range marked {
		s.mark(f.Canvas, mean)
	}
}

// fewOf returns the five or so points of a dense curve that get a marker. Each curve has them at other places along x.
func (ch chart) fewOf(points []vg.Point, c curve) (few []vg.Point) {
	if ch.isShaded() {
		return nil
	}
	step := (len(points) + 4) / 5
	first := step * (2*slices.Index(ch.labels, c.label) + 1) / (2 * max(len(ch.labels), 1))
	for i := max(first, 0); i < len(points); i += step {
		few = append(few, points[i])
	}
	return few
}

// drawLevels marks values of the model that no line joins.
func drawLevels(f frame, s style, levels [][]vg.Point) {
	for _, level := range slices.Concat(levels...) {
		f.StrokeLines(draw.LineStyle{Color: s.colour, Width: 1}, f.bar(level, 7))
	}
}

// drawIntervals draws an error bar for each point. An end that lies beyond the axis gets no cap.
func (ch chart) drawIntervals(f frame, c curve) {
	dense := ch.dense() && !c.isLevel
	pen := draw.LineStyle{Color: c.style.colour, Width: 0.7}
	if dense {
		pen.Color = faded(pen.Color)
	}
	var lines [][]vg.Point
	for _, p := range c.points {
		if math.IsNaN(p.StdErr) {
			continue
		}
		lines = append(lines, []vg.Point{f.at(p.x, p.Low), f.at(p.x, p.High)})
		for _, end := range []float64{p.Low, p.High} {
			if !dense && f.y.Min <= end && end <= f.y.Max {
				lines = append(lines, f.bar(f.at(p.x, end), 2))
			}
		}
	}
	strokeAll(f.Canvas, pen, lines)
}

// trace returns the stretches of a curve along which a value exists.
func (c curve) trace(f frame, value func(point) float64) [][]vg.Point {
	stretches := [][]vg.Point{nil}
	for _, p := range c.points {
		if last := len(stretches) - 1; math.IsNaN(value(p)) {
			stretches = append(stretches, nil)
		} else {
			stretches[last] = append(stretches[last], f.at(p.x, value(p)))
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

// drawBand draws the intervals of a curve over time.
func drawBand(f frame, c curve) {
	lows := c.trace(f, func(p point) float64 { return p.Low })
	highs := c.trace(f, func(p point) float64 { return p.High })
	shade := color.NRGBAModel.Convert(c.style.colour).(color.NRGBA)
	shade.A = 55
	for i, low := range lows {
		slices.Reverse(highs[i])
		f.FillPolygon(shade, append(low, highs[i]...))
	}
}

package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// lineOf returns the style of a curve's line. Beside lines of the model, one that only joins markers is pale.
func (ch chart) lineOf(c curve) draw.LineStyle {
	line := draw.LineStyle{Color: c.style.colour, Width: 1, Dashes: c.style.dashes}
	if !ch.dense() && ch.isModelled() && !c.hasModelLine() {
		line.Color = faded(line.Color)
		line.Width = 0.7
	}
	if c.isModel {
		line.Color = faded(line.Color)
		line.Width = 1.8
	}
	return line
}

func (ch chart) drawCurve(canvas draw.Canvas, at func(x, y float64) vg.Point, c curve) {
	if ch.categories != nil && len(ch.labels) > 1 {
		// The curves stand side by side within each category.
		offset := 0.7 * ((float64(slices.Index(ch.labels, c.label))+0.5)/float64(len(ch.labels)) - 0.5)
		centred := at
		at = func(x, y float64) vg.Point { return centred(x+offset, y) }
	}
	if ch.duration > 0 {
		drawBand(canvas, at, c)
	} else {
		ch.drawIntervals(canvas, at, c)
	}

	s := c.style
	means := c.trace(at, func(p point) float64 { return p.Mean })
	models := c.trace(at, func(p point) float64 { return p.model })
	marked := slices.Concat(means...)
	switch line := ch.lineOf(c); {
	case c.isLevel && len(marked) > 0:
		canvas.StrokeLine2(line, canvas.Min.X, marked[0].Y, canvas.Max.X, marked[0].Y)
	case ch.dense():
		strokeAll(canvas, line, means)
		strokeAll(canvas, draw.LineStyle{Color: s.colour, Width: 0.4, Dashes: dashes[1]}, models)
		marked = ch.fewOf(marked, c)
	case ch.categories != nil || len(c.points) == 1:
		drawLevels(canvas, s, models)
	case c.hasModelLine():
		strokeAll(canvas, line, models)
	default:
		strokeAll(canvas, line, means)
		drawLevels(canvas, s, models)
	}
	for _, mean := range marked {
		s.marker.draw(canvas, s.colour, mean, markerRadius)
	}
}

// fewOf returns those points of a dense curve that get a marker, at other places than those of the next curve.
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

func drawLevels(canvas draw.Canvas, s style, levels [][]vg.Point) {
	for _, level := range slices.Concat(levels...) {
		canvas.StrokeLine2(draw.LineStyle{Color: s.colour, Width: 1}, level.X-7, level.Y, level.X+7, level.Y)
	}
}

func (ch chart) drawIntervals(canvas draw.Canvas, at func(x, y float64) vg.Point, c curve) {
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

// drawBand draws the intervals of a curve over time.
func drawBand(canvas draw.Canvas, at func(x, y float64) vg.Point, c curve) {
	lows := c.trace(at, func(p point) float64 { return p.Low })
	highs := c.trace(at, func(p point) float64 { return p.High })
	shade := color.NRGBAModel.Convert(c.style.colour).(color.NRGBA)
	shade.A = 55
	for i, low := range lows {
		slices.Reverse(highs[i])
		canvas.FillPolygon(shade, append(low, highs[i]...))
	}
}

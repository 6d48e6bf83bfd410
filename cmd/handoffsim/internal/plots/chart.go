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

// A chart is estimates with their intervals, and the model beside them, in one or more panels with the same axes.
type chart struct {
	title, xLabel, yLabel string
	yQualifier            string
	headings              []string // of the panels; none if there is one
	categories            []string // if set, x is an index into them
	duration              float64  // if set, x is time from 0 to this, and intervals are bands
	curves                []curve
	labels                []string // of the curves, each once
	zeroLine              bool
	logY                  bool
	omissions             []string
}

type curve struct {
	panel   int
	label   string
	style   style
	points  []point
	isLevel bool // its one point holds at every x
	isModel bool // it has no simulated values
}

type point struct {
	x float64
	stats.Estimate
	model float64
}

var noEstimate = stats.Estimate{Mean: math.NaN(), StdErr: math.NaN(), Low: math.NaN(), High: math.NaN()}

// crowded is the number of points on a curve from which markers would merge.
const crowded = 40

const markerRadius = 2.6

func (c curve) modelled() bool {
	return slices.ContainsFunc(c.points, func(p point) bool { return !math.IsNaN(p.model) })
}

// hasModelLine is false if the model holds at only one of several points, as where a rule is varied from off.
func (c curve) hasModelLine() bool {
	modelled := slices.DeleteFunc(slices.Clone(c.points), func(p point) bool { return math.IsNaN(p.model) })
	return len(modelled) > 1 || len(modelled) == len(c.points)
}

func (ch chart) picture() (picture Picture) {
	if ch.logY {
		ch.keepPositive()
	}
	for _, c := range ch.curves {
		slices.SortStableFunc(c.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	}
	headings := ch.headings
	if len(headings) == 0 {
		headings = []string{""}
	}
	keys, notes := ch.keys(), ch.explanation()
	for place, heading := range headings {
		picture.panels = append(picture.panels, panel{
			title: ch.title, heading: heading, xLabel: ch.xLabel, yLabel: ch.yLabel, yQualifier: ch.yQualifier,
			keys: keys, notes: notes, omissions: ch.omissions,
			place: place, siblings: len(headings), categories: len(ch.categories),
			plot: func(p *plot.Plot) { ch.plot(p, place) },
		})
	}
	return picture
}

func (ch chart) plot(p *plot.Plot, panel int) {
	ch.scaleX(&p.X)
	ch.scaleY(&p.Y)
	heights := p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max)
	p.Add(layer(func(canvas draw.Canvas, at func(x, y float64) vg.Point) {
		ch.drawGrid(canvas, at, &p.X, heights)
		for _, isModel := range []bool{true, false} { // broad lines lie beneath the others
			for _, c := range ch.curves {
				if c.panel == panel && c.isModel == isModel {
					ch.drawCurve(canvas, at, c)
				}
			}
		}
	}))
}

func (ch chart) drawGrid(canvas draw.Canvas, at func(x, y float64) vg.Point, x *plot.Axis, heights []plot.Tick) {
	across := func(y float64, style draw.LineStyle) {
		canvas.StrokeLines(style, []vg.Point{at(x.Min, y), at(x.Max, y)})
	}
	for _, tick := range heights {
		if tick.Label != "" {
			across(tick.Value, draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.25})
		}
	}
	if ch.zeroLine {
		across(0, draw.LineStyle{Color: color.Gray{Y: 60}, Width: 0.8})
	}
}

// keys explains each label once. Of very many, a few evenly spaced ones explain the shades.
func (ch chart) keys() (keys []key) {
	n := len(ch.labels)
	for i, label := range ch.labels {
		drawn := slices.IndexFunc(ch.curves, func(c curve) bool { return c.label == label && len(c.points) > 0 })
		if drawn >= 0 && n > 1 && (!ch.isShaded() || i%((n+6)/7) == 0 || i == n-1) {
			keys = append(keys, ch.keyOf(ch.curves[drawn]))
		}
	}
	return keys
}

// isShaded reports whether the curves are too many to have a marker each.
func (ch chart) isShaded() bool {
	return len(ch.labels) > len(colours) && !slices.ContainsFunc(ch.curves, func(c curve) bool { return c.style.marker != circle })
}

func (ch chart) keyOf(c curve) key {
	return key{cmp.Or(c.label, "without the option"), func(canvas draw.Canvas, box vg.Rectangle) {
		middle := centreOf(box)
		if ch.categories == nil || c.isLevel {
			canvas.StrokeLine2(ch.lineOf(c), box.Min.X, middle.Y, box.Max.X, middle.Y)
		}
		if !c.isModel && (!ch.isShaded() || !ch.dense()) {
			c.style.marker.draw(canvas, c.style.colour, middle, markerRadius)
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
	crowds := ch.isShaded() && points > 1 || points >= crowded
	return ch.duration > 0 || ch.categories == nil && crowds
}

func (ch chart) isModelled() bool { return slices.ContainsFunc(ch.curves, curve.modelled) }

func (ch chart) explanation() []string {
	simulation := "Markers: simulation, with 95% intervals."
	model := "Lines: model."
	switch {
	case ch.duration > 0:
		simulation = "Lines: simulation. Bands: 95% intervals."
	case ch.dense():
		simulation = "Lines: simulation, with 95% intervals as pale bars."
		model = "Thin dashes: model."
	case ch.categories != nil:
		model = "Dashes: model."
	case slices.ContainsFunc(ch.curves, func(c curve) bool { return !c.hasModelLine() }):
		model = "Bold lines: model. Pale lines: simulation only."
	}
	if !ch.isModelled() {
		return []string{simulation}
	}
	return []string{simulation, model}
}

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
// Its x is what was varied, and its y is what was measured.
type chart struct {
	title, xLabel, yLabel string
	yQualifier            string   // see [panel]
	headings              []string // one for each panel; a chart with one panel needs none
	categories            []string // if set, x is an index into them
	isSideways            bool     // the categories run down the side, and y runs along the bottom
	duration              float64  // if set, x is time from 0 to this, and intervals are bands
	curves                []curve
	labels                []string // the distinct labels of the curves, which the legend lists
	zeroLine              bool
	logY                  bool
	omissions             []string // see [panel]
}

type curve struct {
	panel  int
	label  string
	style  style
	points []point
	// isLevel says that the curve has one point, whose value holds at every x.
	// That is so for a scheme that lacks the option which is varied.
	isLevel bool
}

type point struct {
	x float64
	stats.Estimate
	model float64
}

var noEstimate = stats.Estimate{Mean: math.NaN(), StdErr: math.NaN(), Low: math.NaN(), High: math.NaN()}

// crowded is the number of points on a curve from which markers would merge.
const crowded = 40

func (c curve) modelled() bool {
	return slices.ContainsFunc(c.points, func(p point) bool { return !math.IsNaN(p.model) })
}

// hasModelLine reports whether the curve's line shows the model. It does not if the model covers only
// one of several points, as when the varied parameter turns on a rule that the model lacks.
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
		p := panel{
			title: ch.title, heading: heading, xLabel: ch.xLabel, yLabel: ch.yLabel, yQualifier: ch.yQualifier,
			keys: keys, notes: notes, omissions: ch.omissions,
			place: place, siblings: len(headings), categories: len(ch.categories),
			plot: func(p *plot.Plot) { ch.plot(p, place) },
		}
		if ch.isSideways {
			p.categories = 0
			p.isSideways = true
			p.rows = ch.categories
			p.rowHeight = 2*padding + vg.Length(min(max(len(ch.labels), 1), len(colours)))*7
		}
		picture.panels = append(picture.panels, p)
	}
	return picture
}

func (ch chart) plot(p *plot.Plot, panel int) {
	x, y := &p.X, &p.Y
	if ch.isSideways {
		x, y = y, x // the layout scales the axis of the rows
	} else {
		ch.scaleX(x)
	}
	ch.scaleY(y)
	heights := y.Tick.Marker.Ticks(y.Min, y.Max)
	p.Add(layer(func(canvas draw.Canvas, at func(x, y float64) vg.Point) {
		f := frame{Canvas: canvas, x: x, y: y, isSideways: ch.isSideways, toCanvas: at}
		ch.drawGrid(f, heights)
		for _, isBold := range []bool{false, true} { // a user's scheme lies on top
			for _, c := range ch.curves {
				if c.panel == panel && c.style.isBold == isBold {
					ch.drawCurve(f, c)
				}
			}
		}
	}))
}

func (ch chart) drawGrid(f frame, heights []plot.Tick) {
	faint := draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.25}
	for _, tick := range heights {
		if tick.Label != "" {
			f.StrokeLines(faint, f.across(tick.Value))
		}
	}
	for i := 1; ch.isSideways && i < len(ch.categories); i++ {
		between := float64(i) - 0.5
		f.StrokeLines(faint, []vg.Point{f.at(between, f.y.Min), f.at(between, f.y.Max)})
	}
	if ch.zeroLine {
		f.StrokeLines(draw.LineStyle{Color: color.Gray{Y: 60}, Width: 0.8}, f.across(0))
	}
}

// keys returns the legend's entry for each label. If the curves differ only in shade, it returns a few evenly spaced ones.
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
		if !ch.isShaded() || !ch.dense() {
			c.style.mark(canvas, middle)
		}
	}}
}

// dense reports whether markers would merge, so that the simulation is drawn as lines.
func (ch chart) dense() bool {
	points := len(slices.MaxFunc(ch.curves, func(a, b curve) int { return len(a.points) - len(b.points) }).points)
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
		model = "Short lines: model."
	case slices.ContainsFunc(ch.curves, func(c curve) bool { return !c.hasModelLine() }):
		model = "Dark lines: model. Pale lines: simulation only."
	}
	notes := []string{simulation}
	if ch.isModelled() {
		notes = append(notes, model)
	}
	var y plot.Axis
	ch.scaleY(&y)
	runsOff := func(p point) bool { return p.Low < y.Min || p.High > y.Max }
	if slices.ContainsFunc(ch.curves, func(c curve) bool { return slices.ContainsFunc(c.points, runsOff) }) {
		notes = append(notes, "An interval that runs off the axis goes on beyond it.")
	}
	return notes
}

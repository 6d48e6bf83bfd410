package plots

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
)

// A pattern fills one part of a stacked bar.
type pattern struct {
	colour color.RGBA
	hatch  color.Color // nil for a plain fill
}

// budgetPatterns are those of [experiments.Budget], in its order. In grey, any two of them
// are far apart in lightness, or else one is hatched.
var budgetPatterns = []pattern{
	{colour: color.RGBA{0, 100, 175, 255}},
	{colour: color.RGBA{160, 210, 240, 255}, hatch: color.RGBA{0, 75, 140, 255}},
	{colour: color.RGBA{200, 70, 0, 255}, hatch: color.White},
	{colour: color.RGBA{10, 10, 10, 255}},
	{colour: color.RGBA{225, 140, 10, 255}},
	{colour: color.RGBA{245, 245, 245, 255}},
}

func (p pattern) draw(c draw.Canvas, box vg.Rectangle) {
	fill(c, p.colour, box)
	if p.hatch != nil {
		var lines [][]vg.Point
		height := box.Size().Y
		for x := box.Min.X - height; x < box.Max.X; x += 4 {
			lines = append(lines, []vg.Point{{X: x, Y: box.Min.Y}, {X: x + height, Y: box.Max.Y}})
		}
		inside := draw.Canvas{Rectangle: box}
		strokeAll(c, draw.LineStyle{Color: p.hatch, Width: 0.5}, inside.ClipLinesX(lines...))
	}
	c.SetLineStyle(draw.LineStyle{Color: color.Black, Width: 0.3})
	c.Stroke(box.Path())
}

// mostBars is the number of bars beyond which a panel leaves the rest out.
const mostBars = 40

// Budget plots where the pairs' slots go, as a stacked bar for each scheme.
func Budget(results *experiments.Results) (picture Picture) {
	grid := newArrangement(results, keysOf(results), Family{experiments.Goodput}, false)
	for i := range results.Points {
		if c := grid.curveOf(i, 0); len(c.points) == 0 {
			for _, m := range experiments.Budget() {
				c.points = append(c.points, point{Estimate: results.Points[i].Estimate(m)})
			}
		}
	}
	var keys []key
	for i, m := range experiments.Budget() {
		keys = append(keys, key{table.Words(m.String()), budgetPatterns[i].draw})
	}
	for place, heading := range grid.headings {
		bars := slices.DeleteFunc(slices.Clone(grid.curves), func(c curve) bool { return c.panel != place })
		if len(bars) > mostBars {
			grid.omissions = append(grid.omissions, fmt.Sprintf("Left out: all but the first %d bars.", mostBars))
			bars = bars[:mostBars]
		}
		var names []string
		for _, bar := range bars {
			names = append(names, bar.label)
		}
		picture.panels = append(picture.panels, panel{
			heading: heading, xLabel: "Share of pair-slots", keys: keys, omissions: grid.omissions,
			place: place, siblings: len(grid.headings), rows: names, rowHeight: 2.2 * smallText,
			plot: func(p *plot.Plot) { plotBars(p, bars) },
		})
	}
	return picture
}

func plotBars(p *plot.Plot, bars []curve) {
	p.X.Min, p.X.Max = 0, 1
	p.X.Tick.Marker = roundTicks(0, 1, false)
	p.Add(layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		half := vg.Point{Y: min(0.35*(at(0, 0).Y-at(0, 1).Y), 12)}
		for i, bar := range bars {
			end := 0.0
			for part, share := range bar.points {
				if share.Mean > 0 {
					budgetPatterns[part].draw(c, vg.Rectangle{Min: at(end, float64(i)).Sub(half), Max: at(end+share.Mean, float64(i)).Add(half)})
					end += share.Mean
				}
			}
		}
	}))
}

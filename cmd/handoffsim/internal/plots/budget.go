package plots

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"handoffsim/experiments"
)

// budgetColours are those of [experiments.Budget], in its order. No two have the same shade of grey.
var budgetColours = []color.RGBA{
	{0, 70, 130, 255}, {125, 195, 235, 255}, {205, 80, 0, 255}, {15, 15, 15, 255}, {225, 140, 10, 255}, {228, 228, 228, 255},
}

const mostBars = 40 // of a panel

// Budget plots where the pairs' slots go, as a stacked bar for each scheme.
func Budget(results *experiments.Results) (picture Picture) {
	grid := newArrangement(results, keysOf(results), false)
	for i := range results.Points {
		if c := grid.curveOf(i); len(c.points) == 0 {
			for _, m := range experiments.Budget() {
				c.points = append(c.points, point{Estimate: results.Points[i].Estimate(m)})
			}
		}
	}
	var keys []key
	for i, m := range experiments.Budget() {
		keys = append(keys, swatch(inWords(m.String()), budgetColours[i]))
	}
	for place, heading := range grid.headings {
		bars := slices.DeleteFunc(slices.Clone(grid.curves), func(c curve) bool { return c.panel != place })
		if len(bars) > mostBars {
			grid.omissions = append(grid.omissions, fmt.Sprintf("Left out: all but the first %d bars.", mostBars))
			bars = bars[:mostBars]
		}
		barHeight := 2.5 * smallText
		for i := range bars {
			bars[i].label = wrap(clip(bars[i].label, 120), smallText, 1.1*vg.Inch)
			barHeight = max(barHeight, textStyle(smallText).Height(bars[i].label)+padding)
		}
		picture.panels = append(picture.panels, panel{
			heading: heading, xLabel: "Share of pair-slots", keys: keys, omissions: grid.omissions,
			place: place, siblings: len(grid.headings), height: vg.Length(len(bars)) * barHeight,
			plot: func(p *plot.Plot) { plotBars(p, bars) },
		})
	}
	return picture
}

func plotBars(p *plot.Plot, bars []curve) {
	var names plot.ConstantTicks
	for i, bar := range bars {
		names = append(names, plot.Tick{Value: float64(-i), Label: bar.label})
	}
	p.X.Min, p.X.Max = 0, 1
	p.X.Tick.Marker = roundTicks(0, 1, false)
	p.Y.Min, p.Y.Max = 0.5-float64(len(bars)), 0.5
	p.Y.Tick.Marker = names
	p.Add(layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for i, bar := range bars {
			middle, end := float64(-i), 0.0
			for part, share := range bar.points {
				if share.Mean > 0 {
					fill(c, budgetColours[part], vg.Rectangle{Min: at(end, middle-0.35), Max: at(end+share.Mean, middle+0.35)})
					end += share.Mean
				}
			}
		}
	}))
}

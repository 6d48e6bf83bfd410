package plots

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/stats"
)

// OverTime plots a metric in each segment, with a curve for each point of a study.
func OverTime(results *experiments.Results, m experiments.Metric, logY bool) Picture {
	ch := timeChart(results, func(index int) (points []point) {
		for _, s := range results.Points[index].OverTime {
			points = append(points, point{float64(s.From+s.To) / 2, s.Estimate(m), math.NaN()})
		}
		return points
	})
	ch.yLabel = metricLabel(m)
	ch.logY = logY
	return ch.picture()
}

// Regret plots how far each scheme of a comparison falls behind the first.
func Regret(results *experiments.Results, logY bool) Picture {
	ch := timeChart(results, func(index int) []point {
		segments := results.Points[index].OverTime
		if results.DifferenceOf(index) == nil || len(segments) == 0 {
			return nil
		}
		points := []point{{0, stats.Estimate{}, math.NaN()}}
		for _, s := range segments {
			points = append(points, point{float64(s.To), s.Regret(), math.NaN()})
		}
		return points
	})
	ch.yLabel = fmt.Sprintf("regret against %s (slots)", baseline(results))
	ch.zeroLine = true
	ch.logY = logY
	return ch.picture()
}

func timeChart(results *experiments.Results, pointsOf func(index int) []point) chart {
	keys := slices.Clone(results.Varied)
	if len(results.Schemes) > 0 {
		keys = append(keys, "scheme")
	}
	ch := chart{xLabel: "time (measured slots)", remark: distrust(results)}
	for i := range results.Points {
		p := &results.Points[i]
		ch.curves = append(ch.curves, curve{table.Label(p, keys...), pointsOf(i)})
		ch.duration = max(ch.duration, float64(p.Setting.Slots))
	}
	return ch
}

// drawBand draws a curve over time: a line, within a band for its intervals.
func (ch chart) drawBand(canvas draw.Canvas, at func(x, y float64) vg.Point, c curve, s style) {
	lows := c.trace(at, func(p point) float64 { return p.Low })
	highs := c.trace(at, func(p point) float64 { return p.High })
	shade := color.NRGBAModel.Convert(s.colour).(color.NRGBA)
	shade.A = 55
	for i, low := range lows {
		slices.Reverse(highs[i])
		canvas.FillPolygon(shade, append(low, highs[i]...))
	}
	means := c.trace(at, func(p point) float64 { return p.Mean })
	strokeAll(canvas, ch.lineOf(c, s), means)
	for _, stretch := range means {
		if len(stretch) == 1 { // which makes no line
			s.marker.draw(canvas, s.colour, stretch[0], 1.5)
		}
	}
}

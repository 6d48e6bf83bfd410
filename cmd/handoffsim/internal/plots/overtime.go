package plots

import (
	"fmt"
	"math"

	"handoffsim/experiments"
	"handoffsim/stats"
)

// OverTime plots a metric in each segment, with a curve for each point of a study.
func OverTime(results *experiments.Results, family Family, logY bool) Picture {
	ch := timeChart(results, family, false, func(index int, m experiments.Metric) (points []point) {
		for _, s := range results.Points[index].OverTime {
			points = append(points, point{float64(s.From+s.To) / 2, s.Estimate(m), math.NaN()})
		}
		return points
	})
	ch.yLabel = family.heading()
	ch.logY = logY
	return ch.picture()
}

// Regret plots how far each scheme of a comparison falls behind the first.
func Regret(results *experiments.Results, logY bool) Picture {
	ch := timeChart(results, Family{experiments.Goodput}, true, func(index int, _ experiments.Metric) []point {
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
	ch.yLabel = fmt.Sprintf("Regret against %s (slots)", baseline(results))
	ch.zeroLine = true
	ch.logY = logY
	return ch.picture()
}

func timeChart(results *experiments.Results, family Family, isRelative bool, pointsOf func(int, experiments.Metric) []point) chart {
	grid := newArrangement(results, keysOf(results), family, isRelative)
	grid.xLabel = "Time (measured slots)"
	for i := range results.Points {
		for member, m := range family {
			if c := grid.curveOf(i, member); len(c.points) == 0 {
				c.points = pointsOf(i, m)
			}
		}
		grid.duration = max(grid.duration, float64(results.Points[i].Setting.Slots))
	}
	return grid.styled()
}

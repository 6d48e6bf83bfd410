package experiments

import (
	"slices"
)

// summarise turns the group's runs into its part of the results.
func (g *group) summarise(results *Results, wanted int) {
	schemes := len(g.series)
	points := results.Points[g.first:][:schemes]
	differences := results.Differences[g.first/schemes*(schemes-1):][:schemes-1]

	if results.tuned != nil {
		copy(results.tuned[g.first:], g.series)
	}

	var samples [metricCount][]sample
	for i := range points {
		s, point := &g.series[i], &points[i]
		point.Setting = *s.setting
		point.Runs = len(s.runs)
		alike, _ := g.plan.firstAlike(g.first + i)
		point.repeat = alike != g.first+i
		for m := range metricCount {
			samples[m] = append(samples[m], s.sample(m))
			point.estimates[m] = samples[m][i].estimate()
		}
		var baseline *series
		if i > 0 {
			baseline = &g.series[0]
		}
		point.OverTime = s.overTime(baseline)
		point.own = s.estimateOwn(baseline)
		if g.plan.PerRun {
			for run := range s.runs {
				point.PerRun = append(point.PerRun, RunValues{s.runs[run].run, &s.runs[run]})
			}
		}
		point.warn(s, wanted, g.plan.Precision)
		point.overlay()
	}
	compares := schemes > 1 || slices.Contains(results.Varied, "scheme")
	if compares {
		warnOfHindsight(points)
	}
	if compares || results.tuned != nil {
		warnOfMemorising(points)
	}
	for i := range points {
		if compares {
			points[i].noteSharing()
		}
		if !points[i].silent {
			points[i].warnOfStarving(&g.series[i])
		}
	}
	for i := range differences {
		d := &differences[i]
		d.Point = &points[i+1]
		d.Baseline = &points[0]
		for m := range metricCount {
			d.estimates[m] = samples[m][i+1].minus(samples[m][0])
		}
	}
	for m := range metricCount {
		rank(points, differences, samples[m], m, len(results.Points)/schemes)
	}
}

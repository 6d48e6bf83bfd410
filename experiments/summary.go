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

	for i := range points {
		s, point := &g.series[i], &points[i]
		point.Setting = *s.setting
		point.Runs = len(s.runs)
		alike, _ := g.plan.firstAlike(g.first + i)
		point.repeat = alike != g.first+i
		point.own = s.estimateOwn(baselineOf(g.series, i))
		if g.plan.PerRun {
			for index := range s.runs {
				point.PerRun = append(point.PerRun, RunValues{s.runs[index].run, s, index})
			}
		}
	}
	comparisons := []comparison{newComparison(g.series, points, differences)}
	for part := range g.series[0].parts {
		comparisons = append(comparisons, compareOnPart(g.series, part, points))
	}
	for i := range points {
		points[i].warn(&g.series[i], wanted, g.plan.Precision)
		points[i].overlay()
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
		points[i].warnOfStarving(&g.series[i])
	}
	for _, c := range comparisons {
		for m := range metricCount {
			rank(c.points, c.differences, c.samples[m], m, len(results.Points)/schemes)
		}
	}
}

// baselineOf returns the series from which that of a scheme is subtracted. It returns nil for the first scheme.
func baselineOf(all []series, scheme int) *series {
	if scheme == 0 {
		return nil
	}
	return &all[0]
}

// A comparison is the schemes at one point of the grid, as measured on the whole network or on one group of pairs.
type comparison struct {
	points      []Point
	differences []Difference
	samples     [metricCount][]sample
}

// newComparison fills in the estimates of the points and of their differences, given each scheme's series.
func newComparison(all []series, points []Point, differences []Difference) comparison {
	c := comparison{points: points, differences: differences}
	for i := range points {
		for m := range metricCount {
			c.samples[m] = append(c.samples[m], all[i].sample(m))
			points[i].estimates[m] = c.samples[m][i].estimate()
		}
		points[i].OverTime = all[i].overTime(&points[i], baselineOf(all, i))
	}
	for i := range differences {
		d := &differences[i]
		d.Point = &points[i+1]
		d.Baseline = &points[0]
		for m := range metricCount {
			d.estimates[m] = c.samples[m][i+1].minus(c.samples[m][0])
		}
	}
	return c
}

// compareOnPart returns the comparison on one of the parts of the series, and adds its points to those of the whole network as their parts.
func compareOnPart(all []series, part int, whole []Point) comparison {
	var parts []series
	for i := range all {
		parts = append(parts, all[i].parts[part])
	}
	c := newComparison(parts, make([]Point, len(all)), make([]Difference, len(all)-1))
	for i := range c.points {
		p, parent := &c.points[i], &whole[i]
		p.Setting = *parts[i].setting
		p.group = parts[i].group
		p.estimates[PUOccupancy] = parent.estimates[PUOccupancy] // it can explain why the group is silent
		if i > 0 {
			p.difference = &c.differences[i-1]
		}
		parent.parts = append(parent.parts, p)
	}
	return c
}

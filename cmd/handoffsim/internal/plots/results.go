package plots

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/sim"
)

// Metric plots one metric of a study, for some or all of its pairs, against the first varied parameter.
func Metric(results *experiments.Results, family Family, logY bool) Picture {
	ch := gridChart(results, family, false, func(i int, m experiments.Metric) (point, bool) {
		p := &results.Points[i]
		return point{Estimate: p.Estimate(m), model: p.Model(m)}, true
	})
	ch.yLabel = family.heading()
	ch.logY = logY
	return ch.picture()
}

// Differences plots each scheme of a comparison minus the first, laid out as by [Metric].
func Differences(results *experiments.Results, family Family) Picture {
	// A scheme that delivers nothing would set the scale, and hide the differences that matter.
	sends := func(d experiments.Difference) bool { return !d.Point.Silent() }
	anySends := slices.ContainsFunc(results.Differences, sends)
	var omissions []string
	ch := gridChart(results, family, true, func(i int, m experiments.Metric) (point, bool) {
		d := results.DifferenceOf(i)
		if d == nil {
			return point{}, false
		}
		if d.Point.Silent() && anySends {
			omissions = []string{"Left out of the differences: what delivers nothing."}
			return point{}, false
		}
		return point{Estimate: d.Estimate(m), model: math.NaN()}, true
	})
	ch.yLabel = family.heading()
	if m := family.Metric(); strings.HasPrefix(m.Unit(), "share") {
		ch.yLabel = table.Words(m.String()) // that unit would take a line of its own
	}
	ch.yQualifier = "minus " + clip(baseline(results), 18)
	ch.zeroLine = true
	ch.omissions = append(ch.omissions, omissions...)
	return ch.picture()
}

// gridChart plots a value of each point against the first varied parameter, or against the scheme if none is varied.
// valueOf gives the value of one member of the family at a point's index, or false if it has none.
// isRelative says that the values are differences.
func gridChart(
	results *experiments.Results, family Family, isRelative bool, valueOf func(index int, m experiments.Metric) (point, bool),
) chart {
	keys := keysOf(results)
	if slices.Equal(keys, []string{"scheme", sim.CaseParam}) {
		keys = []string{sim.CaseParam, "scheme"} // a sweep of a scenario's schemes looks as their comparison does
	}
	axis, _ := sim.LookupParam(keys[0])
	isNumeric := axis.Numeric() || axis.Name == sim.CaseParam && casesAreNumbers(results)
	if len(keys) == 1 && axis.Name == "scheme" && len(family) == 1 {
		keys = append(keys, "scheme") // makes a curve of each scheme, so that each has its own style
	}
	grid := newArrangement(results, keys[1:], family, isRelative)
	grid.xLabel = table.Heading(axis.Name)
	for i := range results.Points {
		for member, m := range family {
			c := grid.curveOf(i, member)
			value, exists := valueOf(i, m)
			c.isLevel = !grid.concerns(axis.Name, i)
			if exists && !grid.isRepeat(i) {
				value.x = grid.place(axis, isNumeric, &results.Points[i])
				c.points = append(c.points, value)
			}
		}
	}
	ch := grid.styled()
	isLong := func(name string) bool { return textStyle(smallText).Width(name) > 0.7*vg.Inch }
	ch.isSideways = slices.ContainsFunc(ch.categories, isLong)
	if axis.Name == "scheme" {
		ch.isSideways = len(ch.categories) > 0
		ch.xLabel = "" // the names speak for themselves
	}
	if slices.Equal(keys, []string{"scheme", "scheme"}) {
		ch.labels = nil // the axis names the schemes, so there is no legend
	}
	return ch
}

// casesAreNumbers reports whether the name of every case is a decimal number.
func casesAreNumbers(results *experiments.Results) bool {
	for i := range results.Points {
		name := results.Points[i].Setting.Case
		if _, err := strconv.ParseFloat(name, 64); err != nil || strings.ContainsAny(name, "xXnN_") { // as in 0x1p2, Inf or NaN
			return false
		}
	}
	return true
}

// place returns a point's x: its value of the parameter, or the index of that name among the categories.
func (ch *chart) place(axis sim.Param, isNumeric bool, p *experiments.Point) float64 {
	value := axis.Get(&p.Setting)
	if isNumeric {
		x, _ := strconv.ParseFloat(value, 64) // the standard spelling always parses
		return x
	}
	if axis.Name == "scheme" {
		value = table.Label(p, "scheme")
	}
	if !slices.Contains(ch.categories, value) {
		ch.categories = append(ch.categories, value)
	}
	return float64(slices.Index(ch.categories, value))
}

// Statuses plots how the pairs of a study of one setting spend their slots, with a curve for the network and for each group.
func Statuses(results *experiments.Results, logY bool) Picture {
	p := &results.Points[0]
	ch := chart{logY: logY, isSideways: true, yLabel: "Share of pair-slots"}
	pairs := Family(results.WithGroups(experiments.Goodput)).labels()
	for i, label := range pairs {
		ch.curves = append(ch.curves, curve{label: label, style: styleOf(i, len(pairs))})
	}
	if len(pairs) > 1 {
		ch.labels = pairs
	}
	for x, status := range []experiments.Metric{
		experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.Backlogged, experiments.Idle,
	} {
		ch.categories = append(ch.categories, table.Words(status.String()))
		for i, m := range results.WithGroups(status) {
			ch.curves[i].points = append(ch.curves[i].points, point{float64(x), p.Estimate(m), p.Model(m)})
		}
	}
	return ch.picture()
}

func baseline(results *experiments.Results) string {
	return clip(results.Points[0].Setting.Scheme.Title(), 40)
}

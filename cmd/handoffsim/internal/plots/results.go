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

// Metric plots one metric of a study against the first varied parameter.
func Metric(results *experiments.Results, m experiments.Metric, logY bool) Picture {
	ch := gridChart(results, false, func(i int) (point, bool) {
		p := &results.Points[i]
		return point{Estimate: p.Estimate(m), model: p.Model(m)}, true
	})
	ch.yLabel = table.Heading(m.String())
	ch.logY = logY
	return ch.picture()
}

// Differences plots each scheme of a comparison minus the first, laid out as by [Metric].
func Differences(results *experiments.Results, m experiments.Metric) Picture {
	// A scheme that delivers nothing would set the scale, and hide the differences that matter.
	sends := func(d experiments.Difference) bool { return !d.Point.Silent() }
	anySends := slices.ContainsFunc(results.Differences, sends)
	var omissions []string
	ch := gridChart(results, true, func(i int) (point, bool) {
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
	ch.yLabel = table.Heading(m.String())
	if strings.HasPrefix(m.Unit(), "share") {
		ch.yLabel = table.Words(m.String()) // that unit would take a line of its own
	}
	ch.yQualifier = "minus " + clip(baseline(results), 18)
	ch.zeroLine = true
	ch.omissions = append(ch.omissions, omissions...)
	return ch.picture()
}

// gridChart plots a value of each point against the first varied parameter, or against the scheme if none is varied.
// valueOf gives the value of the point at an index, or false if it has none. isRelative says that the values are differences.
func gridChart(results *experiments.Results, isRelative bool, valueOf func(index int) (point, bool)) chart {
	keys := keysOf(results)
	if slices.Equal(keys, []string{"scheme", sim.CaseParam}) {
		keys = []string{sim.CaseParam, "scheme"} // a sweep of a scenario's schemes looks as their comparison does
	}
	axis, _ := sim.LookupParam(keys[0])
	isNumeric := axis.Numeric() || axis.Name == sim.CaseParam && casesAreNumbers(results)
	if len(keys) == 1 && axis.Name == "scheme" {
		keys = append(keys, "scheme") // makes a curve of each scheme, so that each has its own style
	}
	grid := newArrangement(results, keys[1:], isRelative)
	grid.xLabel = table.Heading(axis.Name)
	for i := range results.Points {
		c := grid.curveOf(i)
		value, exists := valueOf(i)
		c.isLevel = !grid.concerns(axis.Name, i)
		if exists && !grid.isRepeat(i) {
			value.x = grid.place(axis, isNumeric, &results.Points[i])
			c.points = append(c.points, value)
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

// Statuses plots how the pairs of one setting spend their slots.
func Statuses(p *experiments.Point, logY bool) Picture {
	ch := chart{logY: logY, isSideways: true, yLabel: "Share of pair-slots", curves: []curve{{style: styleOf(0, 1)}}}
	for i, m := range []experiments.Metric{
		experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.Backlogged, experiments.Idle,
	} {
		ch.categories = append(ch.categories, table.Words(m.String()))
		ch.curves[0].points = append(ch.curves[0].points, point{float64(i), p.Estimate(m), p.Model(m)})
	}
	return ch.picture()
}

func baseline(results *experiments.Results) string {
	return clip(results.Points[0].Setting.Scheme.Title(), 40)
}

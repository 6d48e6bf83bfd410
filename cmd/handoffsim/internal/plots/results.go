package plots

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"handoffsim/experiments"
	"handoffsim/experiments/paper"
	"handoffsim/experiments/table"
	"handoffsim/mac"
	"handoffsim/sim"
)

// Metric plots one metric of a study: the first varied parameter on the x axis,
// and a curve for each combination of the rest.
func Metric(results *experiments.Results, m experiments.Metric, logY bool) Picture {
	ch := gridChart(results, func(i int) (point, bool) {
		p := &results.Points[i]
		return point{Estimate: p.Estimate(m), model: p.Model(m)}, true
	})
	ch.yLabel = metricLabel(m)
	ch.logY = logY
	return ch.picture()
}

// Differences plots each scheme of a comparison minus the first, laid out as by [Metric].
func Differences(results *experiments.Results, m experiments.Metric) Picture {
	// A scheme that delivers nothing would set the scale, and hide the differences that matter.
	sends := func(d experiments.Difference) bool { return !d.Point.Silent() }
	anySends := slices.ContainsFunc(results.Differences, sends)
	remark := ""
	ch := gridChart(results, func(i int) (point, bool) {
		d := results.DifferenceOf(i)
		if d == nil {
			return point{}, false
		}
		if d.Point.Silent() && anySends {
			remark = " Left out: what delivers nothing."
			return point{}, false
		}
		return point{Estimate: d.Estimate(m), model: math.NaN()}, true
	})
	ch.yLabel = fmt.Sprintf("%s minus that of %s", clip(m.String(), 32), baseline(results))
	ch.zeroLine = true
	ch.remark += remark
	return ch.picture()
}

// gridChart arranges the values of a study's points. A curve without any keeps its
// place, so that the others have the same style in every chart of the study.
func gridChart(results *experiments.Results, valueOf func(index int) (point, bool)) chart {
	keys := slices.Clone(results.Varied)
	if len(results.Schemes) > 0 || len(keys) == 0 {
		keys = append(keys, "scheme")
	}
	axis, _ := sim.LookupParam(keys[0])
	ch := chart{xLabel: paramLabel(axis), remark: distrust(results)}
	curves := map[string]int{}
	for i := range results.Points {
		p := &results.Points[i]
		label := table.Label(p, keys[1:]...)
		if _, known := curves[label]; !known {
			curves[label] = len(ch.curves)
			ch.curves = append(ch.curves, curve{label: label})
		}
		if value, ok := valueOf(i); ok {
			value.x = ch.place(axis, p)
			c := &ch.curves[curves[label]]
			c.points = append(c.points, value)
		}
	}
	return ch
}

// distrust returns the remark for a plot of schemes that have a warning, which has no room for the warning itself.
func distrust(results *experiments.Results) string {
	for i := range results.Points {
		if scheme := &results.Points[i].Setting.Scheme; scheme.Warning != "" {
			return " See the warning on " + clip(scheme.Title(), 24) + "."
		}
	}
	return ""
}

// place returns a point's x: its value of the parameter, or the index of that name among the categories.
func (ch *chart) place(axis sim.Param, p *experiments.Point) float64 {
	value := axis.Get(&p.Setting)
	if axis.Numeric() {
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
	ch := chart{logY: logY, yLabel: experiments.Throughput.Unit(), curves: make([]curve, 1)}
	for i, m := range []experiments.Metric{
		experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.Backlogged, experiments.Idle,
	} {
		ch.categories = append(ch.categories, m.String())
		ch.curves[0].points = append(ch.curves[0].points, point{float64(i), p.Estimate(m), p.Model(m)})
	}
	return ch.picture()
}

// Figure plots one of the paper's figures under one occupancy rule.
func Figure(r paper.Reproduction, occupancy mac.Occupancy) Picture {
	arrival, _ := sim.LookupParam("pu-arrival")
	ch := chart{
		title:  fmt.Sprintf("%s (%s occupancy)", r.Title, occupancy),
		xLabel: paramLabel(arrival),
		yLabel: metricLabel(r.Metric),
	}
	for _, c := range r.Curves {
		if c.Occupancy != occupancy {
			continue
		}
		line := curve{label: c.Label}
		for i := range c.Points {
			p := &c.Points[i]
			line.points = append(line.points, point{p.Setting.PUArrival, p.Estimate(r.Metric), p.Model(r.Metric)})
		}
		ch.curves = append(ch.curves, line)
	}
	return ch.picture()
}

func paramLabel(p sim.Param) string {
	switch p.Name {
	case "pu-arrival":
		return "PU arrival probability p (pu-arrival)"
	case "pu-length":
		return "mean PU packet length in slots (pu-length)" // the fonts cannot set its symbol
	}
	if p.Symbol == "" {
		return clip(p.Name, 60)
	}
	return fmt.Sprintf("%s (%s)", p.Name, p.Symbol)
}

func metricLabel(m experiments.Metric) string {
	return fmt.Sprintf("%s (%s)", clip(m.String(), 32), m.Unit())
}

func baseline(results *experiments.Results) string {
	return clip(results.Points[0].Setting.Scheme.Title(), 24)
}

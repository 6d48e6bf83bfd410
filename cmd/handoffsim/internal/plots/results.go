package plots

import (
	"fmt"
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
func Metric(results *experiments.Results, m experiments.Metric) Picture {
	keys := slices.Clone(results.Varied)
	if len(results.Schemes) > 0 || len(keys) == 0 {
		keys = append(keys, "scheme")
	}
	axis, _ := sim.LookupParam(keys[0])
	ch := chart{xLabel: paramLabel(axis), yLabel: metricLabel(m)}
	curves, categories := map[string]int{}, map[string]int{}
	for i := range results.Points {
		p := &results.Points[i]
		value, label := axis.Get(&p.Setting), table.Label(p, keys[1:]...)
		x, _ := strconv.ParseFloat(value, 64) // a name gets its place below
		if !axis.Numeric() {
			if _, known := categories[value]; !known {
				name := value
				if axis.Name == "scheme" {
					name = table.Label(p, "scheme")
				}
				categories[value], ch.categories = len(categories), append(ch.categories, name)
			}
			x = float64(categories[value])
		}
		if _, known := curves[label]; !known {
			curves[label], ch.curves = len(curves), append(ch.curves, curve{label: label})
		}
		c := &ch.curves[curves[label]]
		c.points = append(c.points, point{x, p.Estimate(m), p.Model(m)})
	}
	return ch.picture()
}

// Statuses plots how the pairs of one setting spend their slots.
func Statuses(p *experiments.Point) Picture {
	ch := chart{yLabel: experiments.Throughput.Unit(), curves: make([]curve, 1)}
	for i, m := range []experiments.Metric{experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.Backlogged, experiments.Idle} {
		ch.categories = append(ch.categories, m.String())
		ch.curves[0].points = append(ch.curves[0].points, point{float64(i), p.Estimate(m), p.Model(m)})
	}
	return ch.picture()
}

// Figure plots one of the paper's figures under one occupancy rule.
func Figure(r paper.Reproduction, occupancy mac.Occupancy) Picture {
	arrival, _ := sim.LookupParam("pu-arrival")
	ch := chart{title: fmt.Sprintf("%s (%s occupancy)", r.Title, occupancy), xLabel: paramLabel(arrival), yLabel: metricLabel(r.Metric)}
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
		return p.Name
	}
	return fmt.Sprintf("%s (%s)", p.Name, p.Symbol)
}

func metricLabel(m experiments.Metric) string {
	return fmt.Sprintf("%s (%s)", m, m.Unit())
}

package plots

import (
	"fmt"

	"handoffsim/experiments/paper"
	"handoffsim/mac"
)

// Figure plots one of the paper's figures under one occupancy rule.
func Figure(r paper.Reproduction, occupancy mac.Occupancy) Picture {
	ch := chart{
		title:    fmt.Sprintf("%s (%s occupancy)", r.Title, occupancy),
		headings: []string{fmt.Sprintf("%s, %s", inWords(r.Name), occupancy)},
		xLabel:   paramLabel("pu-arrival"),
		yLabel:   metricLabel(r.Metric),
	}
	for _, c := range r.Curves {
		if c.Occupancy != occupancy {
			continue
		}
		line := curve{label: c.Label, style: styleOf(len(ch.labels), len(colours))}
		if s, isScheme := schemeStyles(nil)[c.Label]; isScheme {
			line.style = s
		}
		for i := range c.Points {
			p := &c.Points[i]
			line.points = append(line.points, point{p.Setting.PUArrival, p.Estimate(r.Metric), p.Model(r.Metric)})
		}
		ch.curves = append(ch.curves, line)
		ch.labels = append(ch.labels, c.Label)
	}
	for i, c := range r.Curves {
		if c.Occupancy == occupancy && c.GivenQ != nil {
			ch.addModel(ch.curves[i], c.Label+", model with simulated q", c.GivenQ)
		}
	}
	return ch.picture()
}

// addModel adds other values of the model for a curve, as a pale and broad line of its colour and dash.
func (ch *chart) addModel(of curve, label string, values []float64) {
	model := curve{label: label, style: of.style, isModel: true}
	for i, p := range of.points {
		model.points = append(model.points, point{p.x, noEstimate, values[i]})
	}
	ch.curves = append(ch.curves, model)
	ch.labels = append(ch.labels, label)
}

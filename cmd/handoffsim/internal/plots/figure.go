package plots

import (
	"fmt"

	"handoffsim/experiments"
	"handoffsim/experiments/paper"
	"handoffsim/experiments/table"
	"handoffsim/mac"
)

// Figure plots one of the paper's figures under one occupancy rule.
func Figure(r paper.Reproduction, occupancy mac.Occupancy) Picture {
	ch := figureChart(r, occupancy, func(c paper.Curve, i int) float64 { return c.Points[i].Model(r.Metric) })
	ch.title = fmt.Sprintf("%s (%s occupancy)", r.Title, occupancy)
	ch.headings = []string{fmt.Sprintf("%s, %s", table.Words(r.Name), occupancy)}
	return ch.picture()
}

// FigureGivenQ plots the handoff delay beside the model that has the simulated clash probability as its q.
func FigureGivenQ(r paper.Reproduction) Picture {
	ch := figureChart(r, mac.Shared, func(c paper.Curve, i int) float64 { return c.GivenQ[i] })
	ch.title = r.Title + " (model with the simulated q)"
	ch.headings = []string{table.Words(r.Name) + ", simulated q"}
	return ch.picture()
}

func figureChart(r paper.Reproduction, occupancy mac.Occupancy, modelOf func(c paper.Curve, point int) float64) chart {
	ch := chart{
		xLabel: table.Heading("pu-arrival"),
		yLabel: table.Heading(r.Metric.String()),
		logY:   r.Metric == experiments.HandoffDelay, // or the longest delay would flatten all other curves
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
			line.points = append(line.points, point{p.Setting.PUArrival, p.Estimate(r.Metric), modelOf(c, i)})
		}
		ch.curves = append(ch.curves, line)
		ch.labels = append(ch.labels, c.Label)
	}
	return ch
}

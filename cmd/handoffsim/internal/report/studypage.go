package report

import (
	"fmt"
	"path/filepath"
	"slices"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/experiments"
	"handoffsim/experiments/table"
)

// ScenarioName is the file of a results directory that repeats its job.
const ScenarioName = "scenario.toml"

const maxPageRows = 1000

var usualMetrics = []experiments.Metric{
	experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.HandoffDelay,
}

// Warnings returns the warnings of the study, cut to a number that people read.
func (s Study) Warnings() []string { return table.FewWarnings(s.Results) }

// plotted returns the chosen metrics, or the usual ones with the most telling first.
func (s Study) plotted() []experiments.Metric {
	switch {
	case len(s.Metrics) > 0:
		return s.Metrics
	case s.compares():
		return []experiments.Metric{
			experiments.Goodput, experiments.Throughput, experiments.PUCollision, experiments.HandoffDelay,
		}
	}
	return usualMetrics
}

// figures returns a figure of each metric, and in a comparison one of its differences too.
func (s Study) figures(metrics []experiments.Metric) (figures []*figure) {
	if len(s.Metrics) == 0 && len(s.Results.Points) == 1 && len(s.Results.Varied) == 0 {
		return []*figure{{
			Name:    "statuses",
			Caption: "How the pairs spend their slots.",
			picture: plots.Statuses(&s.Results.Points[0]),
		}}
	}
	for _, m := range metrics {
		figures = append(figures, &figure{Name: m.String(), Caption: captionOf(m), picture: plots.Metric(s.Results, m)})
		if s.compares() {
			figures = append(figures, &figure{
				Name:    m.String() + "-difference",
				Caption: fmt.Sprintf("%s of each scheme minus that of %s, run for run.", m, s.Results.Schemes[0]),
				picture: plots.Differences(s.Results, m),
			})
		}
	}
	return figures
}

func captionOf(m experiments.Metric) string { return fmt.Sprintf("%s: %s.", m, m.Help()) }

// Picture returns what --plot draws: the figures of the chosen metrics, or of the first usual one.
func (s Study) Picture() plots.Picture {
	metrics := s.plotted()[:max(1, len(s.Metrics))]
	figures := s.figuresOverTime(metrics)
	if len(figures) > 0 {
		metrics = slices.DeleteFunc(slices.Clone(metrics), experiments.Metric.IsRatio)
	}
	if len(metrics) > 0 {
		figures = append(figures, s.figures(metrics)...)
	}
	var panels []plots.Picture
	for _, f := range figures {
		panels = append(panels, f.picture)
	}
	return plots.Stack(panels)
}

// WriteDirectory writes the report of a command into dir.
func (s Study) WriteDirectory(dir, command, scenario string) error {
	if err := atomicfile.WriteBytes(filepath.Join(dir, ScenarioName), []byte(scenario)); err != nil {
		return err
	}
	tables := s.tables()
	for _, t := range tables {
		shorten(t)
	}
	return writeDirectory(dir, s.Output(), page{Title: "handoffsim " + command, Sections: []section{
		{
			Lead:     table.Winners(s.Results, s.Metrics...),
			Text:     tables[0].Caption,
			Warnings: s.Warnings(),
			Figures:  append(s.figuresOverTime(s.plotted()), s.figures(s.plotted())...),
		},
		{Heading: "Numbers", Tables: tables},
		{
			Heading: "Repeat it",
			Text:    []string{"This is " + ScenarioName + ", which lies beside this page."},
			Code:    scenario,
		},
	}})
}

func shorten(t *table.Table) {
	if len(t.Rows) <= maxPageRows {
		return
	}
	note := fmt.Sprintf("These are the first %d of %d rows; results.csv has them all.", maxPageRows, len(t.Rows))
	t.Notes = slices.Insert(t.Notes, 0, note)
	t.Rows = t.Rows[:maxPageRows]
}

// figuresOverTime returns a figure of each metric that has segments, and in a comparison one of the regret.
func (s Study) figuresOverTime(metrics []experiments.Metric) (figures []*figure) {
	if !s.Results.HasSegments() {
		return nil
	}
	for _, m := range metrics {
		if m.IsRatio() {
			figures = append(figures, &figure{
				Name:    m.String() + "-over-time",
				Caption: captionOf(m),
				picture: plots.OverTime(s.Results, m),
			})
		}
	}
	if s.compares() {
		figures = append(figures, &figure{
			Name:    "regret",
			Caption: "The slots that " + s.Results.Schemes[0] + " has delivered so far, less those of each scheme.",
			picture: plots.Regret(s.Results),
		})
	}
	return figures
}

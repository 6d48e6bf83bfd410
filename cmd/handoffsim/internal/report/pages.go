package report

import (
	"fmt"
	"path/filepath"
	"slices"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/experiments"
	"handoffsim/experiments/paper"
	"handoffsim/experiments/table"
	"handoffsim/mac"
)

// ScenarioName is the file of a results directory that repeats its job.
const ScenarioName = "scenario.toml"

const (
	maxPageRows = 1000
	maxWarnings = 10
)

// Warnings returns the warnings of a study, cut to a number that people read.
func Warnings(results *experiments.Results) []string {
	warnings := table.Warnings(results)
	if len(warnings) > maxWarnings {
		return append(warnings[:maxWarnings], fmt.Sprintf("and %d more, which the JSON output lists", len(warnings)-maxWarnings))
	}
	return warnings
}

// studyFigures returns a figure for each chosen metric, or the usual ones.
func studyFigures(results *experiments.Results, metrics []experiments.Metric) (figures []*figure) {
	if len(metrics) == 0 && len(results.Varied) == 0 && len(results.Schemes) == 0 {
		return []*figure{{Name: "statuses", Caption: "How the pairs spend their slots.", picture: plots.Statuses(&results.Points[0])}}
	}
	if len(metrics) == 0 {
		metrics = []experiments.Metric{experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.HandoffDelay}
	}
	for _, m := range metrics {
		figures = append(figures, &figure{Name: m.String(), Caption: fmt.Sprintf("%s: %s.", m, m.Help()), picture: plots.Metric(results, m)})
	}
	return figures
}

// StudyPicture returns what --plot draws: a panel for each chosen metric, or the first usual figure.
func StudyPicture(results *experiments.Results, metrics []experiments.Metric) plots.Picture {
	var panels []plots.Picture
	for _, f := range studyFigures(results, metrics)[:max(1, len(metrics))] {
		panels = append(panels, f.picture)
	}
	return plots.Stack(panels)
}

// WriteStudy writes the report of a command into dir.
func WriteStudy(dir, command, scenario string, results *experiments.Results, metrics []experiments.Metric) error {
	if err := atomicfile.WriteBytes(filepath.Join(dir, ScenarioName), []byte(scenario)); err != nil {
		return err
	}
	numbers := table.New(results, metrics...)
	if rows := len(numbers.Rows); rows > maxPageRows {
		numbers.Rows = numbers.Rows[:maxPageRows]
		numbers.Notes = slices.Insert(numbers.Notes, 0, fmt.Sprintf("These are the first %d of %d rows; results.csv has them all.", maxPageRows, rows))
	}
	return writeDirectory(dir, Study(results, metrics), page{Title: "handoffsim " + command, Sections: []section{
		{Text: numbers.Caption, Warnings: Warnings(results), Figures: studyFigures(results, metrics)},
		{Heading: "Numbers", Tables: []*table.Table{numbers}},
		{Heading: "Repeat it", Text: []string{"This is " + ScenarioName + ", which lies beside this page."}, Code: scenario},
	}})
}

// WriteReproduction writes the paper's figures and their report into dir.
func WriteReproduction(dir string, figures []paper.Reproduction) error {
	sections := []section{
		{Text: assumptions(figures)},
		{Heading: "Verdicts", Tables: []*table.Table{claimTable(figures)}, Text: []string{
			"Neighbouring curves are compared at each p. A gap over three standard errors counts for or against a claim; a smaller one stays open. " +
				"A claim holds when most comparisons are for it and none is against. " +
				"“The more so” also needs a wider gap at the last p than at the first, and “drastically” that N = 10 at least doubles N = 2.",
		}},
	}
	for _, r := range figures {
		s := section{Heading: r.Title, Tables: []*table.Table{differenceTable([]paper.Reproduction{r}, true)}}
		for _, v := range r.Verdicts {
			f := &figure{Name: r.Name, Caption: fmt.Sprintf("%s: %s.", r.Metric, r.Metric.Help()), picture: plots.Figure(r, v.Occupancy)}
			if v.Occupancy != mac.Shared {
				f.Name, f.Caption = fmt.Sprintf("%s-%s", r.Name, v.Occupancy), "The same when pairs keep off each other's channels. The model is outside its assumptions here."
			}
			s.Figures = append(s.Figures, f)
		}
		sections = append(sections, s)
	}
	sections = append(sections, section{Heading: "Assumptions", Text: []string{
		"A curve's difference is the largest |simulated − model| / model over its points.",
		"Under shared occupancy only a primary user makes a channel unavailable, as in the paper's equations. " +
			"Under exclusive occupancy so does another pair's data. Every RTS/CTS exchange works.",
		"The model is the paper's, with its count of channel choices corrected so that it gives probabilities.",
	}})
	return writeDirectory(dir, Reproduction(figures), page{Title: "Song and Xie's validation figures, reproduced", Sections: sections})
}

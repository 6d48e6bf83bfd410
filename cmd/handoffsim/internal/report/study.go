package report

import (
	"bufio"
	"slices"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
)

// A Study is what run, sweep, compare and merge report.
type Study struct {
	Results *experiments.Results
	// Metrics are what tables and plots show, and a comparison ranks by. CSV and JSON carry all.
	Metrics []experiments.Metric
}

// Output returns the study in the forms of --format.
func (s Study) Output() Output {
	return Output{
		tables: s.tables,
		csv:    func(w *csvWriter) { writeStudyCSV(w, s.Results) },
		json:   func(w *bufio.Writer) { writeStudyJSON(w, s) },
	}
}

func (s Study) tables() []*table.Table {
	whole := table.Ranked(s.Results, s.Metrics...)
	return append([]*table.Table{whole}, table.OverTime(s.Results, s.Metrics...)...)
}

func (s Study) compares() bool { return len(s.Results.Schemes) > 0 }

// ratioMetrics are those that a segment has.
var ratioMetrics = slices.DeleteFunc(experiments.Metrics(), func(m experiments.Metric) bool { return !m.IsRatio() })

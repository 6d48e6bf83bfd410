package report

import (
	"bufio"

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
	return []*table.Table{table.Ranked(s.Results, s.Metrics...)}
}

func (s Study) compares() bool { return len(s.Results.Schemes) > 0 }

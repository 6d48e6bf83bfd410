package report

import (
	"slices"

	"handoffsim/experiments"
	"handoffsim/stats"
)

var (
	estimateHeader   = []string{"metric", "mean", "stderr", "ci_low", "ci_high", "model"}
	differenceHeader = []string{"baseline", "difference", "difference_ci_low", "difference_ci_high"}
)

func writeStudyCSV(w *csvWriter, results *experiments.Results) {
	compares := len(results.Schemes) > 0
	header := pointHeader()
	if compares {
		header = append(header, differenceHeader...)
	}
	w.row(header)
	for i := range results.Points {
		point, difference := &results.Points[i], results.DifferenceOf(i)
		setting := settingCells(point)
		for _, m := range experiments.Metrics() {
			cells := estimateCells(m.String(), point.Estimate(m), point.Model(m))
			switch {
			case difference != nil:
				cells = append(cells, differenceCells(difference, difference.Estimate(m))...)
			case compares:
				cells = append(cells, make([]string, len(differenceHeader))...)
			}
			w.row(setting, cells...)
		}
	}
}

func pointHeader() (header []string) {
	for _, p := range params {
		header = append(header, p.Name)
	}
	return slices.Concat(header, estimateHeader)
}

func settingCells(point *experiments.Point) (cells []string) {
	setting := point.Setting
	setting.Runs = point.Runs // the table has no other place for the runs that a precision took
	for _, p := range params {
		value := p.Get(&setting)
		if !p.Numeric() {
			value = csvText(value)
		}
		cells = append(cells, value)
	}
	return cells
}

func estimateCells(metric string, e stats.Estimate, model float64) []string {
	return []string{metric, csvNumber(e.Mean), csvNumber(e.StdErr), csvNumber(e.Low), csvNumber(e.High), csvNumber(model)}
}

func differenceCells(d *experiments.Difference, e stats.Estimate) []string {
	return []string{csvText(d.Baseline.Setting.Scheme.Name), csvNumber(e.Mean), csvNumber(e.Low), csvNumber(e.High)}
}

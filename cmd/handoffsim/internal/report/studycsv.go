package report

import (
	"math"
	"slices"
	"strconv"

	"handoffsim/experiments"
	"handoffsim/stats"
)

var (
	estimateHeader   = []string{"metric", "mean", "stderr", "ci_low", "ci_high", "model"}
	differenceHeader = []string{"baseline", "difference", "difference_ci_low", "difference_ci_high"}
)

func writeStudyCSV(w *csvWriter, results *experiments.Results) {
	rows := studyRows{csvWriter: w, compares: len(results.Schemes) > 0, overTime: results.HasSegments()}
	rows.warns = slices.ContainsFunc(results.Points, func(p experiments.Point) bool { return p.Setting.Scheme.Warning != "" })
	rows.header()
	for i := range results.Points {
		point := &results.Points[i]
		rows.setting = settingCells(point)
		rows.difference = results.DifferenceOf(i)
		rows.warning = csvText(point.Setting.Scheme.Warning)
		rows.wholeRun(point)
		for j := range point.OverTime {
			rows.segment(&point.OverTime[j])
		}
	}
}

// studyRows writes the rows of a study, one point after another.
type studyRows struct {
	*csvWriter
	compares, overTime, warns bool // which columns there are

	setting    []string // the cells of the present point
	warning    string
	difference *experiments.Difference // and its difference from the first scheme, or nil
}

func (r *studyRows) header() {
	header := pointHeader()
	if r.compares {
		header = append(header, differenceHeader...)
	}
	if r.overTime {
		header = append(header, "from", "to")
	}
	if r.warns {
		header = append(header, "warning")
	}
	r.row(header)
}

func (r *studyRows) wholeRun(point *experiments.Point) {
	for _, m := range experiments.Metrics() {
		difference := noEstimate
		if r.difference != nil {
			difference = r.difference.Estimate(m)
		}
		r.write(estimateCells(m.String(), point.Estimate(m), point.Model(m)), difference, "", "")
	}
}

func (r *studyRows) segment(s *experiments.Segment) {
	from := strconv.FormatInt(s.From, 10)
	to := strconv.FormatInt(s.To, 10)
	for _, m := range ratioMetrics {
		r.write(estimateCells(m.String(), s.Estimate(m), math.NaN()), s.Difference(m), from, to)
	}
	if r.difference != nil {
		r.write(estimateCells("regret", s.Regret(), math.NaN()), noEstimate, from, to)
	}
}

func (r *studyRows) write(cells []string, difference stats.Estimate, from, to string) {
	if r.compares {
		baseline := ""
		if r.difference != nil {
			baseline = csvText(r.difference.Baseline.Setting.Scheme.Name)
		}
		cells = append(cells, baseline,
			csvNumber(difference.Mean), csvNumber(difference.Low), csvNumber(difference.High))
	}
	if r.overTime {
		cells = append(cells, from, to)
	}
	if r.warns {
		cells = append(cells, r.warning)
	}
	r.row(r.setting, cells...)
}

var noEstimate = stats.Estimate{Mean: math.NaN(), StdErr: math.NaN(), Low: math.NaN(), High: math.NaN()}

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
	return []string{
		metric, csvNumber(e.Mean), csvNumber(e.StdErr), csvNumber(e.Low), csvNumber(e.High), csvNumber(model),
	}
}

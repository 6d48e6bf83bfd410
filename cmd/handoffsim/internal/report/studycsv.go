package report

import (
	"math"
	"slices"
	"strconv"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
	"handoffsim/stats"
)

var (
	estimateHeader   = []string{"metric", "mean", "stderr", "ci_low", "ci_high", "model"}
	differenceHeader = []string{"baseline", "difference", "difference_ci_low", "difference_ci_high"}
)

func (s Study) writeCSV(w *csvWriter) {
	points := s.Results.Points
	params := points[0].Setting.Params()
	rows := studyRows{csvWriter: w, Study: s, overTime: s.Results.HasSegments()}
	rows.warns = slices.ContainsFunc(points, func(p experiments.Point) bool { return p.Setting.Scheme.Warning != "" })
	rows.header(params)
	for i := range points {
		point := &points[i]
		rows.setting = w.settingCells(params, point)
		rows.scheme = &point.Setting.Scheme
		rows.difference = s.Results.DifferenceOf(i)
		rows.run = ""
		rows.wholeRun(point)
		for j := range point.OverTime {
			rows.segment(&point.OverTime[j])
		}
		if s.PerRun {
			rows.eachRun(point)
		}
	}
}

// writeRuns gives a row to each run, and a column to each metric.
func (s Study) writeRuns(w *csvWriter) {
	params, metrics := s.Results.Points[0].Setting.Params(), s.all
	header := paramNames(params)
	if s.hasLabels {
		header = append(header, "label")
	}
	header = append(header, "run")
	for _, m := range metrics {
		header = append(header, m.String())
	}
	w.row(header)
	for i := range s.Results.Points {
		point := &s.Results.Points[i]
		leading := w.settingCells(params, point)
		if s.hasLabels {
			leading = append(leading, w.text(point.Setting.Scheme.Title()))
		}
		for _, run := range point.PerRun {
			cells := []string{strconv.Itoa(run.Run)}
			for _, m := range metrics {
				cells = append(cells, csvNumber(run.Value(m)))
			}
			w.row(leading, cells...)
		}
	}
}

// studyRows writes the rows of a study, one point after another.
type studyRows struct {
	*csvWriter
	Study
	overTime, warns bool // whether the file has the columns from and to, and the column warning

	setting    []string // the cells of the present point
	scheme     *mac.Scheme
	difference *experiments.Difference // its difference from the first scheme, or nil
	run        string                  // empty in a row of all runs
}

func (r *studyRows) header(params []sim.Param) {
	header := slices.Concat(paramNames(params), estimateHeader)
	if r.compares() {
		header = append(header, differenceHeader...)
	}
	if r.overTime {
		header = append(header, "from", "to")
	}
	if r.hasLabels {
		header = append(header, "label")
	}
	if r.PerRun {
		header = append(header, "run")
	}
	if r.warns {
		header = append(header, "warning")
	}
	r.row(header)
}

func (r *studyRows) eachRun(point *experiments.Point) {
	for _, run := range point.PerRun {
		r.run = strconv.Itoa(run.Run)
		for _, m := range r.all {
			value := noEstimate
			value.Mean = run.Value(m)
			r.write(estimateCells(m.String(), value, math.NaN()), noEstimate, "", "")
		}
	}
}

func (r *studyRows) wholeRun(point *experiments.Point) {
	for _, m := range r.all {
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
	for _, m := range r.ratios {
		r.write(estimateCells(m.String(), s.Estimate(m), math.NaN()), s.Difference(m), from, to)
	}
	if r.difference != nil {
		r.write(estimateCells("regret", s.Regret(), math.NaN()), noEstimate, from, to)
	}
}

func (r *studyRows) write(cells []string, difference stats.Estimate, from, to string) {
	if r.compares() {
		baseline := ""
		if r.difference != nil {
			baseline = r.text(r.difference.Baseline.Setting.Scheme.Name)
		}
		cells = append(cells, baseline,
			csvNumber(difference.Mean), csvNumber(difference.Low), csvNumber(difference.High))
	}
	if r.overTime {
		cells = append(cells, from, to)
	}
	if r.hasLabels {
		cells = append(cells, r.text(r.scheme.Title()))
	}
	if r.PerRun {
		cells = append(cells, r.run)
	}
	if r.warns {
		cells = append(cells, r.text(r.scheme.Warning))
	}
	r.row(r.setting, cells...)
}

var noEstimate = stats.Estimate{Mean: math.NaN(), StdErr: math.NaN(), Low: math.NaN(), High: math.NaN()}

func paramNames(params []sim.Param) (header []string) {
	for _, p := range params {
		header = append(header, p.Name)
	}
	return header
}

func (w *csvWriter) settingCells(params []sim.Param, point *experiments.Point) (cells []string) {
	setting := point.Setting
	setting.Runs = point.Runs // the table has no other place for the runs that a precision took
	for _, p := range params {
		value := p.Get(&setting)
		if !p.Numeric() {
			value = w.text(value)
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

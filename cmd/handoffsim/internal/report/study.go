package report

import (
	"bufio"
	"math"
	"strconv"
	"strings"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/sim"
	"handoffsim/stats"
)

// Study is the output of run, sweep, compare and merge. The metrics choose what
// tables show; CSV and JSON carry them all.
func Study(results *experiments.Results, metrics []experiments.Metric) Output {
	return Output{
		tables: func() []*table.Table { return []*table.Table{table.New(results, metrics...)} },
		csv: func(w *csvWriter) {
			w.row(nil, pointHeader()...)
			for i := range results.Points {
				writePointRows(w, nil, &results.Points[i])
			}
		},
		json: func(w *bufio.Writer) {
			jsonHead(w)
			writePoints(w, results.Points)
			if len(results.Schemes) > 0 {
				jsonList(w, "differences", len(results.Differences), func(i int) { writeDifference(w, &results.Differences[i]) })
			}
			w.WriteString("}\n")
		},
	}
}

var params = sim.Params()

func jsonParams(s *sim.Setting) string {
	members := make([]string, 0, 2*len(params))
	for _, p := range params {
		value := p.Get(s)
		if value == "" {
			value = "null"
		} else if !p.Numeric() {
			value = jsonString(value)
		}
		members = append(members, p.Name, value)
	}
	return jsonObject(members...)
}

// writeMetrics writes each metric's estimate, and one more member.
func writeMetrics(w *bufio.Writer, key string, of func(experiments.Metric) (stats.Estimate, string)) {
	w.WriteString(`"metrics": {`)
	for i, m := range experiments.Metrics() {
		if i > 0 {
			w.WriteByte(',')
		}
		e, value := of(m)
		interval := "null"
		if !math.IsNaN(e.StdErr) {
			interval = "[" + jsonNumber(e.Low) + ", " + jsonNumber(e.High) + "]"
		}
		w.WriteString("\n    \"" + m.String() + `": `)
		w.WriteString(jsonObject("mean", jsonNumber(e.Mean), "stderr", jsonNumber(e.StdErr), "ci95", interval, key, value))
	}
	w.WriteByte('}')
}

func writePoints(w *bufio.Writer, points []experiments.Point) {
	jsonList(w, "points", len(points), func(i int) {
		p := &points[i]
		w.WriteString(`{"params": ` + jsonParams(&p.Setting) + ",\n   \"runs\": " + strconv.Itoa(p.Runs) + ",\n   ")
		writeMetrics(w, "model", func(m experiments.Metric) (stats.Estimate, string) { return p.Estimate(m), jsonNumber(p.Model(m)) })
		w.WriteString(",\n   \"warnings\": " + jsonStrings(p.Warnings) + ",\n   \"notes\": " + jsonStrings(p.Notes) + "}")
	})
}

func writeDifference(w *bufio.Writer, d *experiments.Difference) {
	w.WriteString(`{"params": ` + jsonParams(&d.Point.Setting) + ",\n   \"scheme\": " + jsonString(d.Point.Setting.Scheme.Name) +
		`, "baseline": ` + jsonString(d.Baseline.Setting.Scheme.Name) + ",\n   ")
	writeMetrics(w, "verdict", func(m experiments.Metric) (stats.Estimate, string) { return d.Estimate(m), jsonString(d.Verdict(m)) })
	w.WriteByte('}')
}

func pointHeader() (header []string) {
	for _, p := range params {
		header = append(header, p.Name)
	}
	return append(header, strings.Split("metric,mean,stderr,ci_low,ci_high,model", ",")...)
}

func writePointRows(w *csvWriter, leading []string, point *experiments.Point) {
	setting := point.Setting
	setting.Runs = point.Runs // the table has no other place for the runs that a precision took
	for _, p := range params {
		value := p.Get(&setting)
		if !p.Numeric() {
			value = csvText(value)
		}
		leading = append(leading, value)
	}
	for _, m := range experiments.Metrics() {
		e := point.Estimate(m)
		w.row(leading, m.String(), csvNumber(e.Mean), csvNumber(e.StdErr), csvNumber(e.Low), csvNumber(e.High), csvNumber(point.Model(m)))
	}
}

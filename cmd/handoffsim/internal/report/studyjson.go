package report

import (
	"bufio"
	"fmt"
	"math"
	"strconv"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
	"handoffsim/stats"
)

func (s Study) writeJSON(w *bufio.Writer) {
	jsonHead(w)
	s.writePoints(w)
	rankings, tunings := s.Results.Rankings(s.Metrics...), s.Results.Tunings(s.Metrics...)
	if s.compares() {
		differences := s.Results.Differences
		jsonList(w, "differences", len(differences), func(i int) { s.writeDifference(w, &differences[i]) })
	}
	switch {
	case len(rankings) > 0:
		jsonList(w, "ranking", len(rankings), func(i int) { w.WriteString(jsonRanking(rankings[i], tunings)) })
	case len(tunings) > 0:
		jsonList(w, "ranking", len(tunings), func(i int) { w.WriteString(jsonTuning(tunings[i])) })
	}
	w.WriteString("}\n")
}

func jsonParams(s *sim.Setting) string {
	params := s.Params()
	members := make([]string, 0, 2*len(params))
	for _, p := range params {
		value := p.Get(s)
		if value == "" {
			value = "null"
		} else if !p.Numeric() && !p.Boolean() {
			value = jsonString(value)
		}
		members = append(members, p.Name, value)
	}
	return jsonObject(members...)
}

// jsonEstimate spells an estimate, followed by any more keys and values.
func jsonEstimate(e stats.Estimate, more ...string) string {
	interval := "null"
	if !math.IsNaN(e.StdErr) {
		interval = "[" + jsonNumber(e.Low) + ", " + jsonNumber(e.High) + "]"
	}
	members := []string{"mean", jsonNumber(e.Mean), "stderr", jsonNumber(e.StdErr), "ci95", interval}
	return jsonObject(append(members, more...)...)
}

func writeMetrics(w *bufio.Writer, metrics []experiments.Metric, spell func(experiments.Metric) string) {
	w.WriteString(`"metrics": {`)
	for i, m := range metrics {
		if i > 0 {
			w.WriteByte(',')
		}
		w.WriteString("\n    " + jsonKey(m.String()))
		w.WriteString(spell(m))
	}
	w.WriteByte('}')
}

func (s Study) writePoints(w *bufio.Writer) {
	points, metrics := s.Results.Points, s.all
	jsonList(w, "points", len(points), func(i int) {
		p := &points[i]
		w.WriteString(`{"params": ` + jsonParams(&p.Setting))
		s.writeLabel(w, "label", p)
		w.WriteString(",\n   \"runs\": " + strconv.Itoa(p.Runs) + ",\n   ")
		writeMetrics(w, metrics, func(m experiments.Metric) string {
			return jsonEstimate(p.Estimate(m), "model", jsonNumber(p.Model(m)))
		})
		writeSegments(w, p.OverTime, func(segment *experiments.Segment) {
			writeMetrics(w, s.ratios, func(m experiments.Metric) string { return jsonEstimate(segment.Estimate(m)) })
		})
		if s.PerRun {
			writePerRun(w, p.PerRun, metrics)
		}
		w.WriteString(",\n   \"warnings\": " + jsonStrings(p.Warnings))
		w.WriteString(",\n   \"notes\": " + jsonStrings(p.Notes) + "}")
	})
}

// writeLabel adds a member with the title of a point's scheme, if the study has labels.
func (s Study) writeLabel(w *bufio.Writer, key string, p *experiments.Point) {
	if s.hasLabels {
		w.WriteString(", " + jsonKey(key) + jsonString(p.Setting.Scheme.Title()))
	}
}

func writePerRun(w *bufio.Writer, runs []experiments.RunValues, metrics []experiments.Metric) {
	jsonList(w, "per_run", len(runs), func(i int) {
		var members []string
		for _, m := range metrics {
			members = append(members, m.String(), jsonNumber(runs[i].Value(m)))
		}
		w.WriteString(jsonObject("run", strconv.Itoa(runs[i].Run), "metrics", jsonObject(members...)))
	})
}

func (s Study) writeDifference(w *bufio.Writer, d *experiments.Difference) {
	w.WriteString(`{"params": ` + jsonParams(&d.Point.Setting))
	w.WriteString(",\n   \"scheme\": " + jsonString(d.Point.Setting.Scheme.Name))
	w.WriteString(`, "baseline": ` + jsonString(d.Baseline.Setting.Scheme.Name))
	s.writeLabel(w, "label", d.Point)
	s.writeLabel(w, "baseline_label", d.Baseline)
	w.WriteString(",\n   ")
	writeMetrics(w, s.all, func(m experiments.Metric) string {
		return jsonEstimate(d.Estimate(m), "verdict", jsonString(d.Verdict(m)))
	})
	writeSegments(w, d.Point.OverTime, func(segment *experiments.Segment) {
		w.WriteString(`"regret": ` + jsonEstimate(segment.Regret()) + ", ")
		writeMetrics(w, s.ratios, func(m experiments.Metric) string { return jsonEstimate(segment.Difference(m)) })
	})
	w.WriteByte('}')
}

// writeSegments adds the member over_time, if there are any segments.
func writeSegments(w *bufio.Writer, segments []experiments.Segment, members func(*experiments.Segment)) {
	if len(segments) == 0 {
		return
	}
	w.WriteString(",\n   \"over_time\": [")
	for i := range segments {
		if i > 0 {
			w.WriteByte(',')
		}
		fmt.Fprintf(w, "\n   {\"from\": %d, \"to\": %d, ", segments[i].From, segments[i].To)
		members(&segments[i])
		w.WriteByte('}')
	}
	w.WriteByte(']')
}

// jsonRanking spells the order of the schemes at one point, and that of the values of any that were tuned.
func jsonRanking(ranking experiments.Ranking, tunings []experiments.Ranking) string {
	shared := ranking.Order[0].Setting
	shared.Scheme.Name = "" // a ranking is of all schemes
	members := rankingMembers(ranking, &shared, func(s *mac.Scheme) string { return s.Name })
	if len(tunings) > 0 {
		members = append(members, "tuning", jsonArray(tunings, jsonTuning))
	}
	return jsonObject(members...)
}

// jsonTuning spells the order of one scheme's values. Its params are those of the best.
func jsonTuning(tuning experiments.Ranking) string {
	withValues := func(s *mac.Scheme) string { return s.Name + s.Tuning }
	return jsonObject(rankingMembers(tuning, &tuning.Order[0].Setting, withValues)...)
}

func rankingMembers(ranking experiments.Ranking, setting *sim.Setting, nameOf func(*mac.Scheme) string) []string {
	name := func(p *experiments.Point) string { return jsonString(nameOf(&p.Setting.Scheme)) }
	return []string{
		"params", jsonParams(setting),
		"metric", jsonString(ranking.Metric.String()),
		"order", jsonArray(ranking.Order, name),
		"best", jsonArray(ranking.Best, name),
		"best_in_grid", jsonArray(ranking.BestInGrid, name),
		"warnings", jsonStrings(ranking.Warnings),
	}
}

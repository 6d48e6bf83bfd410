package table

import (
	"fmt"
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/sim"
)

// describe states what all points have in common.
func describe(results *experiments.Results) []string {
	var setting, assumptions, runs []string
	first := &results.Points[0]
	if sameRuns(results) {
		runs = append(runs, fmt.Sprintf("runs %d", first.Runs))
	}
	for _, p := range first.Setting.Params() {
		quiet := p.IsOff(&first.Setting) || p.Name == "runs"
		if quiet || slices.Contains(results.Varied, p.Name) || !constant(results, p) {
			continue
		}
		switch item := p.Name + " " + valueLabel(p, &first.Setting); p.Group {
		case sim.Assumptions:
			assumptions = append(assumptions, item)
		case sim.Sampling:
			runs = append(runs, item)
		default:
			setting = append(setting, item)
		}
	}
	var lines []string
	for i, items := range [][]string{setting, assumptions, runs} {
		if len(items) > 0 {
			lines = append(lines, []string{"Setting: ", "Assumes: ", "Sampled: "}[i]+strings.Join(items, ", "))
		}
	}
	return lines
}

// constant reports whether a parameter has one value at all points, and some pair has that value at some point.
func constant(results *experiments.Results, p sim.Param) bool {
	value := p.Short(&results.Points[0].Setting)
	isUsed := false
	for i := range results.Points {
		s := &results.Points[i].Setting
		if usedValue(p, s) == "" || p.Short(s) != value {
			return false
		}
		isUsed = isUsed || !p.SetByEveryGroup(s)
	}
	return isUsed
}

func valueLabel(p sim.Param, s *sim.Setting) string {
	if p.Name == "scheme" {
		return schemeLabel(s)
	}
	return p.Short(s)
}

func schemeLabel(s *sim.Setting) string {
	if s.Scheme.Yardstick() && s.Scheme.Label == "" {
		return s.Scheme.Name + " (yardstick)"
	}
	return s.Scheme.Title()
}

// baseline returns what to call the first scheme of a comparison.
func baseline(results *experiments.Results) string { return results.Points[0].Setting.Scheme.Title() }

// Label names a point by the values of some parameters, as in "pairs 2, greedy".
func Label(point *experiments.Point, params ...string) string {
	items := make([]string, len(params))
	for i, name := range params {
		p, _ := sim.LookupParam(name)
		items[i] = valueLabel(p, &point.Setting)
		if name != "scheme" {
			items[i] = name + " " + items[i]
		}
	}
	return strings.Join(items, ", ")
}

// pointNotes returns each distinct note of the points once. modelled are the metrics whose model the table shows.
// A remark on the model is given only for those of them that it concerns.
func pointNotes(results *experiments.Results, modelled []experiments.Metric) (lines []string) {
	add := func(note string) {
		if line := "Note: " + note + "."; note != "" && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	var remarks []experiments.Remark
	for i := range results.Points {
		p := &results.Points[i]
		for _, note := range p.Notes {
			if !slices.ContainsFunc(p.Remarks, func(r experiments.Remark) bool { return r.On(r.Metrics) == note }) {
				add(note)
			}
		}
		for _, remark := range p.Remarks {
			remarks = withRemark(remarks, remark)
		}
	}
	for _, remark := range remarks {
		if len(modelled) > 0 {
			add(remark.On(modelled))
		}
	}
	return lines
}

// withRemark adds a remark, or its metrics to an earlier one that says the same.
func withRemark(remarks []experiments.Remark, remark experiments.Remark) []experiments.Remark {
	i := slices.IndexFunc(remarks, func(r experiments.Remark) bool { return r.Text == remark.Text })
	if i < 0 {
		return append(remarks, remark)
	}
	metrics := slices.Concat(remarks[i].Metrics, remark.Metrics)
	slices.Sort(metrics)
	remarks[i].Metrics = slices.Compact(metrics)
	return remarks
}

// Warnings returns each distinct warning of the results once, with the points that it concerns.
func Warnings(results *experiments.Results) []string {
	return distinctWarnings(results, func(p *experiments.Point) []string { return p.Warnings })
}

// ModelWarnings returns those of the [Warnings] that concern only the model's values.
func ModelWarnings(results *experiments.Results) []string {
	return distinctWarnings(results, func(p *experiments.Point) []string {
		if p.ModelWarning() == "" {
			return nil
		}
		return []string{p.ModelWarning()}
	})
}

func distinctWarnings(results *experiments.Results, warningsOf func(*experiments.Point) []string) []string {
	keys := results.Varied
	if len(results.Schemes) > 0 {
		keys = append(slices.Clone(keys), "scheme")
	}
	var texts []string
	concerned := map[string][]*experiments.Point{}
	for i := range results.Points {
		for _, text := range warningsOf(&results.Points[i]) {
			if concerned[text] == nil {
				texts = append(texts, text)
			}
			concerned[text] = append(concerned[text], &results.Points[i])
		}
	}
	for i, text := range texts {
		switch points := concerned[text]; {
		case len(points) == len(results.Points), namesItsPoints(text, points, results):
		case len(points) == 1:
			texts[i] = fmt.Sprintf("%s: %s", Label(points[0], keys...), text)
		default:
			texts[i] = fmt.Sprintf("%s, and %d more of the points: %s", Label(points[0], keys...), len(points)-1, text)
		}
	}
	return texts
}

// namesItsPoints reports whether a warning concerns all points of some schemes, and names those.
func namesItsPoints(text string, points []*experiments.Point, results *experiments.Results) bool {
	named := map[string]bool{}
	words := strings.ReplaceAll(text, ",", " ")
	for _, p := range points {
		title := p.Setting.Scheme.Title()
		if !strings.Contains(words, " "+title+" ") {
			return false
		}
		named[title] = true
	}
	return len(points)*len(results.Schemes) == len(named)*len(results.Points)
}

// FewWarnings returns the warnings, cut to a number that people read.
func FewWarnings(results *experiments.Results) []string { return few(Warnings(results)) }

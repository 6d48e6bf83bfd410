package table

import (
	"fmt"
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/sim"
)

// Cases returns a line for each case of the results, with the values that set it apart from the other cases.
func Cases(results *experiments.Results) (lines []string) {
	// The cases are the last axis, so the first points have one of each, at the same values of the other axes.
	var settings []*sim.Setting
	for i := 0; i < len(results.Points); i += max(len(results.Schemes), 1) {
		s := &results.Points[i].Setting
		if s.Case == "" || i > 0 && s.Case == settings[0].Case {
			break
		}
		settings = append(settings, s)
	}
	for _, s := range settings {
		var items []string
		for _, p := range sim.Params() {
			differs := func(other *sim.Setting) bool {
				return usedValue(p, other) != usedValue(p, s) || p.Identity(other) != p.Identity(s)
			}
			if usedValue(p, s) != "" && slices.ContainsFunc(settings, differs) {
				items = append(items, p.Name+" "+p.Short(s))
			}
		}
		if len(items) > 0 {
			lines = append(lines, fmt.Sprintf("Case %s: %s", s.Case, strings.Join(items, ", ")))
		}
	}
	return lines
}

// usedValue returns the value of a parameter, or "" if it plays no part.
func usedValue(p sim.Param, s *sim.Setting) string {
	if p.SetByEveryBand(s) {
		return ""
	}
	return p.Get(s)
}

package plots

import (
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/sim"
)

// mostPanels is the number beyond which panels would be too small, so that all curves go into one.
const mostPanels = 16

// An arrangement sorts the points of a study into the curves and panels of a chart. If the scheme or its options vary,
// they make the curves. Otherwise the first parameter does. Any further parameters make panels.
// Groups of pairs make the curves if nothing else does, and else panels.
type arrangement struct {
	chart
	results            *experiments.Results
	ofCurves, ofPanels []string // the parameters whose values tell the curves apart, and the panels
	members            []string // the labels of the members of the family that is drawn
	membersMakeCurves  bool
	isRelative         bool              // the values are differences from the first scheme
	numbersCases       bool              // the names of the cases are numbers, which would say too little alone
	places             map[[2]string]int // the index of each curve, by its panel's heading and its label
	schemes            []string          // the scheme of each curve, with its options
}

// keysOf returns the parameters that tell the points of a study apart.
func keysOf(results *experiments.Results) []string {
	if len(results.Schemes) > 0 || len(results.Varied) == 0 {
		return append(slices.Clone(results.Varied), "scheme")
	}
	return results.Varied
}

func isOfScheme(param string) bool {
	return param == "scheme" || strings.HasPrefix(param, sim.OptionPrefix)
}

func newArrangement(results *experiments.Results, params []string, family Family, isRelative bool) *arrangement {
	a := &arrangement{results: results, members: family.labels(), isRelative: isRelative, places: map[[2]string]int{}}
	a.numbersCases = casesAreNumbers(results)
	a.omissions = distrust(results)
	for i, param := range params {
		switch {
		case param == "scheme":
			a.ofCurves = slices.Insert(a.ofCurves, 0, param)
		case isOfScheme(param), i == 0 && !slices.ContainsFunc(params, isOfScheme):
			a.ofCurves = append(a.ofCurves, param)
		default:
			a.ofPanels = append(a.ofPanels, param)
		}
	}
	if len(family) > 1 && !a.hasSeveralCurves() {
		a.membersMakeCurves = true
		a.ofCurves = nil
	}
	for i := 0; i < len(results.Points) && len(a.headings) <= mostPanels; i++ {
		for member := range a.members {
			if heading, _ := a.placeOf(i, member); !slices.Contains(a.headings, heading) {
				a.headings = append(a.headings, heading)
			}
		}
	}
	if len(a.headings) > mostPanels {
		a.ofCurves = append(a.ofCurves, a.ofPanels...)
		a.ofPanels = nil
		a.membersMakeCurves = len(family) > 1
		a.headings = []string{""}
	}
	return a
}

func (a *arrangement) hasSeveralCurves() bool {
	for i := range a.results.Points {
		if a.label(i, a.ofCurves) != a.label(0, a.ofCurves) {
			return true
		}
	}
	return false
}

// placeOf returns the heading of the panel and the label of the curve that show one member of the family at a point.
func (a *arrangement) placeOf(index, member int) (heading, label string) {
	heading, label = a.label(index, a.ofPanels), a.label(index, a.ofCurves)
	withMember := func(text string) string {
		if text == "" || a.members[member] == "" {
			return text + a.members[member]
		}
		return text + ", " + a.members[member]
	}
	if a.membersMakeCurves {
		return heading, withMember(label)
	}
	return withMember(heading), label
}

// concerns reports whether a parameter has any effect on the values of a point.
func (a *arrangement) concerns(param string, index int) bool {
	if d := a.results.DifferenceOf(index); a.isRelative && d != nil && table.Concerns(param, d.Baseline) {
		return true
	}
	return table.Concerns(param, &a.results.Points[index])
}

// isRepeat reports whether an earlier point has the very same values.
func (a *arrangement) isRepeat(index int) bool {
	if d := a.results.DifferenceOf(index); a.isRelative && d != nil && !d.Baseline.IsRepeat() {
		return false
	}
	return a.results.Points[index].IsRepeat()
}

// label names a point by its values of params, as in "greedy, Pairs = 2". It skips an option that the point's scheme lacks.
func (a *arrangement) label(index int, params []string) string {
	var items []string
	for _, param := range params {
		if !a.concerns(param, index) {
			continue
		}
		item := table.Label(&a.results.Points[index], param)
		switch {
		case param == sim.CaseParam && !a.numbersCases:
			item = a.results.Points[index].Setting.Case
		case param != "scheme":
			item = table.Words(param) + " =" + strings.TrimPrefix(item, param)
		}
		items = append(items, item)
	}
	return strings.Join(items, ", ")
}

// curveOf returns the curve to which one member of the family belongs at a point. It is valid until the next call.
func (a *arrangement) curveOf(index, member int) *curve {
	heading, label := a.placeOf(index, member)
	place, isKnown := a.places[[2]string{heading, label}]
	if !isKnown {
		place = len(a.curves)
		a.places[[2]string{heading, label}] = place
		a.curves = append(a.curves, curve{panel: slices.Index(a.headings, heading), label: label})
		scheme := &a.results.Points[index].Setting.Scheme
		a.schemes = append(a.schemes, scheme.Name+strings.TrimPrefix(label, a.label(index, []string{"scheme"})))
	}
	return &a.curves[place]
}

// styled returns the chart with a style for each curve. A curve without points takes a style too,
// so that each curve looks the same in every chart of the study.
func (a *arrangement) styled() chart {
	places := map[string]int{}
	for _, c := range a.curves {
		if _, isKnown := places[c.label]; !isKnown {
			places[c.label] = len(a.labels)
			a.labels = append(a.labels, c.label)
		}
	}
	var ofSchemes map[string]style
	if !a.membersMakeCurves && (len(a.ofCurves) == 0 || a.ofCurves[0] == "scheme") {
		ofSchemes = schemeStyles(a.schemes)
	}
	groups := slices.Concat([]string{allPairs}, a.results.Groups())
	for i := range a.curves {
		if group := slices.Index(groups, a.curves[i].label); a.membersMakeCurves && group >= 0 {
			a.curves[i].style = styleOf(group, len(groups))
			continue
		}
		s, isOfScheme := ofSchemes[a.schemes[i]]
		if !isOfScheme {
			s = styleOf(places[a.curves[i].label], len(a.labels))
		}
		a.curves[i].style = s
	}
	return a.chart
}

// distrust returns a note that refers to the first scheme with a warning. A plot has no room for the warning itself.
func distrust(results *experiments.Results) []string {
	for i := range results.Points {
		if scheme := &results.Points[i].Setting.Scheme; scheme.Warning != "" {
			return []string{"See the warning on " + clip(scheme.Title(), 40) + "."}
		}
	}
	return nil
}

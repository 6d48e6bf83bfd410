package experiments

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"handoffsim/mac"
	"handoffsim/sim"
)

// A group of pairs is estimated, judged and ranked by the same code as a whole network. So a series, a point and a
// difference each have a part for every group that has pairs. This file makes those parts, and finds the one that has a metric.

// newSeries returns the empty series of a setting, with its parts.
func newSeries(setting *sim.Setting) series {
	s := series{setting: setting, network: setting}
	if len(setting.Groups) == 0 {
		return s
	}
	for i, g := range setting.AllGroups() {
		if g.Pairs == 0 {
			continue
		}
		own := *setting
		own.Groups = nil
		own.Pairs = g.Pairs
		own.SUArrival = *g.SUArrival
		own.Frames = g.Frames
		if g.Scheme.Name != "" {
			own.Scheme = g.Scheme
		}
		s.parts = append(s.parts, series{setting: &own, network: setting, group: g.Name, place: i})
	}
	return s
}

// withParts returns the series and its parts.
func (s *series) withParts() []*series {
	all := []*series{s}
	for i := range s.parts {
		all = append(all, &s.parts[i])
	}
	return all
}

// partWith returns the series that has a metric, and the metric's name there. It returns nil for a group without pairs.
func (s *series) partWith(m Metric) (*series, Metric) {
	group, whole := m.Group()
	for _, part := range s.withParts() {
		if part.group == group {
			return part, whole
		}
	}
	return nil, whole
}

// weighsByLoad reports whether the network's value of a metric is not a plain sum over its pairs. That is so for
// dropped if the groups differ in su-arrival, since a full pair drops packets in proportion to its arrivals.
func (s *series) weighsByLoad(m Metric) bool {
	return m == Dropped && slices.ContainsFunc(s.parts, func(part series) bool {
		return part.setting.SUArrival != s.parts[0].setting.SUArrival
	})
}

// weighedByLoad adds up what each group adds to a metric's two totals, each weighted by its su-arrival.
func (s *series) weighedByLoad(share func(part *series) (numerator, denominator float64)) (numerator, denominator float64) {
	for i := range s.parts {
		load := s.parts[i].setting.SUArrival
		above, below := share(&s.parts[i])
		numerator += float64(load * above) // the conversions rule out fused multiply-add
		denominator += float64(load * below)
	}
	return numerator, denominator
}

// noPairs stands for the part of a group that has no pairs, or does not exist at a point. No metric has a value in it.
var noPairs = func() *Point {
	p := new(Point)
	for m := range p.estimates {
		p.estimates[m] = noEstimate
	}
	return p
}()

// partWith returns the point that has a metric, and the metric's name there.
func (p *Point) partWith(m Metric) (*Point, Metric) {
	group, whole := m.Group()
	if group == "" {
		return p, m
	}
	for _, part := range p.parts {
		if part.group == group {
			return part, whole
		}
	}
	return noPairs, whole
}

// measuredBy returns the point that has a metric.
func (p *Point) measuredBy(m Metric) *Point {
	part, _ := p.partWith(m)
	return part
}

// Groups returns the names of the groups of pairs that some point has. Those that the study describes come first,
// also if they are empty. The name rest is among them if it has pairs at some point.
func (r *Results) Groups() (names []string) {
	hasRest := false
	for i := range r.Points {
		p := &r.Points[i]
		for _, g := range p.Setting.Groups {
			names = withNew(names, g.Name)
		}
		hasRest = hasRest || slices.ContainsFunc(p.parts, func(part *Point) bool { return part.group == mac.RestGroup })
	}
	if hasRest {
		names = append(names, mac.RestGroup)
	}
	return names
}

// WithGroups returns the metrics, followed by the same metrics of each of the [Results.Groups]. None comes twice.
func (r *Results) WithGroups(metrics ...Metric) []Metric {
	all := slices.Clone(metrics)
	for _, group := range r.Groups() {
		for _, m := range metrics {
			if ofGroup, ok := m.ForGroup(group); ok && !slices.Contains(all, ofGroup) {
				all = append(all, ofGroup)
			}
		}
	}
	return all
}

// checkGroupsOf refuses a metric of a group that no setting has.
func checkGroupsOf(metrics []Metric, settings []sim.Setting) error {
	var names []string
	for i := range settings {
		for _, g := range settings[i].Groups {
			names = withNew(names, g.Name)
		}
	}
	for _, m := range metrics {
		switch group, _ := m.Group(); {
		case group == "":
		case len(names) == 0:
			return fmt.Errorf("metric: %s is of the group %s, but the study has no groups; describe them with --group", m, group)
		case group != mac.RestGroup && !slices.Contains(names, group):
			return fmt.Errorf("metric: %s: there is no group %s; the groups are %s and rest", m, group, strings.Join(names, ", "))
		}
	}
	return nil
}

// checkGroupsLeaveRoom refuses to compare values of a parameter that no pair takes at any point, because every group has its own.
func (s *Study) checkGroupsLeaveRoom(settings []sim.Setting) error {
	isUnused := func(name string) bool {
		p, _ := sim.LookupParam(name)
		return !slices.ContainsFunc(settings, func(setting sim.Setting) bool { return !p.SetByEveryGroup(&setting) })
	}
	comparesSchemes := len(s.Schemes) > 0
	for _, axis := range s.Vary {
		if axis.Param == "scheme" || strings.HasPrefix(axis.Param, sim.OptionPrefix) {
			comparesSchemes = true
		} else if isUnused(axis.Param) {
			return fmt.Errorf("vary: %s has no effect here, since every group sets its own; vary it for a group, as NAME.%[1]s", axis.Param)
		}
	}
	if comparesSchemes && isUnused("scheme") {
		return errors.New("the schemes that are compared serve no pair, since every pair is in a group that names its own scheme; " +
			"give more --pairs, or leave scheme out of a group")
	}
	return nil
}

// judge returns what a function finds for the point's pairs. If the point has groups, each is judged
// on its own and named. Groups of which the same is found share one sentence.
func (p *Point) judge(s *series, find func(*Point, *series) string) (found []string) {
	if len(p.parts) == 0 {
		return withNew(nil, find(p, s))
	}
	var texts []string
	groupsOf := map[string][]string{}
	for i, part := range p.parts {
		text := find(part, &s.parts[i])
		texts = withNew(texts, text)
		groupsOf[text] = append(groupsOf[text], part.group)
	}
	for _, text := range texts {
		subject := "group "
		if len(groupsOf[text]) > 1 {
			subject = "groups "
		}
		found = append(found, subject+strings.Join(groupsOf[text], ", ")+": "+text)
	}
	return found
}

// warnOfGroupsOrElse adds what [Point.judge] finds, or else the warning on the whole network.
// The network has the narrower intervals, so an error can matter there though it does in no group.
func (p *Point) warnOfGroupsOrElse(s *series, find func(*Point, *series) string, ofNetwork string) {
	found := p.judge(s, find)
	if len(found) == 0 {
		found = withNew(nil, ofNetwork)
	}
	p.Warnings = append(p.Warnings, found...)
}

// flag returns how advice names a parameter of the series' pairs. That is its flag, or NAME.KEY if their group sets it.
func (s *series) flag(name string) string {
	if key, isKey := sim.LookupParam(s.group + "." + name); isKey && key.Get(s.network) != "" {
		return s.group + "." + name
	}
	return "--" + name
}

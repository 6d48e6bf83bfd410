package plots

import (
	"cmp"
	"slices"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
)

// A Family is one metric as it is measured on the whole network, on groups of pairs, or on both. Its members share a chart.
type Family []experiments.Metric

// Families sorts metrics into their families, in the order in which each first appears.
func Families(metrics []experiments.Metric) (families []Family) {
	for _, m := range metrics {
		i := slices.IndexFunc(families, func(f Family) bool { return f.Has(m) })
		if i < 0 {
			families = append(families, Family{m})
			continue
		}
		families[i] = append(families[i], m)
	}
	return families
}

// Has reports whether a metric belongs to the family, be it a member or not.
func (f Family) Has(m experiments.Metric) bool {
	_, whole := f[0].Group()
	_, other := m.Group()
	return whole == other
}

// Metric returns what the family is named after: its only member, or else the metric of the whole network.
func (f Family) Metric() experiments.Metric {
	if _, whole := f[0].Group(); len(f) > 1 {
		return whole
	}
	return f[0]
}

func (f Family) heading() string { return table.Heading(f.Metric().String()) }

// allPairs labels the member that is measured on the whole network. No group can have this name.
const allPairs = "all pairs"

// labels names the pairs on which each member is measured. An only member needs no name.
func (f Family) labels() (labels []string) {
	if len(f) == 1 {
		return []string{""}
	}
	for _, m := range f {
		group, _ := m.Group()
		labels = append(labels, cmp.Or(group, allPairs))
	}
	return labels
}

package experiments

import (
	"sync"

	"handoffsim/sim"
)

// This file has the metrics whose names only a study knows: own.NAME, which a scheme reports, and GROUP.METRIC.

// named holds the definitions of those metrics. Their numbers count from metricCount, in the order in which this process meets them.
var named = struct {
	sync.Mutex
	definitions []*definition
	numbers     map[string]Metric
}{numbers: map[string]Metric{}}

func namedMetric(d *definition) Metric {
	named.Lock()
	defer named.Unlock()
	if m, known := named.numbers[d.name]; known {
		return m
	}
	m := metricCount + Metric(len(named.definitions))
	named.numbers[d.name] = m
	named.definitions = append(named.definitions, d)
	return m
}

func (m Metric) definition() *definition {
	if m < metricCount {
		return &definitions[m]
	}
	named.Lock()
	defer named.Unlock()
	return named.definitions[m-metricCount]
}

// ForGroup returns the metric as it is measured on one group of pairs, such as legacy.goodput.
// ok is false if the metric does not belong to pairs: pu_occupancy, pu_interference, and a scheme's own.
func (m Metric) ForGroup(group string) (ofGroup Metric, ok bool) {
	_, whole := m.Group()
	if whole == PUOccupancy || whole == PUInterference || whole.isOwn() || !sim.IsGroupName(group) {
		return m, false
	}
	d := definitions[whole]
	d.name = group + "." + d.name
	d.help += ", in the group " + group
	d.group = group
	d.whole = whole
	return namedMetric(&d), true
}

// Group returns the group on which the metric is measured, and the same metric of the whole network.
// For a metric of the whole network, it returns "" and that metric.
func (m Metric) Group() (name string, whole Metric) {
	if d := m.definition(); d.group != "" {
		return d.group, d.whole
	}
	return "", m
}

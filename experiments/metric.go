package experiments

import (
	"math"
	"slices"

	"handoffsim/sim"
)

// A Metric is a quantity that runs estimate. Its String is its name in all outputs.
type Metric int

// The metrics. [Metric.Help] says what each means.
const (
	Throughput Metric = iota
	Goodput
	PUCollision
	Backlogged
	Idle
	SUCollision
	HandoffDelay
	AccessDelay
	PacketDelay
	PUInterference
	PUOccupancy
	HandoffDelayP50
	HandoffDelayP95
	HandoffDelayP99
	PacketDelayP50
	PacketDelayP95
	PacketDelayP99
	Fairness
	metricCount
)

// A direction says which way a metric improves.
type direction int

const (
	lessIsBetter direction = iota - 1
	neither
	moreIsBetter
)

// A definition is either one total over another, or a percentile of a delay.
type definition struct {
	name, unit string
	help       string
	better     direction
	ratio      func(r *sim.Result, s *sim.Setting) (numerator, denominator float64)
	delay      delay
	percent    float64
}

type delay int

const (
	handoffDelays delay = iota
	packetDelays
	delayCount
)

const (
	pairSlots = "share of pair-slots"
	slots     = "slots"
)

// definitions is the one table of metrics.
var definitions = [metricCount]definition{
	Throughput: {
		name: "throughput", unit: pairSlots, help: "share of pair-slots that carry clean data, also in frames that later collide", better: moreIsBetter,
		ratio: func(r *sim.Result, s *sim.Setting) (float64, float64) { return perPairSlot(r.Transmitting, s) },
	},
	Goodput: {
		name: "goodput", unit: pairSlots, help: "share of pair-slots that carry frames that get through", better: moreIsBetter,
		ratio: func(r *sim.Result, s *sim.Setting) (float64, float64) {
			// A frame that began in the warm-up counts whole, but no run delivers more than it sends.
			return perPairSlot(min(r.Frames*int64(s.FrameSlots), r.Transmitting), s)
		},
	},
	PUCollision: {
		name: "pu_collision", unit: pairSlots, help: "share of pair-slots that carry collided data", better: lessIsBetter,
		ratio: func(r *sim.Result, s *sim.Setting) (float64, float64) { return perPairSlot(r.Collided, s) },
	},
	Backlogged: {
		name: "backlogged", unit: pairSlots, help: "share of pair-slots spent waiting for a channel", better: lessIsBetter,
		ratio: func(r *sim.Result, s *sim.Setting) (float64, float64) {
			return perPairSlot(r.HandoffWait+r.AccessWait, s)
		},
	},
	Idle: {
		name: "idle", unit: pairSlots, help: "share of pair-slots without a packet", better: neither,
		ratio: func(r *sim.Result, s *sim.Setting) (float64, float64) { return perPairSlot(r.Idle, s) },
	},
	SUCollision: {
		name: "su_collision", unit: "share of picks", help: "share of picks that clash with another pair's", better: lessIsBetter,
		ratio: func(r *sim.Result, _ *sim.Setting) (float64, float64) { return per(r.Clashes, r.Picks) },
	},
	HandoffDelay: {
		name: "handoff_delay", unit: slots, help: "backlogged slots after a collision, for each handoff that wins a channel", better: lessIsBetter,
		ratio: func(r *sim.Result, _ *sim.Setting) (float64, float64) { return per(r.HandoffWait, r.Handoffs) },
	},
	AccessDelay: {
		name: "access_delay", unit: slots, help: "backlogged slots before a packet's first data slot", better: lessIsBetter,
		ratio: func(r *sim.Result, _ *sim.Setting) (float64, float64) { return per(r.AccessWait, r.Accesses) },
	},
	PacketDelay: {
		name: "packet_delay", unit: slots, help: "slots from a packet's first backlogged slot to its last data slot", better: lessIsBetter,
		ratio: func(r *sim.Result, _ *sim.Setting) (float64, float64) { return per(r.PacketTime, r.Packets) },
	},
	PUInterference: {
		name: "pu_interference", unit: "share of PU slots", help: "share of the PUs' channel-slots that also carry SU data", better: lessIsBetter,
		ratio: func(r *sim.Result, _ *sim.Setting) (float64, float64) { return per(r.Interfered, r.PUBusy) },
	},
	PUOccupancy: {
		name: "pu_occupancy", unit: "share of channel-slots", help: "share of channel-slots that a PU holds", better: neither,
		ratio: func(r *sim.Result, s *sim.Setting) (float64, float64) {
			return per(r.PUBusy, s.Slots*int64(s.Channels))
		},
	},
	HandoffDelayP50: {name: "handoff_delay_p50", unit: slots, help: "median handoff delay", better: lessIsBetter, delay: handoffDelays, percent: 50},
	HandoffDelayP95: {name: "handoff_delay_p95", unit: slots, help: "95th percentile of handoff delay", better: lessIsBetter, delay: handoffDelays, percent: 95},
	HandoffDelayP99: {name: "handoff_delay_p99", unit: slots, help: "99th percentile of handoff delay", better: lessIsBetter, delay: handoffDelays, percent: 99},
	PacketDelayP50:  {name: "packet_delay_p50", unit: slots, help: "median packet delay", better: lessIsBetter, delay: packetDelays, percent: 50},
	PacketDelayP95:  {name: "packet_delay_p95", unit: slots, help: "95th percentile of packet delay", better: lessIsBetter, delay: packetDelays, percent: 95},
	PacketDelayP99:  {name: "packet_delay_p99", unit: slots, help: "99th percentile of packet delay", better: lessIsBetter, delay: packetDelays, percent: 99},
	Fairness: {
		name: "fairness", unit: "Jain's index", help: "Jain's index of the pairs' goodput, averaged over the runs that deliver a frame", better: moreIsBetter,
		ratio: jainIndex,
	},
}

func per(numerator, denominator int64) (float64, float64) {
	if numerator == sim.Unknown || denominator == sim.Unknown {
		return math.NaN(), 1
	}
	return float64(numerator), float64(denominator)
}

func perPairSlot(count int64, s *sim.Setting) (float64, float64) {
	return per(count, s.Slots*int64(s.Pairs))
}

func jainIndex(r *sim.Result, s *sim.Setting) (index, runs float64) {
	if r.Frames == 0 {
		return 0, 0
	}
	return float64(r.Frames) * float64(r.Frames) / (float64(s.Pairs) * r.FrameSquares), 1
}

// Metrics returns every metric, in the order of the outputs.
func Metrics() []Metric {
	all := make([]Metric, metricCount)
	for i := range all {
		all[i] = Metric(i)
	}
	return all
}

// LookupMetric finds a metric by its name.
func LookupMetric(name string) (Metric, bool) {
	i := slices.IndexFunc(definitions[:], func(d definition) bool { return d.name == name })
	return Metric(i), i >= 0
}

func (m Metric) String() string { return definitions[m].name }

// Help says what the metric means.
func (m Metric) Help() string { return definitions[m].help }

// Unit says what the metric is measured in.
func (m Metric) Unit() string { return definitions[m].unit }

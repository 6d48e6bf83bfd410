package experiments

import (
	"math"
	"slices"
	"strings"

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
	Handoffs
	Switches
	Blocked
	Dropped
	EarlyHandoffs
	Wasted
	Switching
	Waiting
	CallBlocking
	ForcedTermination
	metricCount
)

// A direction says which way a metric improves.
type direction int

const (
	lessIsBetter direction = iota - 1
	neither
	moreIsBetter
)

// A definition says how a metric is estimated. It has one of three forms: ratio gives one total over
// another, ofRun gives a weighted mean over the runs, and delay with percent gives a percentile.
type definition struct {
	name, unit string
	help       string
	better     direction
	ratio      func(*sim.Counts, extent) (numerator, denominator float64)
	ofRun      func(*sim.Result, *sim.Setting) (value, weight float64)
	delay      delay
	percent    float64

	group string // on which it is measured; empty for the whole network
	whole Metric // if there is a group, the same metric of the whole network
}

// An extent is what a ratio needs to know of a run, or of a segment of one, beside its counts.
type extent struct {
	pairSlots, channelSlots int64
	delivered               int64 // slots of frames that got through
	givesUp                 bool  // packets can be given up, because max-wait is set
}

func extentOf(s *sim.Setting, slots, delivered int64) extent {
	return extent{slots * int64(s.Pairs), slots * int64(s.Channels), delivered, s.MaxWait > 0}
}

// deliveredSlots returns the slots of the frames that got through. A frame that began in the warm-up
// counts whole, but the result is never more than the clean slots that the run measured.
func deliveredSlots(c *sim.Counts, s *sim.Setting) int64 {
	return min(c.Frames*int64(s.FrameSlots), c.Transmitting)
}

type delay int

const (
	handoffDelays delay = iota
	packetDelays
	delayCount
)

const (
	pairSlots = "share of pair-slots"
	picks     = "share of picks"
	slots     = "slots"
)

// definitions is the one table of metrics.
var definitions = [metricCount]definition{
	Throughput: {
		name: "throughput", unit: pairSlots, better: moreIsBetter,
		help:  "share of pair-slots that carry clean data, also in frames that later collide",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.Transmitting, x.pairSlots) },
	},
	Goodput: {
		name: "goodput", unit: pairSlots, better: moreIsBetter,
		help:  "share of pair-slots that carry frames that get through",
		ratio: func(_ *sim.Counts, x extent) (float64, float64) { return per(x.delivered, x.pairSlots) },
	},
	PUCollision: {
		name: "pu_collision", unit: pairSlots, better: lessIsBetter,
		help:  "share of pair-slots that carry collided data",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.Collided, x.pairSlots) },
	},
	Backlogged: {
		name: "backlogged", unit: pairSlots, better: lessIsBetter,
		help:  "share of pair-slots spent waiting for a channel",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.HandoffWait+c.AccessWait, x.pairSlots) },
	},
	Idle: {
		name: "idle", unit: pairSlots, better: neither,
		help:  "share of pair-slots without a packet",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.Idle, x.pairSlots) },
	},
	SUCollision: {
		name: "su_collision", unit: picks, better: lessIsBetter,
		help:  "share of picks that clash with another pair's",
		ratio: func(c *sim.Counts, _ extent) (float64, float64) { return per(c.Clashes, c.Picks) },
	},
	HandoffDelay: {
		name: "handoff_delay", unit: slots, better: lessIsBetter,
		help: "backlogged slots after leaving a channel, for each handoff that wins a channel",
		ratio: func(c *sim.Counts, x extent) (float64, float64) {
			if x.givesUp {
				return per(c.HandoffTime, c.Handoffs)
			}
			return per(c.HandoffWait, c.Handoffs)
		},
	},
	AccessDelay: {
		name: "access_delay", unit: slots, better: lessIsBetter,
		help: "backlogged slots before a packet's first data slot",
		ratio: func(c *sim.Counts, x extent) (float64, float64) {
			if x.givesUp {
				return per(c.AccessTime, c.Accesses)
			}
			return per(c.AccessWait, c.Accesses)
		},
	},
	PacketDelay: {
		name: "packet_delay", unit: slots, better: lessIsBetter,
		help:  "slots after a packet's arrival, up to its last data slot",
		ratio: func(c *sim.Counts, _ extent) (float64, float64) { return per(c.PacketTime, c.Packets) },
	},
	PUInterference: {
		name: "pu_interference", unit: "share of PU slots", better: lessIsBetter,
		help:  "share of the PUs' channel-slots that also carry SU data",
		ratio: func(c *sim.Counts, _ extent) (float64, float64) { return per(c.Interfered, c.PUBusy) },
	},
	PUOccupancy: {
		name: "pu_occupancy", unit: "share of channel-slots", better: neither,
		help:  "share of channel-slots that a PU holds",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.PUBusy, x.channelSlots) },
	},
	HandoffDelayP50: percentile("handoff_delay_p50", "median handoff delay", handoffDelays, 50),
	HandoffDelayP95: percentile("handoff_delay_p95", "95th percentile of handoff delay", handoffDelays, 95),
	HandoffDelayP99: percentile("handoff_delay_p99", "99th percentile of handoff delay", handoffDelays, 99),
	PacketDelayP50:  percentile("packet_delay_p50", "median packet delay", packetDelays, 50),
	PacketDelayP95:  percentile("packet_delay_p95", "95th percentile of packet delay", packetDelays, 95),
	PacketDelayP99:  percentile("packet_delay_p99", "99th percentile of packet delay", packetDelays, 99),
	Fairness: {
		name: "fairness", unit: "Jain's index", better: moreIsBetter,
		help:  "Jain's index of the pairs' goodput, averaged over the runs that deliver a frame",
		ofRun: jainIndex,
	},
	Handoffs: {
		name: "handoffs", unit: "per packet", better: lessIsBetter,
		help:  "handoffs that win a channel, for each completed packet",
		ratio: func(c *sim.Counts, _ extent) (float64, float64) { return per(c.Handoffs, c.Packets) },
	},
	Switches: {
		name: "switches", unit: "per pair-slot", better: lessIsBetter,
		help:  "picks of another channel than the pair's previous pick, for each pair-slot",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.Switches, x.pairSlots) },
	},
	Blocked: {
		name: "blocked", unit: picks, better: lessIsBetter,
		help:  "share of picks that find their channel not available",
		ratio: func(c *sim.Counts, _ extent) (float64, float64) { return per(c.Blocked, c.Picks) },
	},
	Dropped: {
		name: "dropped", unit: "share of arrivals", better: lessIsBetter,
		help:  "share of arriving packets that find their pair full",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.Full, x.pairSlots) },
	},
	EarlyHandoffs: {
		name: "early_handoffs", unit: "per packet", better: lessIsBetter,
		help:  "channels left by choice between two frames, for each completed packet",
		ratio: func(c *sim.Counts, _ extent) (float64, float64) { return per(c.EarlyHandoffs, c.Packets) },
	},
	Wasted: {
		name: "wasted", unit: pairSlots, better: lessIsBetter,
		help:  "share of pair-slots that carry clean data of a frame that does not get through",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.Transmitting-x.delivered, x.pairSlots) },
	},
	Switching: {
		name: "switching", unit: pairSlots, better: lessIsBetter,
		help:  "share of pair-slots spent switching to a channel that was won",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return per(c.Switching, x.pairSlots) },
	},
	Waiting: {
		name: "waiting", unit: pairSlots, better: lessIsBetter,
		help: "share of pair-slots spent backlogged before a win, the RTS included",
		ratio: func(c *sim.Counts, x extent) (float64, float64) {
			if c.Switching == sim.Unknown {
				return per(sim.Unknown, x.pairSlots)
			}
			return per(c.HandoffWait+c.AccessWait-c.Switching, x.pairSlots)
		},
	},
	CallBlocking: {
		name: "call_blocking", unit: "probability", better: lessIsBetter,
		help:  "share of packets that are given up before they win their first channel",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return givenUp(c.Refused, c.Accesses, x) },
	},
	ForcedTermination: {
		name: "forced_termination", unit: "probability", better: lessIsBetter,
		help:  "packets given up in a handoff, as a share of those and the completed ones",
		ratio: func(c *sim.Counts, x extent) (float64, float64) { return givenUp(c.Terminated, c.Packets, x) },
	},
}

// givenUp is the share of packets that are given up. Without max-wait it is 0, even if there is no packet.
func givenUp(lost, others int64, x extent) (float64, float64) {
	if !x.givesUp {
		return 0, 1
	}
	return per(lost, lost+others)
}

func percentile(name, help string, of delay, percent float64) definition {
	return definition{name: name, unit: slots, help: help, better: lessIsBetter, delay: of, percent: percent}
}

func per(numerator, denominator int64) (float64, float64) {
	if numerator == sim.Unknown || denominator == sim.Unknown {
		return math.NaN(), 1
	}
	return float64(numerator), float64(denominator)
}

func jainIndex(r *sim.Result, s *sim.Setting) (index, runs float64) {
	if r.Frames == 0 {
		return 0, 0
	}
	return float64(r.Frames) * float64(r.Frames) / (float64(s.Pairs) * r.FrameSquares), 1
}

// Metrics returns every built-in metric, in the order of the outputs.
func Metrics() []Metric {
	all := make([]Metric, metricCount)
	for i := range all {
		all[i] = Metric(i)
	}
	return all
}

// Budget returns the metrics that say where the pairs' slots go. They sum to 1 in every run.
func Budget() []Metric { return []Metric{Goodput, Wasted, PUCollision, Switching, Waiting, Idle} }

// LookupMetric finds a metric by its name. own.NAME is what schemes report as NAME,
// and GROUP.METRIC is a metric of one group of pairs.
func LookupMetric(name string) (Metric, bool) {
	if own, ok := strings.CutPrefix(name, ownPrefix); ok {
		return ownMetric(own), true
	}
	group, whole, isOfGroup := strings.Cut(name, ".")
	i := slices.IndexFunc(definitions[:], func(d definition) bool { return d.name == name || isOfGroup && d.name == whole })
	if isOfGroup && i >= 0 {
		return Metric(i).ForGroup(group)
	}
	return Metric(i), i >= 0
}

func (m Metric) String() string { return m.definition().name }

// Help says what the metric means.
func (m Metric) Help() string { return m.definition().help }

// Unit says what the metric is measured in.
func (m Metric) Unit() string { return m.definition().unit }

// IsRatio reports whether the metric is one total over another. Only those are estimated over time.
func (m Metric) IsRatio() bool { return m.definition().ratio != nil }

// isDelay reports whether the metric is a delay or a percentile of one. No other metric is measured in slots.
func (m Metric) isDelay() bool { return m.Unit() == slots }

package mac

import (
	"handoffsim/mac/internal/wheel"
	"handoffsim/radio"
	"handoffsim/stats/random"
)

// A Network is all the pairs of one run. The package comment says how it simulates a slot.
type Network struct {
	// Observe, if set, is told what the pairs do. Events come out of order,
	// since a transmission's fate is settled when it starts.
	Observe func(Event)
	// MayShortcut allows a faster way through the paper's own rules, which gives the same counts.
	// It must be false while a rule is on that the faster way lacks. Package sim sets it after Reset.
	MayShortcut bool

	rules     rules
	spectrum  *radio.Spectrum
	available availability
	traffic   traffic
	senders   lottery
	queues    queues
	losses    losses

	selector Selector
	learner  Learner        // nil if the selector does not learn
	keeper   Keeper         // nil if the selector keeps every channel
	listener GiveUpListener // nil if the selector is none
	view     View

	loop      loop
	stretch   stretch
	pairs     []pair
	backlog   []Request // the pairs that wait for a channel, in no fixed order
	keepers   []Request // the pairs that end a frame in this slot, and may leave
	proactive proactivePairs
	contest   contest
	wheel     wheel.Wheel
	meter     meter
}

// A stretch is the slots [start, end).
type stretch struct{ start, end int64 }

// NewNetwork returns idle pairs at slot 0. The config must be valid, as that of
// a resolved sim.Setting is.
func NewNetwork(config Config, spectrum *radio.Spectrum, seed random.Seed) *Network {
	n := new(Network)
	n.Reset(config, spectrum, seed)
	return n
}

// Reset makes the network what [NewNetwork] would return, in the memory that it has.
func (n *Network) Reset(config Config, spectrum *radio.Spectrum, seed random.Seed) {
	setup := NewSetup(config, spectrum.Source(), seed)
	n.Observe = nil
	n.MayShortcut = false
	n.selector = config.Scheme.New(setup)
	n.learner, _ = n.selector.(Learner)
	n.keeper, _ = n.selector.(Keeper)
	n.listener, _ = n.selector.(GiveUpListener)
	n.rules = newRules(config, setup.Channels, n.learner != nil, n.keeper != nil)
	n.spectrum = spectrum
	n.available.reset(spectrum, setup.Channels)
	n.view.reset(&n.rules, &n.available, seed)
	n.traffic.reset(&config, seed)
	n.senders.reset(config.RTSProb, seed.Split("rts", 0))

	n.losses.reset(config.Links, seed.Split("losses", 0))

	n.loop = loop{}
	n.stretch = stretch{}
	n.keepers = n.keepers[:0]
	n.backlog = zeroed(n.backlog, config.Pairs)[:0]
	n.proactive.reset(config.Pairs)
	n.contest.reset(config.Pairs, setup.Channels)
	n.wheel.Reset(config.Pairs)
	n.meter = meter{}
	n.pairs = zeroed(n.pairs, config.Pairs)
	for i := range n.pairs {
		n.pairs[i] = pair{id: int32(i), channel: NoChannel, tunedTo: NoChannel}
		n.pairs[i].awaitPacket(n.traffic.nextPacket(1), n.traffic.nextLength()) // slot 0 is idle even at saturation
	}
	n.queues.reset(config.Buffer, n.pairs, &n.traffic)
}

// zeroed returns n zero items, in the memory of items if that is large enough.
func zeroed[Item any](items []Item, n int) []Item {
	return append(items[:0], make([]Item, n)...)
}

// Finish ends the run, however far it got, and tells a selector that is a [Finisher].
func (n *Network) Finish() error {
	if finisher, ok := n.selector.(Finisher); ok {
		return finisher.Finish()
	}
	return nil
}

// Report returns the numbers of a selector that is a [Reporter]. Call it after Finish.
func (n *Network) Report() map[string]float64 {
	if reporter, ok := n.selector.(Reporter); ok {
		return reporter.Report()
	}
	return nil
}

// resumePairs lets every pair go on with what the last stretch cut short.
func (n *Network) resumePairs() {
	for i := range n.pairs {
		switch p := &n.pairs[i]; p.status {
		case idle:
			n.rest(p, n.stretch.start)
		case switching:
			n.switchChannel(p)
		case transmitting:
			n.transmit(p, n.stretch.start)
		case collided:
			n.collide(p, n.stretch.start)
		}
	}
}

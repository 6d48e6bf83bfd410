package mac

import (
	"context"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// A Network is all the pairs of one run. Time passes in stretches of slots, and
// within a stretch only the slots in which some pair has something to decide
// are visited.
//
// Between slots, each pair is in exactly one place: in the backlog, on the wheel if it
// wakes by the end of the stretch, or else nowhere until the next stretch takes it up.
// All that a pair does before it wakes is counted when it goes to sleep, and
// nothing past the end of the stretch is counted.
type Network struct {
	// Observe, if set, is told what the pairs do. Events come out of order,
	// since a transmission's fate is settled when it starts.
	Observe func(Event)

	rules     rules
	spectrum  *radio.Spectrum
	available availability
	traffic   traffic
	senders   lottery

	selector Selector
	learner  Learner // nil if the selector does not learn
	view     View

	stretch stretch
	pairs   []pair
	backlog []Request
	early   earlyPickers
	claims  claims
	wheel   wheel
	meter   meter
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
	n.selector = config.Scheme.New(setup)
	n.learner, _ = n.selector.(Learner)
	n.rules = newRules(config, setup.Channels, n.learner != nil)
	n.spectrum = spectrum
	n.available.reset(spectrum, setup.Channels)
	n.view.reset(&n.rules, &n.available, seed)
	n.traffic.reset(config.SUArrival, seed.Split("pairs", 0))
	n.senders.reset(config.RTSProb, seed.Split("rts", 0))

	n.stretch = stretch{}
	n.backlog = zeroed(n.backlog, config.Pairs)[:0]
	n.early.reset(config.Pairs)
	n.claims.reset(config.Pairs, setup.Channels)
	n.wheel.reset(config.Pairs)
	n.meter = meter{}
	n.pairs = zeroed(n.pairs, config.Pairs)
	for i := range n.pairs {
		n.pairs[i] = pair{id: int32(i), channel: NoChannel}
		n.pairs[i].awaitPacket(n.traffic.nextPacket(1), n.rules.frames) // slot 0 is idle even at saturation
	}
}

// zeroed returns n zero items, in the memory of items if that is large enough.
func zeroed[Item any](items []Item, n int) []Item {
	return append(items[:0], make([]Item, n)...)
}

// Advance simulates the slots up to end, which must lie within the spectrum's
// present block, and adds exactly those slots to the tally. After an error the
// network is of no more use.
func (n *Network) Advance(ctx context.Context, end int64, tally *Tally) error {
	n.view.ctx = ctx
	n.meter.open(tally, n.backlog, n.stretch.end)
	for n.stretch.end < end {
		start := n.stretch.end
		n.stretch = stretch{start, min(end, start+longestStretch)}
		n.resumePairs()
		if err := n.runStretch(ctx); err != nil {
			return err
		}
	}
	n.meter.close(tally, n.backlog, n.pairs, n.stretch.end)
	return ctx.Err()
}

// Finish ends the run, however far it got, and tells a selector that is a [Finisher].
func (n *Network) Finish() error {
	if finisher, ok := n.selector.(Finisher); ok {
		return finisher.Finish()
	}
	return nil
}

// resumePairs lets every pair go on with what the last stretch cut short.
func (n *Network) resumePairs() {
	for i := range n.pairs {
		switch p := &n.pairs[i]; p.status {
		case idle:
			n.rest(p, n.stretch.start)
		case transmitting:
			n.transmit(p, n.stretch.start)
		case collided:
			n.collide(p, n.stretch.start)
		}
	}
}

// picksPerPoll, divided by the channels, is how many picks may pass between
// looks at the context: a scheme may weigh every channel for every pick.
const picksPerPoll = 1 << 20

// runStretch is the slot loop.
func (n *Network) runStretch(ctx context.Context) error {
	shortcut := n.allowsShortcut()
	allMayPick := n.allMayPick()
	var nextPoll int64
	for slot := n.stretch.start; ; slot++ {
		if len(n.backlog) == 0 {
			slot = n.wheel.nextDue(slot, n.stretch.end)
		}
		if n.rules.departuresMatter {
			n.wakeAndVacate(slot)
		} else {
			n.wake(slot)
		}
		if slot == n.stretch.end {
			return nil
		}

		n.available.reach(slot)
		n.available.moveTo(slot)
		askers := len(n.backlog)
		if !allMayPick {
			askers = n.rendezvous(slot)
		}
		if askers == 0 || n.view.choices.isEmpty() {
			continue
		}

		requests := n.backlog[:askers:askers]
		n.view.slot = slot
		n.selector.Select(&n.view, requests)
		var settled int64
		if shortcut {
			settled = n.shortcut(requests, slot)
		}
		if settled == 0 {
			n.resolve(requests, slot)
		} else if settled > 1 {
			slot += settled - 1
		}

		if n.view.fault != nil {
			return n.view.fault
		}
		if n.meter.Picks >= nextPoll {
			if err := ctx.Err(); err != nil {
				return err
			}
			nextPoll = n.meter.Picks + int64(picksPerPoll/n.rules.channels)
		}
	}
}

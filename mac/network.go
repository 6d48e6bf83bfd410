package mac

import (
	"cmp"
	"context"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// A Network is all the pairs of one run. Time passes in stretches of slots, and
// within a stretch only the slots in which some pair has something to decide
// are visited.
type Network struct {
	// Observe, if set, is told what the pairs do. Events come out of order,
	// since a transmission's fate is settled when it starts.
	Observe func(Event)

	rules
	spectrum *radio.Spectrum
	selector Selector
	learner  Learner // nil if the selector does not learn
	view     View

	stream   random.Stream
	arrivals *random.Geometric // slots until a pair gets a packet; nil at saturation
	senders  *lottery          // who sends an RTS; nil if all do

	start, end int64 // of the stretch
	tally      Tally
	waits      [2]delayMeter // by the pair's handingOff
	packets    delayMeter
	pairs      []pair
	backlog    []Request
	early      []Request // proactive pairs in their last collided slot
	left       []int     // their channels, which are free from the next slot on
	claims     claims
	fault      error // what a scheme did wrong
	nextPoll   int64 // the picks at which to look at the context and the fault again
	wheel      wheel
}

// rules is a Config in the form that the slot loop reads.
type rules struct {
	scheme                           string
	channels                         int
	frames, frameSlots, sensingDelay int64

	exclusive, needsHop, contends, canClash, proactive bool
	// afterData is leaving if something happens when a pair leaves its channel.
	// Else it is idle, and the pair sleeps on until it is backlogged again.
	afterData status
	// alwaysMeet says that every backlogged pair may pick in every slot.
	alwaysMeet bool
	quick      bool // the shortcut applies
}

// NewNetwork returns idle pairs at slot 0. The config must be valid, as that of
// a resolved sim.Setting is.
func NewNetwork(config Config, spectrum *radio.Spectrum, seed random.Seed) *Network {
	source := spectrum.Source()
	channels := source.Channels()
	setup := Setup{config.Pairs, channels, config.Occupancy, make([]float64, channels)}
	for channel := range channels {
		setup.Arrival[channel] = source.Arrival(channel)
	}
	n := &Network{
		rules: rules{
			scheme: config.Scheme.Name, channels: channels,
			frames: int64(config.Frames), frameSlots: int64(config.FrameSlots), sensingDelay: int64(config.SensingDelay),
			exclusive: config.Occupancy == Exclusive,
			needsHop:  config.Rendezvous != Ideal,
			contends:  config.Rendezvous == Contend,
			canClash:  !config.Scheme.Coordinated || config.Occupancy == Exclusive,
			proactive: config.Scheme.Proactive,
		},
		spectrum: spectrum,
		selector: config.Scheme.New(setup),
		view: View{
			available: newAvailability(spectrum, channels),
			stream:    *seed.Split("scheme", 0).Stream(),
			dice:      newDice(seed.Split("dice", 0)),
		},
		stream:  *seed.Split("pairs", 0).Stream(),
		pairs:   make([]pair, config.Pairs),
		backlog: make([]Request, 0, config.Pairs),
		early:   make([]Request, 0, config.Pairs),
		left:    make([]int, 0, config.Pairs),
		claims:  newClaims(config.Pairs, channels),
	}
	n.waits[1].histogram, n.packets.histogram = &n.tally.HandoffDelays, &n.tally.PacketDelays
	n.learner, _ = n.selector.(Learner)
	if n.exclusive || n.proactive || n.learner != nil {
		n.afterData = leaving
	}
	if config.SUArrival < 1 {
		n.arrivals = random.NewGeometric(config.SUArrival)
	}
	if config.RTSProb < 1 {
		n.senders = newLottery(config.RTSProb, seed.Split("rts", 0))
	}
	for i := range n.pairs {
		n.pairs[i] = pair{id: int32(i), channel: NoChannel}
		n.awaitPacket(&n.pairs[i], 1) // slot 0 is idle even at saturation
	}
	return n
}

// Advance simulates the slots up to end, which must lie within the spectrum's
// present block, and adds exactly those slots to the tally. After an error the
// network is of no more use.
func (n *Network) Advance(ctx context.Context, end int64, tally *Tally) error {
	n.tally = *tally
	n.nextPoll = 0
	n.quick = n.allowsShortcut()
	n.alwaysMeet = n.senders == nil && !n.needsHop && !n.proactive && n.Observe == nil
	for _, r := range n.backlog { // these slots are counted, and will be again with the whole wait
		n.waits[r.pair.handingOff].sum -= n.end - r.pair.until
	}
	for n.end < end {
		n.start, n.end = n.end, min(end, n.end+longestStretch)
		n.openStretch()
		if err := n.runStretch(ctx); err != nil {
			return err
		}
	}
	n.settle()
	*tally = n.tally
	return ctx.Err()
}

// picksPerPoll, divided by the channels, is how many picks may pass between
// looks at the context: a scheme may weigh every channel for every pick.
const picksPerPoll = 1 << 20

// runStretch is the slot loop.
func (n *Network) runStretch(ctx context.Context) error {
	available := &n.view.available
	for slot := n.start; ; slot++ {
		if len(n.backlog) == 0 {
			slot = n.wheel.nextDue(slot, n.end)
		}
		if n.afterData == leaving {
			n.wakeAndVacate(slot)
		} else {
			for p := n.wheel.take(slot); p != nil; p = p.next {
				n.enqueue(p)
			}
		}
		if slot == n.end {
			return nil
		}

		available.reach(slot)
		available.moveTo(slot)
		askers := len(n.backlog)
		if !n.alwaysMeet {
			askers = n.rendezvous(slot)
		}
		if askers == 0 || available.first == 0 && !available.atLeast(1) {
			continue
		}
		requests := n.backlog[:askers:askers]
		n.selector.Select(&n.view, requests)
		if !n.quick || !n.shortcut(requests, slot) {
			n.resolve(requests, slot)
		}
		if n.tally.Picks >= n.nextPoll {
			if err := cmp.Or(n.fault, ctx.Err()); err != nil {
				return err
			}
			n.nextPoll = n.tally.Picks + int64(picksPerPoll/n.channels)
		}
	}
}

// openStretch lets every pair go on with what the last stretch cut short.
func (n *Network) openStretch() {
	for i := range n.pairs {
		switch p := &n.pairs[i]; p.status {
		case idle:
			n.rest(p, n.start)
		case transmitting:
			n.transmit(p, n.start)
		case collided:
			n.collide(p, n.start)
		}
	}
}

// settle brings the tally up to date.
func (n *Network) settle() {
	for _, r := range n.backlog {
		n.waits[r.pair.handingOff].sum += n.end - r.pair.until
	}
	for i := range n.pairs {
		p := &n.pairs[i]
		n.tally.Frames += p.delivered
		n.tally.PairFrames[i] += p.delivered
		p.delivered = 0
	}
	n.waits[0].drain(&n.tally.Accesses, &n.tally.AccessWait)
	n.waits[1].drain(&n.tally.Handoffs, &n.tally.HandoffWait)
	n.packets.drain(&n.tally.Packets, &n.tally.PacketTime)
}

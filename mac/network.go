package mac

import (
	"context"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// A Network is all the pairs of one run. Time passes in stretches of slots, and
// within a stretch only the slots in which some pair has something to decide
// are visited.
type Network struct {
	// Observe, if set, is told what the pairs do. Events come out of order,
	// since a frame's fate is settled when it starts.
	Observe func(Event)

	config   Config
	channels int
	spectrum *radio.Spectrum
	selector Selector
	learner  Learner // nil if the selector does not learn
	view     View

	stream   random.Stream
	arrivals *random.Geometric // slots until a pair gets a packet; nil at saturation
	rtsGaps  *random.Geometric // backlogged pairs until one sends its RTS; nil if all do
	rtsSkip  int64             // backlogged pairs that stay silent before the next RTS

	exclusive, needsHop, contends, canClash bool

	start, end int64 // of the stretch
	tally      Tally
	pairs      []pair
	backlog    []Request
	leaving    []Request // proactive pairs in their last collided slot
	inUse      []uint64  // a bit for each channel that carries data, under Exclusive
	takers     []int64   // for each channel: the slot of its latest picks, above their count
	wheel      wheel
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
		config:    config,
		channels:  channels,
		spectrum:  spectrum,
		selector:  config.Scheme.New(setup),
		view:      View{available: newChannelSet(channels), stream: *seed.Split("scheme", 0).Stream(), spectrum: spectrum},
		stream:    *seed.Split("pairs", 0).Stream(),
		exclusive: config.Occupancy == Exclusive,
		needsHop:  config.Rendezvous != Ideal,
		contends:  config.Rendezvous == Contend,
		canClash:  !config.Scheme.Coordinated || config.Occupancy == Exclusive,
		pairs:     make([]pair, config.Pairs),
		backlog:   make([]Request, 0, config.Pairs),
		leaving:   make([]Request, 0, config.Pairs),
		inUse:     make([]uint64, (channels+63)/64),
		takers:    make([]int64, channels),
	}
	n.learner, _ = n.selector.(Learner)
	n.wheel.next = make([]int32, config.Pairs)
	if config.SUArrival < 1 {
		n.arrivals = random.NewGeometric(config.SUArrival)
	}
	if config.RTSProb < 1 {
		n.rtsGaps = random.NewGeometric(config.RTSProb)
		n.rtsSkip = n.rtsGaps.Draw(&n.stream) - 1
	}
	for i := range n.pairs {
		n.pairs[i] = pair{id: int32(i), channel: NoChannel, until: 1 + n.idleSlots()}
	}
	return n
}

// Advance simulates the slots up to end, which must lie within the spectrum's
// present block, and adds exactly those slots to the tally. After an error the
// network is of no more use.
func (n *Network) Advance(ctx context.Context, end int64, tally *Tally) error {
	n.tally = *tally
	defer func() { *tally = n.tally }()
	for n.end < end {
		n.start, n.end = n.end, min(end, n.end+wheelSlots)
		if err := n.runStretch(ctx); err != nil {
			return err
		}
	}
	return nil
}

// picksPerPoll, divided by the channels, is how many picks may pass between
// looks at the context: a scheme may weigh every channel for every pick.
const picksPerPoll = 1 << 20

func (n *Network) runStretch(ctx context.Context) error {
	n.wheel.restart(int(n.end - n.start))
	for i := range n.pairs {
		n.resume(&n.pairs[i])
	}
	untilPoll := 0
	for due := 0; ; due = n.wheel.nextDue(due + 1) {
		slot := n.start + int64(due)
		for id := n.wheel.pop(due); id != nobody; id = n.wheel.pop(due) {
			n.wake(&n.pairs[id], slot)
		}
		if slot == n.end {
			break
		}
		if askers := n.rendezvous(slot); askers > 0 {
			if untilPoll -= askers; untilPoll < 0 {
				if untilPoll = picksPerPoll / n.channels; ctx.Err() != nil {
					break
				}
			}
			if err := n.selectChannels(slot, askers); err != nil {
				return err
			}
		}
		if len(n.backlog) > 0 {
			n.wheel.visit(due + 1)
		}
	}
	for _, r := range n.backlog {
		n.countWait(&n.pairs[r.pair], n.end)
	}
	return ctx.Err()
}

package mac

import (
	"cmp"
	"math/bits"
	"slices"

	"handoffsim/mac/internal/dice"
	"handoffsim/mac/internal/setbits"
)

// This file has the schemes in which each pair picks on its own, by a fixed rule.

// atRandom is the selector of the scheme random.
type atRandom struct{ forgetful }

// Select is the same as calling RandomAvailable for each request, but faster.
func (*atRandom) Select(view *View, requests []Request) {
	switch channels := view.choices.channels; {
	case len(requests) > 16 && 8*len(requests) > channels:
		deal(&view.dice, view.Available(), requests)
	case channels <= 16:
		available, count := setbits.List(uint16(view.choices.first))
		for i := range requests {
			view.dice.Prepare(count)
			requests[i].Channel = available.Nth(view.dice.Roll(count))
		}
	default:
		for i := range requests {
			requests[i].Channel = view.RandomAvailable()
		}
	}
}

// stayAfterCollision is the selector of the scheme stay. A pair waits for its
// channel unless it has just delivered a packet there, or clashed.
func stayAfterCollision(view *View, requests []Request) {
	for i := range requests {
		switch channel, outcome := requests[i].Last(); {
		case outcome == Delivered || outcome == Clashed:
			requests[i].Channel = view.RandomAvailable()
		case view.IsAvailable(channel):
			requests[i].Channel = channel
		}
	}
}

// greedy is the selector of the scheme greedy. It lists the channels by rising PU arrival probability.
type greedy []int

func newGreedy(setup Setup) Selector {
	order := make(greedy, setup.Channels)
	for channel := range order {
		order[channel] = channel
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(setup.Arrival[a], setup.Arrival[b]) })
	return order
}

func (greedy) isForgetful() {}

func (g greedy) Select(view *View, requests []Request) {
	best := g[slices.IndexFunc(g, view.IsAvailable)]
	for i := range requests {
		requests[i].Channel = best
	}
}

// deal gives each of many requests one of the channels at random.
func deal(d *dice.Dice, channels []int, requests []Request) {
	// This is the method of package dice, written out so that the random fraction stays in a register.
	rolls := 32 / bits.Len(uint(len(channels)-1)|1) // how many picks one fraction serves
	for len(requests) > 0 {
		fraction := d.Stream.Uint64()
		hand := requests[:min(rolls, len(requests))]
		for i := range hand {
			var digit uint64
			digit, fraction = bits.Mul64(fraction, uint64(len(channels)))
			hand[i].Channel = channels[digit]
		}
		requests = requests[len(hand):]
	}
}

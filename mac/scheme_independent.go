package mac

import (
	"cmp"
	"math/bits"
	"slices"

	"handoffsim/mac/internal/dice"
	"handoffsim/mac/internal/setbits"
)

// The schemes in which each pair picks on its own, by a fixed rule.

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

// greedy lists the channels from the best down.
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
	rolls := 32 / bits.Len(uint(len(channels)-1)|1) // from each fraction, which then stays in a register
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

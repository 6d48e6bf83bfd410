package mac

import (
	"cmp"
	"slices"
)

// The schemes in which each pair picks on its own, by a fixed rule.

type atRandom struct{ forgetful }

// Select is the same as calling RandomAvailable for each request, but faster.
func (*atRandom) Select(view *View, requests []Request) {
	switch channels := view.choices.channels; {
	case len(requests) > 16 && 8*len(requests) > channels:
		view.dice.deal(view.Available(), requests)
	case channels <= 16:
		available, count := listBits(uint16(view.choices.first))
		for i := range requests {
			view.dice.prepare(count)
			requests[i].Channel = available.nth(view.dice.roll(count))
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

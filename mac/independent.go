package mac

import (
	"cmp"
	"math/bits"
	"slices"
)

// The schemes in which each pair picks on its own, by a fixed rule.

type atRandom struct{}

func (*atRandom) Select(view *View, requests []Request) {
	if view.available.channels > 16 {
		for i := range requests {
			requests[i].Channel = view.RandomAvailable()
		}
		return
	}
	// The same, with the channels listed once and no call for each pair.
	channels, count := listBits(uint16(view.available.first))
	for ; len(requests) >= 8; requests = requests[8:] {
		// Eight rolls of up to 16 sides use up fresh dice, which then stay in a register.
		fraction := view.dice.stream.Uint64()
		for i := range 8 {
			var digit uint64
			digit, fraction = bits.Mul64(fraction, uint64(count))
			requests[i].Channel = channels.nth(int(digit))
		}
	}
	for i := range requests {
		view.dice.shake(count)
		requests[i].Channel = channels.nth(view.dice.roll(count))
	}
}

func stayAfterCollision(view *View, requests []Request) {
	for i := range requests {
		switch channel, outcome := requests[i].Last(); {
		case outcome != Collided:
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

func (g greedy) Select(view *View, requests []Request) {
	best := g[slices.IndexFunc(g, view.IsAvailable)]
	for i := range requests {
		requests[i].Channel = best
	}
}

package mac

import "slices"

// myopic is the policy of Zhao, Krishnamachari and Liu (arXiv:0712.0035). Each pair
// takes every channel for a two-state Markov chain, and picks the one that is most
// likely to be free.
type myopic struct {
	chains []chain
	pairs  []believer
	best   []int // room for the channels that tie
}

// A chain is what a pair knows of a channel's PU.
type chain struct {
	free   float64 // the share of slots in which the channel is free
	memory float64 // how much of a belief's distance from that share is left a slot later
}

// A believer is one pair's chance that each channel is free, in the slot of its last pick.
type believer struct {
	beliefs []float64
	slot    int64
}

func newMyopic(setup Setup) Selector {
	m := &myopic{best: make([]int, setup.Channels)}
	prior := make([]float64, setup.Channels)
	for channel, arrival := range setup.Arrival {
		flips := arrival + setup.Release[channel]
		prior[channel] = 0.5 // for a channel that never changes
		if flips > 0 {
			prior[channel] = setup.Release[channel] / flips
		}
		m.chains = append(m.chains, chain{free: prior[channel], memory: 1 - flips})
	}
	for beliefs := range slices.Chunk(slices.Repeat(prior, setup.Pairs), setup.Channels) {
		m.pairs = append(m.pairs, believer{beliefs: beliefs})
	}
	return m
}

func (m *myopic) Select(view *View, requests []Request) {
	for i := range requests {
		r := &requests[i]
		b := &m.pairs[r.Pair()]
		channel, outcome := r.Last()
		if channel != NoChannel {
			b.beliefs[channel] = float64(oneIf(outcome == Delivered || outcome == Clashed))
		}
		m.age(b.beliefs, view.Slot()-b.slot)
		b.slot = view.Slot()
		if outcome == Clashed {
			r.Channel = view.RandomAvailable()
		} else {
			r.Channel = m.likeliest(b.beliefs, view)
		}
	}
}

// age moves the beliefs so many slots on.
func (m *myopic) age(beliefs []float64, slots int64) {
	for channel, c := range m.chains {
		left := c.memory
		if slots != 1 {
			left = power(c.memory, slots)
		}
		beliefs[channel] = c.free + float64((beliefs[channel]-c.free)*left)
	}
}

// power returns x to the n, by squaring. Unlike math.Pow it gives the same bits on every processor.
func power(x float64, n int64) float64 {
	result := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result *= x
		}
		x *= x
	}
	return result
}

// likeliest returns the channel of the highest belief, at random among equals.
func (m *myopic) likeliest(beliefs []float64, view *View) int {
	highest := slices.Max(beliefs)
	ties := 0
	for channel, belief := range beliefs {
		m.best[ties] = channel
		ties += int(oneIf(belief == highest))
	}
	if ties == 1 {
		return m.best[0]
	}
	return m.best[view.Random().IntN(ties)]
}

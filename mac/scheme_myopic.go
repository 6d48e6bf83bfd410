package mac

import (
	"math"
	"slices"

	"handoffsim/mac/internal/markov"
	"handoffsim/stats/random"
)

// myopic is the policy of Zhao, Krishnamachari and Liu (arXiv:0712.0035). Each pair
// takes every channel for a two-state Markov chain, and picks the one that is most
// likely to be free. That probability is the pair's belief. The scheme whittle uses this type too.
type myopic struct {
	forgetful
	chains []markov.Chain
	pairs  []believer
	best   []int // scratch space for the channels that tie

	links     [][]float64
	byWhittle bool
	merits    []float64 // scratch space for weigh; nil if the pairs pick by their beliefs alone
}

// A believer holds one pair's belief that each channel is free, as of the slot of its last pick.
type believer struct {
	beliefs []float64
	slot    int64
}

func newMyopic(setup Setup) Selector { return newByBelief(setup, false) }

func newByBelief(setup Setup, byWhittle bool) Selector {
	m := &myopic{best: make([]int, setup.Channels), links: setup.links, byWhittle: byWhittle}
	if byWhittle || setup.LosesFrames() {
		m.merits = make([]float64, setup.Channels)
	}
	prior := make([]float64, setup.Channels)
	for channel, arrival := range setup.Arrival {
		prior[channel] = setup.freeShare(channel)
		m.chains = append(m.chains, markov.Chain{Free: prior[channel], Memory: 1 - (arrival + setup.Release[channel])})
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
			b.beliefs[channel] = float64(foundFree.count(outcome))
		}
		m.age(b.beliefs, view.Slot()-b.slot)
		b.slot = view.Slot()
		switch {
		case outcome == Clashed:
			r.Channel = view.RandomAvailable()
		case m.merits == nil:
			r.Channel = m.likeliest(b.beliefs, view)
		default:
			r.Channel = m.likeliest(m.weigh(b.beliefs, r.Pair()), view)
		}
	}
}

// age updates the beliefs for so many slots without news. Each drifts towards its channel's share of free slots.
func (m *myopic) age(beliefs []float64, slots int64) {
	for channel, c := range m.chains {
		left := c.Memory
		if slots != 1 {
			left = random.Power(c.Memory, slots)
		}
		beliefs[channel] = c.Free + float64((beliefs[channel]-c.Free)*left)
	}
}

// weigh returns the merit of each channel for a pair. That is its belief, or the
// belief's Whittle index, times the probability that the pair's frame is received there.
func (m *myopic) weigh(beliefs []float64, pair int) []float64 {
	for channel, belief := range beliefs {
		if m.byWhittle {
			belief = m.chains[channel].WhittleIndex(belief)
		}
		m.merits[channel] = belief * successOf(m.links, pair, channel)
	}
	if m.byWhittle {
		breakTiesByBelief(m.merits, beliefs)
	}
	return m.merits
}

// breakTiesByBelief replaces each of the highest merits by that channel's belief, and every other merit by −1.
// Whittle's index is flat over a range of beliefs, in which the higher belief is still the better pick.
func breakTiesByBelief(merits, beliefs []float64) {
	highest := slices.Max(merits)
	for channel, merit := range merits {
		merits[channel] = -1
		if merit == highest {
			merits[channel] = beliefs[channel]
		}
	}
}

// likeliest returns the channel of the highest belief, at random among equals.
func (m *myopic) likeliest(beliefs []float64, view *View) int {
	// Numbers that are not negative compare as their bits do, which is far faster than slices.Max.
	highestBits := int64(math.MinInt64)
	for _, belief := range beliefs {
		highestBits = max(highestBits, int64(math.Float64bits(belief)))
	}
	highest := math.Float64frombits(uint64(highestBits))
	ties := 0
	for channel, belief := range beliefs {
		m.best[ties] = channel
		ties += int(oneIf(belief >= highest))
	}
	if ties == 1 {
		return m.best[0]
	}
	return m.best[view.Random().IntN(ties)]
}

func newWhittle(setup Setup) Selector { return newByBelief(setup, true) }

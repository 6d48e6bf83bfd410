package mac

import (
	"math"
	"slices"

	"handoffsim/stats/random"
)

// An arm is what a pair has found on one channel. After k picks in all, its UCB
// index is mean + spread·√(2 ln k), which is infinite if it was never picked.
type arm struct {
	index       float64
	indexBefore float64 // at the pair's previous pick
	mean        float64 // frees / picks
	spread      float64 // 1 / √picks
	picks       float64
	frees       float64 // picks that were not blocked
	channel     int
}

// A bandit is one pair's ranking of the channels by their UCB index. The arms stay
// in the order of the last pick, which leaves little to sort for the next.
type bandit struct {
	arms  []arm // the highest index first
	place int   // in arms, of the channel that it picked last
	picks int64
}

// bandits are those of all pairs.
type bandits struct {
	pairs []bandit
	top   int // how many channels the pairs share out: one for each, or all

	// Saturated pairs have all made as many picks, and so share a logarithm.
	boostPicks int64
	boost      float64 // √(2 ln boostPicks)
}

func newBandits(setup Setup) bandits {
	untried := make([]arm, setup.Channels)
	for channel := range untried {
		untried[channel] = arm{index: math.Inf(1), mean: math.Inf(1), channel: channel}
	}
	all := bandits{top: min(setup.Pairs, setup.Channels)}
	for arms := range slices.Chunk(slices.Repeat(untried, setup.Pairs), setup.Channels) {
		all.pairs = append(all.pairs, bandit{arms: arms})
	}
	return all
}

// rank records how a pair's last pick fared, and sorts its arms for the next.
func (all *bandits) rank(b *bandit, last Outcome) {
	if b.picks == 0 {
		return
	}
	b.arms[b.place].record(last)
	if all.boostPicks != b.picks {
		all.boostPicks = b.picks
		all.boost = math.Sqrt(2 * random.Log(float64(b.picks)))
	}

	arms, boost := b.arms, all.boost
	above := math.Inf(1)
	for place := range arms {
		a := &arms[place]
		index := a.mean + float64(a.spread*boost)
		a.indexBefore = a.index
		a.index = index
		if index > above {
			b.promote(place)
			index = a.index
		}
		above = index
	}
}

func (a *arm) record(outcome Outcome) {
	a.picks++
	a.frees += float64(oneIf(outcome != Blocked))
	a.mean = a.frees / a.picks
	a.spread = math.Sqrt(1 / a.picks)
}

// promote moves an arm up past those with a lower index.
func (b *bandit) promote(place int) {
	for ; place > 0 && b.arms[place].index > b.arms[place-1].index; place-- {
		b.swap(place, place-1)
	}
}

func (b *bandit) swap(i, j int) {
	b.arms[i], b.arms[j] = b.arms[j], b.arms[i]
	switch b.place {
	case i:
		b.place = j
	case j:
		b.place = i
	}
}

// breakTies shuffles the arms that have the same index as the one at the place.
func (b *bandit) breakTies(place int, stream *random.Stream) {
	index := b.arms[place].index
	first, last := place, place
	for first > 0 && b.arms[first-1].index == index {
		first--
	}
	for last+1 < len(b.arms) && b.arms[last+1].index == index {
		last++
	}
	for ; last > first; last-- {
		b.swap(last, first+stream.IntN(last-first+1))
	}
}

// pick returns the channel of the arm at the place.
func (b *bandit) pick(place int) int {
	b.place = place
	b.picks++
	return b.arms[place].channel
}

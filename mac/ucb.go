package mac

import (
	"math"
	"slices"

	"handoffsim/stats/random"
)

// An arm is what a pair has found on one channel.
type arm struct {
	mean    float64 // frees / picks; infinite if it was never picked
	spread  float64 // 1 / √picks
	picks   int64
	frees   int64 // picks that were not blocked
	channel int
}

// index returns the arm's UCB index, given the pair's boost.
func (a *arm) index(boost float64) float64 { return a.mean + float64(a.spread*boost) }

// A bandit is one pair's ranking of the channels by their UCB index. The arms stay
// in the order of the last pick, which leaves little to sort for the next.
type bandit struct {
	arms  []arm // the highest index first
	place int   // in arms, of the channel that it picked last
	picks int64
	boost float64 // √(2 ln picks)

	// How things stood at its last pick. Only the picked arm has changed since.
	lastBoost float64
	lastIndex float64 // of the picked arm
}

// bandits are those of all pairs.
type bandits struct {
	pairs []bandit
	top   int // how many channels the pairs share out: one for each, or all

	boosts, spreads series
}

func newBandits(setup Setup) bandits {
	untried := make([]arm, setup.Channels)
	for channel := range untried {
		untried[channel] = arm{mean: math.Inf(1), channel: channel}
	}
	all := bandits{top: min(setup.Pairs, setup.Channels), boosts: boosts(), spreads: spreads()}
	for arms := range slices.Chunk(slices.Repeat(untried, setup.Pairs), setup.Channels) {
		all.pairs = append(all.pairs, bandit{arms: arms})
	}
	return all
}

// record takes in how the last pick of each asking pair fared.
func (all *bandits) record(requests []Request) {
	for i := range requests {
		b := &all.pairs[requests[i].Pair()]
		if b.picks == 0 {
			continue
		}
		a := &b.arms[b.place]
		b.lastBoost = b.boost
		b.lastIndex = a.index(b.boost)
		b.boost = all.boosts.at(b.picks)

		_, outcome := requests[i].Last()
		a.picks++
		a.frees += oneIf(outcome != Blocked)
		a.mean = float64(a.frees) / float64(a.picks)
		a.spread = all.spreads.at(a.picks)
	}
}

// rank sorts the arms, and shuffles those that have the same index as the one at the place.
func (b *bandit) rank(place int, stream *random.Stream) {
	arms, boost := b.arms, b.boost
	above := math.Inf(1)
	for i := range arms {
		index := arms[i].index(boost)
		if index >= above { // seldom, once every arm has been tried a few times
			b.sort(max(i, 1))
			b.breakTies(place, stream)
			return
		}
		above = index
	}
}

// sort is an insertion sort, which is fastest when little has changed. The places before from are in order.
func (b *bandit) sort(from int) {
	for next := from; next < len(b.arms); next++ {
		index := b.indexAt(next)
		for place := next; place > 0 && index > b.indexAt(place-1); place-- {
			b.swap(place, place-1)
		}
	}
}

func (b *bandit) indexAt(place int) float64 { return b.arms[place].index(b.boost) }

func (b *bandit) swap(i, j int) {
	b.arms[i], b.arms[j] = b.arms[j], b.arms[i]
	switch b.place {
	case i:
		b.place = j
	case j:
		b.place = i
	}
}

func (b *bandit) breakTies(place int, stream *random.Stream) {
	index := b.indexAt(place)
	first, last := place, place
	for first > 0 && b.indexAt(first-1) == index {
		first--
	}
	for last+1 < len(b.arms) && b.indexAt(last+1) == index {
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

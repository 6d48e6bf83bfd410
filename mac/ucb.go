package mac

import (
	"cmp"
	"math"
	"slices"

	"handoffsim/stats/random"
)

// An arm is what a pair has found on one channel. Its index is linear in the pair's boost.
type arm struct {
	base    float64 // for UCB, frees / picks; infinite if it was never picked
	slope   float64 // for UCB, 1 / √picks
	picks   int64
	frees   int64 // picks that count as a success
	channel int
}

func untried(channel int) arm { return arm{base: math.Inf(1), channel: channel} }

func (a *arm) index(boost float64) float64 { return a.base + float64(a.slope*boost) }

// A bandit is one pair's ranking of the channels by their index. The arms stay
// in the order of the last pick, which leaves little to sort for the next.
type bandit struct {
	arms  []arm // the highest index first
	place int   // in arms, of the channel that it picked last
	picks int64
	boost float64 // √(2 ln picks) for UCB, and ln picks for kl-UCB

	// How things stood at its last pick. Only the picked arm has changed since, unless reanchored.
	lastBoost float64
	lastIndex float64 // of the picked arm

	anchor      float64 // for kl-UCB
	reanchored  bool
	lastIndices []float64 // by channel, if reanchored
}

// lastIndexAt returns the index that an arm had at the last pick, if it is not the picked one.
func (b *bandit) lastIndexAt(place int) float64 {
	if b.reanchored {
		return b.lastIndices[b.arms[place].channel]
	}
	return b.arms[place].index(b.lastBoost)
}

const allPicks = math.MaxInt64

// bandits are those of all pairs.
type bandits struct {
	forgetful
	pairs  []bandit
	top    int // how many channels the pairs share out: one for each, or all
	kl     bool
	window int64 // how many of the last picks count

	boosts, spreads series
}

func newBandits(setup Setup, o settings) bandits {
	all := bandits{top: min(setup.Pairs, setup.Channels), kl: o.kl, window: cmp.Or(int64(o.window), allPicks)}
	if o.kl {
		all.boosts = logarithms()
	} else {
		all.boosts = boosts()
		all.spreads = spreads()
	}
	arms := make([]arm, setup.Channels)
	for channel := range arms {
		arms[channel] = untried(channel)
	}
	for arms := range slices.Chunk(slices.Repeat(arms, setup.Pairs), setup.Channels) {
		b := bandit{arms: arms}
		if o.kl {
			b.lastIndices = make([]float64, setup.Channels)
		}
		all.pairs = append(all.pairs, b)
	}
	return all
}

// record takes in whether the last pick of each asking pair was a success, which is any outcome in the set.
func (all *bandits) record(requests []Request, successes outcomeSet) {
	for i := range requests {
		b := &all.pairs[requests[i].Pair()]
		if b.picks == 0 {
			continue
		}
		a := &b.arms[b.place]
		b.lastBoost = b.boost
		b.lastIndex = a.index(b.boost)
		b.boost = all.boosts.at(min(b.picks, all.window))

		_, outcome := requests[i].Last()
		a.picks++
		a.frees += successes.count(outcome)
		if !all.kl {
			a.base = float64(a.frees) / float64(a.picks)
			a.slope = all.spreads.at(a.picks)
		}
	}
	for i := 0; all.kl && i < len(requests); i++ {
		if b := &all.pairs[requests[i].Pair()]; b.picks > 0 {
			b.updateKL()
		}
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
	arms, boost := b.arms, b.boost
	for next := from; next < len(arms); next++ {
		index := arms[next].index(boost)
		for place := next; place > 0 && index > arms[place-1].index(boost); place-- {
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

// Package ucb ranks the arms of a multi-armed bandit by their UCB or kl-UCB index.
package ucb

import (
	"cmp"
	"math"
	"slices"

	"handoffsim/stats/random"
)

// An arm is what a bandit has found on one channel. Its index is base + slope × the bandit's boost.
type arm struct {
	base    float64 // for UCB, frees / picks; infinite if it was never picked
	slope   float64 // for UCB, 1 / √picks
	picks   int64
	frees   int64 // picks that count as a success
	channel int
}

func untried(channel int) arm { return arm{base: math.Inf(1), channel: channel} }

func (a *arm) index(boost float64) float64 { return a.base + float64(a.slope*boost) }

// A Bandit is one player's ranking of the channels by their index. The arms stay
// in the order of the last pick, which leaves little to sort for the next.
type Bandit struct {
	arms  []arm // the highest index first
	Place int   // the position in arms of the channel that was picked last
	Picks int64
	boost float64 // √(2 ln picks) for UCB, and ln picks for kl-UCB

	// These are the boost and the picked arm's index as they were at the last pick.
	// The other arms' indices at that pick follow from lastBoost, unless reanchored is set.
	lastBoost float64
	LastIndex float64

	anchor      float64   // for kl-UCB, the value of ln picks at which the arms' tangents touch
	reanchored  bool      // the last call of Record moved the anchor, and so changed every arm
	lastIndices []float64 // by channel, the indices as they were before the anchor moved
}

// LastIndexAt returns the index that the arm at the place had at the last pick.
// For the arm that was picked, read LastIndex instead.
func (b *Bandit) LastIndexAt(place int) float64 {
	if b.reanchored {
		return b.lastIndices[b.arms[place].channel]
	}
	return b.arms[place].index(b.lastBoost)
}

// An IndexRule says how bandits work out their indices.
type IndexRule struct {
	kl              bool  // the index is kl-UCB, and else UCB
	window          int64 // how many of the last picks count
	boosts, spreads series
}

// NewIndexRule returns the rule of kl-UCB or UCB. With a window of 0, all picks count.
func NewIndexRule(kl bool, window int64) IndexRule {
	window = cmp.Or(window, math.MaxInt64)
	if kl {
		return IndexRule{kl: true, window: window, boosts: logarithms()}
	}
	return IndexRule{window: window, boosts: boosts(), spreads: spreads()}
}

// NewBandit returns a bandit that has tried none of its channels.
func (r *IndexRule) NewBandit(channels int) Bandit {
	b := Bandit{arms: make([]arm, channels)}
	for channel := range b.arms {
		b.arms[channel] = untried(channel)
	}
	if r.kl {
		b.lastIndices = make([]float64, channels)
	}
	return b
}

// Record updates the bandit with the result of its last pick: success is 1 or 0.
// Before the first pick it does nothing.
func (b *Bandit) Record(rule *IndexRule, success int64) {
	if b.Picks == 0 {
		return
	}
	a := &b.arms[b.Place]
	b.lastBoost = b.boost
	b.LastIndex = a.index(b.boost)
	b.boost = rule.boosts.at(min(b.Picks, rule.window))
	a.picks++
	a.frees += success
	if rule.kl {
		b.updateKL()
		return
	}
	a.setUCB(rule)
}

func (a *arm) setUCB(rule *IndexRule) {
	a.base = float64(a.frees) / float64(a.picks)
	a.slope = rule.spreads.at(a.picks)
}

// Forget undoes what Record did for an old pick, which has now left the window.
func (b *Bandit) Forget(rule *IndexRule, channel int, success int64) {
	a := &b.arms[slices.IndexFunc(b.arms, func(a arm) bool { return a.channel == channel })]
	a.picks--
	a.frees -= success
	switch {
	case a.picks == 0:
		*a = untried(channel)
	case rule.kl:
		a.setKL(b.anchor)
	default:
		a.setUCB(rule)
	}
}

// Rank sorts the arms, and shuffles those that have the same index as the one at the place.
func (b *Bandit) Rank(place int, stream *random.Stream) {
	arms, boost := b.arms, b.boost
	above := math.Inf(1)
	for i := range arms {
		index := arms[i].index(boost)
		if index >= above { // this is rare once every arm has been tried a few times
			b.sort(max(i, 1))
			b.breakTies(place, stream)
			return
		}
		above = index
	}
}

// sort is an insertion sort, which is fastest when little has changed. The places before from are in order.
func (b *Bandit) sort(from int) {
	arms, boost := b.arms, b.boost
	for next := from; next < len(arms); next++ {
		index := arms[next].index(boost)
		for place := next; place > 0 && index > arms[place-1].index(boost); place-- {
			b.swap(place, place-1)
		}
	}
}

func (b *Bandit) indexAt(place int) float64 { return b.arms[place].index(b.boost) }

func (b *Bandit) swap(i, j int) {
	b.arms[i], b.arms[j] = b.arms[j], b.arms[i]
	switch b.Place {
	case i:
		b.Place = j
	case j:
		b.Place = i
	}
}

func (b *Bandit) breakTies(place int, stream *random.Stream) {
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

// Pick returns the channel of the arm at the place.
func (b *Bandit) Pick(place int) int {
	b.Place = place
	b.Picks++
	return b.arms[place].channel
}

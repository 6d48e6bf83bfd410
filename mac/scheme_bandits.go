package mac

import (
	"cmp"

	"handoffsim/mac/internal/ucb"
)

// bandits is the state that the schemes with a UCB index have in common.
// Each pair is the player of one multi-armed bandit, whose arms are the channels.
type bandits struct {
	forgetful
	pairs []ucb.Bandit
	top   int // how many of the best channels the network's pairs share out: min(pairs, channels)
	index ucb.IndexRule
}

func newBandits(setup Setup, o settings) bandits {
	rivals := cmp.Or(setup.NetworkPairs, setup.Pairs) // a Setup that was written by hand may have only Pairs
	all := bandits{top: min(rivals, setup.Channels), index: ucb.NewIndexRule(o.kl, int64(o.window))}
	for range setup.Pairs {
		all.pairs = append(all.pairs, all.index.NewBandit(setup.Channels))
	}
	return all
}

// record tells the bandit of each asking pair how its last pick fared. The outcomes in successes count as a reward.
func (all *bandits) record(requests []Request, successes outcomeSet) {
	for i := range requests {
		_, outcome := requests[i].Last()
		all.pairs[requests[i].Pair()].Record(&all.index, successes.count(outcome))
	}
}

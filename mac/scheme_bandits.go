package mac

import "handoffsim/mac/internal/ucb"

// bandits is what the schemes with a UCB index share: a bandit for each pair, whose arms are the channels.
type bandits struct {
	forgetful
	pairs []ucb.Bandit
	top   int // how many channels the pairs share out: one for each, or all
	index ucb.IndexRule
}

func newBandits(setup Setup, o settings) bandits {
	all := bandits{top: min(setup.Pairs, setup.Channels), index: ucb.NewIndexRule(o.kl, int64(o.window))}
	for range setup.Pairs {
		all.pairs = append(all.pairs, all.index.NewBandit(setup.Channels))
	}
	return all
}

// record takes in whether the last pick of each asking pair was a success, which is any outcome in the set.
func (all *bandits) record(requests []Request, successes outcomeSet) {
	for i := range requests {
		_, outcome := requests[i].Last()
		all.pairs[requests[i].Pair()].Record(&all.index, successes.count(outcome))
	}
}

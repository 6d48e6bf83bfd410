package mac

import "fmt"

// The built-in schemes. The first three are the paper's.
var (
	Random = builtIn(Scheme{
		Name: "random", Summary: "each pair picks uniformly on its own; pairs that pick alike clash",
		New: func(Setup) Selector { return new(atRandom) }, IgnoresPUStatistics: true, traits: Traits{PicksUniformly: true},
	})
	Greedy = builtIn(Scheme{
		Name: "greedy", Summary: "lowest PU arrival probability, then lowest index; hands off without an RTS",
		New: newGreedy, Proactive: true, traits: Traits{PicksAlike: true},
	})
	Sequence = builtIn(Scheme{
		Name: "sequence", Summary: "pairs take random channels in a shared order, so their picks never clash",
		New: newSequence, Coordinated: true, IgnoresPUStatistics: true,
	})
	Stay = builtIn(Scheme{
		Name: "stay", Summary: "as random, but after a collision waits for the same channel",
		New: func(Setup) Selector { return SelectorFunc(stayAfterCollision) }, IgnoresPUStatistics: true,
	})
	Learned = builtIn(Scheme{
		Name: "learned", Summary: "each pair learns from its own frames and clashes, by Thompson sampling",
		New: newLearned, Check: limitRecords(10_000_000), IgnoresPUStatistics: true, traits: Traits{CanLearn: true},
	})
	Ranked = builtIn(Scheme{
		Name: "ranked", Summary: "as sequence, lowest PU arrival probability first",
		New: newRanked, Coordinated: true,
	})
	LongestIdle = builtIn(Scheme{
		Name: "longest-idle", Summary: "as sequence, the channel sensed free for longest first",
		New: newLongestIdle, Coordinated: true, Needs: SenseAll, IgnoresPUStatistics: true,
	})
	Genie = builtIn(Scheme{
		Name: "genie", Summary: "a yardstick that reads the future: the channel that will stay free longest first",
		New: newGenie, Coordinated: true, IgnoresPUStatistics: true, traits: Traits{ReadsFuture: true},
	})
	Myopic = builtIn(Scheme{
		Name: "myopic", Summary: "each pair picks the channel that its own picks say is most likely to be free",
		New: newMyopic, Needs: SensePicked, Check: limitRecords(10_000_000), traits: Traits{TracksBeliefs: true},
	})
	RhoRand = withOptions(Scheme{
		Name: "rho-rand", Summary: "each pair picks the channel at its own rank by UCB index; a clash redraws the rank",
		Needs: SensePicked, Check: limitRecords(3_000_000), IgnoresPUStatistics: true, traits: Traits{CanLearn: true},
	}, newRhoRand, indexOption)
	MCTopM = withOptions(Scheme{
		Name: "mctopm", Summary: "each pair settles on one of its best channels by UCB index, as in musical chairs",
		Needs: SensePicked, Check: limitRecords(3_000_000), IgnoresPUStatistics: true, traits: Traits{CanLearn: true, SeatsPairs: true},
	}, newMCTopM, indexOption)
	Predictive = withOptions(Scheme{
		Name: "predictive", Summary: "as sequence, the likeliest to stay free first; leaves between frames for a better one",
		Coordinated: true, Needs: SenseAll,
	}, newPredictive, marginOption, floorOption)
	Payoff = builtIn(Scheme{
		Name: "payoff", Summary: "weighs what a channel will deliver against the slots that it costs: takes, waits or leaves",
		New: newPayoff, Coordinated: true, Needs: SenseAll, Check: limitRecords(1_000_000),
	})
	Selfish = withOptions(Scheme{
		Name: "selfish", Summary: "each pair picks its top channel by UCB index, counting only delivered frames",
		Needs: SensePicked, Check: limitRecords(3_000_000), IgnoresPUStatistics: true, traits: Traits{CanLearn: true},
	}, newSelfish, indexOption, windowOption)
	Whittle = builtIn(Scheme{
		Name: "whittle", Summary: "as myopic, by Whittle's index of each belief",
		New: newWhittle, Needs: SensePicked, Check: limitRecords(10_000_000), traits: Traits{TracksBeliefs: true},
	})
	Matched = builtIn(Scheme{
		Name: "matched", Summary: "a yardstick: each pair always picks its channel of the best assignment",
		New: newMatched, Coordinated: true, Needs: SensePicked, Check: limitAssignment, traits: Traits{AssignsAllPairs: true},
	})
)

// Schemes returns the basic built-in schemes, which all work under the default
// rules. No later release adds to this list; [AllSchemes] has the newer ones.
func Schemes() []Scheme {
	return []Scheme{Random, Greedy, Sequence, Stay, Learned, Ranked, LongestIdle, Genie}
}

// AllSchemes returns every built-in scheme, including those that need [SensePicked].
func AllSchemes() []Scheme {
	return append(Schemes(), Myopic, RhoRand, MCTopM, Predictive, Selfish, Whittle, Matched, Payoff)
}

// limitRecords returns the check of a scheme that keeps a record for each pair and
// channel. The limits keep a run under about 200 MB.
func limitRecords(limit int64) func(pairs, channels int) error {
	return func(pairs, channels int) error {
		if int64(pairs)*int64(channels) > limit {
			return fmt.Errorf("it keeps a record for each pair and channel, and %d × %d is over its limit of %d",
				pairs, channels, limit)
		}
		return nil
	}
}

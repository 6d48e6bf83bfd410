package mac

import "slices"

// The built-in schemes. The first three are the paper's.
var (
	Random = Scheme{
		Name: "random", Summary: "each pair picks uniformly on its own; pairs that pick alike clash",
		New: func(Setup) Selector { return new(atRandom) },
	}
	Greedy = Scheme{
		Name: "greedy", Summary: "lowest PU arrival probability, then lowest index; hands off without an RTS",
		New: newGreedy, Proactive: true,
	}
	Sequence = Scheme{
		Name: "sequence", Summary: "pairs take random channels in a shared order, so they never clash",
		New: newSequence, Coordinated: true,
	}
	Stay = Scheme{
		Name: "stay", Summary: "as random, but after a collision waits for the same channel",
		New: func(Setup) Selector { return SelectorFunc(stayAfterCollision) },
	}
	Learned = Scheme{
		Name: "learned", Summary: "each pair learns from its own frames and clashes, by Thompson sampling",
		New: newLearned, Check: checkLearnedSize,
	}
	Ranked = Scheme{
		Name: "ranked", Summary: "as sequence, lowest PU arrival probability first",
		New: newRanked, Coordinated: true,
	}
	LongestIdle = Scheme{
		Name: "longest-idle", Summary: "as sequence, the channel sensed free for longest first",
		New: newLongestIdle, Coordinated: true,
	}
	Genie = Scheme{
		Name: "genie", Summary: "a yardstick that reads the future: the channel that will stay free longest first",
		New: newGenie, Coordinated: true, foresees: true,
	}
)

var builtIn = []Scheme{Random, Greedy, Sequence, Stay, Learned, Ranked, LongestIdle, Genie}

// Schemes returns the built-in schemes.
func Schemes() []Scheme { return slices.Clone(builtIn) }

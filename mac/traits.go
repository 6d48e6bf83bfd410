package mac

// Traits are what is known of a scheme's picks without running it. Warnings, notes and the
// analytic model go by them. See [Scheme.Traits].
type Traits struct {
	// BuiltIn says that the scheme is one of [AllSchemes], with any options, and under its own name.
	BuiltIn bool
	// CanLearn says that a pick can depend on all that has happened in the run.
	// It is true of every scheme that is not built in, since any of them can keep a memory.
	CanLearn bool
	// PicksUniformly says that each pair picks on its own, and each available channel is as likely.
	PicksUniformly bool
	// PicksAlike says that all pairs that pick in one slot pick the same channel.
	PicksAlike bool
	// SeatsPairs says that a pair which has won a channel keeps picking it through clashes.
	SeatsPairs bool
	// TracksBeliefs says that the scheme ages its beliefs by the Release of its [Setup].
	TracksBeliefs bool
	// ReadsFuture says that the scheme knows the PUs' future, and so senses every channel under any rule.
	ReadsFuture bool
	// AssignsAllPairs says that the scheme is given the best assignment of all the network's pairs to channels.
	AssignsAllPairs bool
	// Window is how many picks of each pair the scheme stores one by one.
	Window int
}

// Traits returns what is known of the scheme. A copy of a built-in scheme under another name or with a
// Digest may run any code, so it counts as the user's own. It is still a yardstick if the original is one.
func (s Scheme) Traits() Traits {
	name, options := SplitOptions(s.Name + s.Tuning)
	if !s.traits.BuiltIn || name != s.builtInName || s.Digest != "" {
		return Traits{CanLearn: true, ReadsFuture: s.traits.ReadsFuture, AssignsAllPairs: s.traits.AssignsAllPairs}
	}
	var given settings
	for _, o := range options {
		if o.Name == windowOption.Name {
			windowOption.set(&given, o.Value)
		}
	}
	traits := s.traits
	traits.Window = given.window
	return traits
}

// Yardstick reports whether the scheme knows what no radio could: genie reads the
// future, and matched is given the best assignment.
func (s Scheme) Yardstick() bool { return s.traits.ReadsFuture || s.traits.AssignsAllPairs }

// builtIn marks a scheme as built in, under the name that it has now.
func builtIn(scheme Scheme) Scheme {
	scheme.builtInName = scheme.Name
	scheme.traits.BuiltIn = true
	return scheme
}

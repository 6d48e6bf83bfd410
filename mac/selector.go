package mac

import "cmp"

// A Scheme is a named way of picking channels.
type Scheme struct {
	Name    string
	Summary string
	// New returns the selector of one run. Runs go on in parallel, so
	// selectors must share nothing that they change.
	New func(Setup) Selector
	// Coordinated says that the pairs agree on their picks, so that under
	// Shared occupancy several may be given one channel without a clash.
	Coordinated bool
	// Proactive says that both ends of a pair know the choice, so that it
	// also picks in its last collided slot, with no RTS.
	Proactive bool
	// IgnoresPUStatistics says that the scheme uses neither the Arrival and Release of its [Setup] nor
	// [View.StaysFree]. A comparison on a recording then need not warn that those are hindsight.
	IgnoresPUStatistics bool
	// Check, if set, refuses a network that is too large for the scheme.
	Check func(pairs, channels int) error
	// Needs, if set, is the only sensing rule under which the scheme makes sense.
	Needs Sensing
	// Digest, if set, identifies the scheme's code and data. Stored runs are
	// reused only for a scheme with the same name and digest.
	Digest string
	// Warning, if set, is a reason to distrust the scheme's numbers. Its results carry it.
	Warning string

	// Batch, if above 0, says that so many runs are played together, from run 0 on. A study
	// then takes the runs from its PlayBatch.
	Batch int

	// Label, if set, is what tables and plots call the scheme.
	Label string
	// With, if set, returns the scheme under the same name, with an option set to a value. It
	// refuses a bad value, and what it returns has a With too. See also [Scheme.Variant].
	With func(option, value string) (Scheme, error)
	// Options describes those that With takes.
	Options []Option
	// Tuning has the values of the options that Name leaves out, as in ":eps=0.1". A study that
	// varies options sets it, and so does the With of a built-in scheme.
	Tuning string

	traits      Traits
	builtInName string // the name under which the traits hold
}

// Title returns the scheme's label, or else its name.
func (s Scheme) Title() string { return cmp.Or(s.Label, s.Name) }

// A Selector picks channels during one run.
type Selector interface {
	// Select is called in each slot in which some pair may pick and some
	// channel is available. It sets the Channel of each request to an
	// available channel, or leaves it alone to make that pair wait. It may
	// reorder the requests, and must not keep them or the view.
	Select(view *View, requests []Request)
}

// SelectorFunc makes a [Selector] of a function.
type SelectorFunc func(view *View, requests []Request)

// Select calls f.
func (f SelectorFunc) Select(view *View, requests []Request) { f(view, requests) }

// A Learner is a [Selector] that is told of each clash or block at once, and of the
// fate of each frame when the pair leaves the channel.
type Learner interface {
	Selector
	Learn(pair, channel int, outcome Outcome)
}

// A Keeper is a [Selector] whose pairs may leave a channel before a PU returns.
type Keeper interface {
	Selector
	// Keep is called in the last slot of each delivered frame that is not the packet's last,
	// after any Select of that slot and with the same view. The request's Channel is the
	// pair's. If Keep returns false, the pair is backlogged from the next slot.
	Keep(view *View, request Request) bool
}

// A Reporter is a [Selector] that has numbers of its own at the end of a run. Report
// is called after any Finish, and each number becomes a metric.
type Reporter interface {
	Selector
	Report() map[string]float64
}

// A Finisher is a [Selector] that is told when its run has ended or is given up,
// so that it can release what it holds. An error fails the run.
type Finisher interface {
	Selector
	Finish() error
}

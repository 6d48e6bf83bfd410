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

	// Label, if set, is what tables and plots call the scheme.
	Label string
	// With, if set, returns the scheme under the same name, with an option set to a value.
	With func(option, value string) (Scheme, error)
	// Options describes those that With takes.
	Options []Option
	// Tuning has the values that a study which varies options has set, as in ":eps=0.1". Name leaves them out.
	Tuning string

	foresees  bool
	yardstick bool
}

// Yardstick reports whether the scheme knows what no radio could: genie reads the
// future, and matched is given the best assignment.
func (s Scheme) Yardstick() bool { return s.yardstick }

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

// An Outcome is how a pair fared on a channel.
type Outcome uint8

// The outcomes.
const (
	Delivered Outcome = iota // a frame got through
	Collided                 // a PU hit the frame, and the pair left the channel
	Clashed                  // another pair picked the channel in the same slot
	Blocked                  // under SensePicked, the channel turned out not to be available
	Lost                     // no PU hit the frame, but it was not received, and the pair left the channel
	Crowded                  // under FeedbackAlways, it was blocked, and another pair picked the channel too
)

var outcomeNames = [...]string{
	Delivered: "delivered", Collided: "collided", Clashed: "clashed", Blocked: "blocked", Lost: "lost", Crowded: "crowded",
}

// Name returns what Python schemes and the line protocol call the outcome.
func (o Outcome) Name() string { return outcomeNames[o] }

// An outcomeSet has a bit for each outcome. Asking it takes no branch, which the processor could not predict.
type outcomeSet uint64

const (
	wasDelivered outcomeSet = 1 << Delivered
	foundFree    outcomeSet = wasDelivered | 1<<Clashed | 1<<Lost // and stayed so
	notBlocked   outcomeSet = foundFree | 1<<Collided
	metAnother   outcomeSet = 1<<Clashed | 1<<Crowded
)

// count returns 1 if the outcome is in the set, and else 0.
func (s outcomeSet) count(o Outcome) int64 { return int64(s >> (o & 63) & 1) }

func (s outcomeSet) has(o Outcome) bool { return s.count(o) != 0 }

// NoChannel stands where there is no channel.
const NoChannel = -1

// A Request is one pair asking for a channel.
type Request struct {
	// Channel is the scheme's answer. It starts as NoChannel.
	Channel int

	pair *pair
}

// Pair returns the number of the pair that asks, from 0.
func (r *Request) Pair() int { return int(r.pair.id) }

// Last returns the channel that the pair last picked and how it fared there.
// Before its first pick that is NoChannel and Delivered.
func (r *Request) Last() (channel int, outcome Outcome) { return int(r.pair.channel), r.pair.outcome }

// LastSlot returns the slot of the pair's last pick. Before its first it means nothing.
func (r *Request) LastSlot() int64 { return r.pair.pickedIn }

package mac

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

// String returns the outcome's name.
func (o Outcome) String() string { return o.Name() }

// An outcomeSet has a bit for each outcome. Asking it takes no branch, which the processor could not predict.
type outcomeSet uint64

const (
	wasDelivered outcomeSet = 1 << Delivered
	foundFree    outcomeSet = wasDelivered | 1<<Clashed | 1<<Lost // no PU was there, or came
	notBlocked   outcomeSet = foundFree | 1<<Collided
	metAnother   outcomeSet = 1<<Clashed | 1<<Crowded
)

// count returns 1 if the outcome is in the set, and else 0.
func (s outcomeSet) count(o Outcome) int64 { return int64(s >> (o & 63) & 1) }

func (s outcomeSet) has(o Outcome) bool { return s.count(o) != 0 }

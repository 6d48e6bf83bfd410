package mac

// NoChannel stands where there is no channel.
const NoChannel = -1

// A Request is one pair asking for a channel.
type Request struct {
	// Channel is the scheme's answer. It starts as NoChannel.
	Channel int

	pair *pair
}

// Pair returns the number of the pair that asks. The pairs that a selector serves are numbered from 0.
func (r *Request) Pair() int { return r.pair.number() }

// Last returns the channel that the pair last picked and how it fared there.
// Before its first pick that is NoChannel and Delivered.
func (r *Request) Last() (channel int, outcome Outcome) { return int(r.pair.channel), r.pair.outcome }

// LastSlot returns the slot of the pair's last pick. Before its first it means nothing.
func (r *Request) LastSlot() int64 { return r.pair.pickedIn }

// TunedTo returns the channel that the pair last won, or NoChannel. Winning any other costs a switch.
func (r *Request) TunedTo() int { return int(r.pair.tunedTo) }

// IsHandoff reports whether the pair asks for a channel to go on with a packet, and not to start one.
// It is false when a [Keeper] is asked.
func (r *Request) IsHandoff() bool {
	return r.pair.purpose == forHandoff && r.pair.status == backlogged
}

// FramesLeft returns how many frames of the pair's packet are yet to be delivered.
func (r *Request) FramesLeft() int { return int(r.pair.framesLeft) }

// GaveUp reports whether the pair's previous packet was given up under MaxWait.
func (r *Request) GaveUp() bool { return r.pair.gaveUp }

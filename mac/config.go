package mac

import "handoffsim/radio"

// Occupancy says whether pairs keep off each other's channels.
type Occupancy string

// The occupancy rules.
const (
	Shared    Occupancy = "shared"    // only a PU makes a channel unavailable
	Exclusive Occupancy = "exclusive" // so does any pair's data
)

// Rendezvous says when an RTS/CTS exchange works.
type Rendezvous string

// The rendezvous rules.
const (
	Ideal   Rendezvous = "ideal"   // always
	Hop     Rendezvous = "hop"     // when the hop channel is available
	Contend Rendezvous = "contend" // as Hop, and only for a lone RTS

	NoRendezvous Rendezvous = "none" // there is no exchange: a pair sends in the slot in which it wins a channel
)

// Sensing says which channels a pair senses.
type Sensing string

// The sensing rules.
const (
	SenseAll    Sensing = "all"    // every channel, before it picks
	SensePicked Sensing = "picked" // only the one that it picks, so a pick can be blocked
)

// ClashFeedback says when a pair hears that another pair picked the same channel.
type ClashFeedback string

// The rules of clash feedback. They differ only under [SensePicked].
const (
	FeedbackIfFree ClashFeedback = "free"   // only if the channel is available
	FeedbackAlways ClashFeedback = "always" // also if the pick is blocked, whose outcome is then Crowded
)

// Config describes the pairs and their protocol.
type Config struct {
	Pairs        int
	SUArrival    float64 // probability that a pair without a packet gets one in a slot
	FrameSlots   int     // slots in a frame
	Frames       int     // frames in a packet
	SensingDelay int     // collided slots before a pair notices
	RTSProb      float64 // probability that a backlogged pair sends its RTS in a slot
	Scheme       Scheme
	Occupancy    Occupancy
	Rendezvous   Rendezvous
	Senses       Sensing // SenseAll if empty

	SwitchSlots   int           // slots that a pair waits after winning another channel than it last won
	Buffer        int           // packets that a pair can hold; 0 stands for 1
	ClashFeedback ClashFeedback // FeedbackIfFree if empty
	// Links is the probability that a frame which no PU hit is received: a row for each
	// pair, or one for all, with a value for each channel. If empty, all are received.
	Links [][]float64

	// FramesLaw, if radio.Geometric, gives each packet a number of frames of its own, with the mean Frames.
	FramesLaw radio.Law
	// MaxWait, if above 0, is the slots in which a backlogged pair must win a channel, or give its packet up.
	MaxWait int64

	// Groups set some of the pairs apart. Together they must have no more than Pairs.
	Groups []Group
}

// HopChannel returns where the common hopping sequence is in a slot.
func HopChannel(slot int64, channels int) int { return int(slot % int64(channels)) }

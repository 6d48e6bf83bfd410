// Package mac is what pairs of secondary users do: wait for packets, meet by
// RTS/CTS on a common hopping sequence, pick a channel, send frames, and hand
// off when a primary user returns.
//
// To try a way of picking channels, implement [Selector] and name it in a
// [Scheme]. [Network] is the pairs' state machine, which package sim drives.
package mac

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
}

// HopChannel returns where the common hopping sequence is in a slot.
func HopChannel(slot int64, channels int) int { return int(slot % int64(channels)) }

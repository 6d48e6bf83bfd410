package mac

import (
	"reflect"

	"handoffsim/stats"
)

// Counts are totals over pairs and slots.
type Counts struct {
	// Every pair spends every slot in one of these five.
	Transmitting int64 // data slots before a frame's first PU slot
	Collided     int64 // data slots from it on
	HandoffWait  int64 // backlogged slots of a handoff
	AccessWait   int64 // backlogged slots before a packet's first data slot
	Idle         int64

	Picks      int64
	Clashes    int64
	Handoffs   int64 // channels won by a handoff
	Accesses   int64 // channels won for a new packet
	Frames     int64 // delivered
	Packets    int64 // completed
	PacketTime int64 // the completed packets' delays, summed
	Switches   int64 // picks of another channel than the pair's previous pick
	Blocked    int64 // picks of a channel that turned out not to be available

	Full          int64 // pair-slots at whose end the pair has no room for a packet
	EarlyHandoffs int64 // channels left by choice, between two frames
	Switching     int64 // those of the backlogged slots that come after a win, because of SwitchSlots

	// The next four are 0 without MaxWait.
	Refused     int64 // packets given up before their first win
	Terminated  int64 // packets given up in a handoff
	AccessTime  int64 // the delays of the Accesses, summed; AccessWait also has the waits that were given up
	HandoffTime int64 // the delays of the Handoffs, summed; HandoffWait also has the waits that were given up
}

// FullWithoutQueue returns what Full is if Buffer is 1: a pair is then full whenever
// it is not idle, except in the last slot of a packet.
func (c *Counts) FullWithoutQueue() int64 {
	return c.Transmitting + c.Collided + c.HandoffWait + c.AccessWait - c.Packets - c.Refused - c.Terminated
}

// add adds other to the counts. It goes through the fields by reflection, so that it cannot miss a new one.
func (c *Counts) add(other *Counts) {
	sum, added := reflect.ValueOf(c).Elem(), reflect.ValueOf(other).Elem()
	for i := range sum.NumField() {
		sum.Field(i).SetInt(sum.Field(i).Int() + added.Field(i).Int())
	}
}

// A Tally is everything that a [Network] measures.
type Tally struct {
	Counts
	HandoffDelays stats.Histogram
	PacketDelays  stats.Histogram
	PairFrames    []int64 // delivered by each pair
	// Groups has a tally for each of [Config.AllGroups], if the config has Groups. They add up to this one.
	Groups []Tally
}

// NewTally returns an empty tally for a run of so many pairs and slots.
func NewTally(pairs int, slots int64) *Tally {
	return &Tally{
		HandoffDelays: stats.NewHistogram(slots),
		PacketDelays:  stats.NewHistogram(slots),
		PairFrames:    make([]int64, pairs),
	}
}

// Reset empties the tally for a run of so many pairs, in the memory that it has.
func (t *Tally) Reset(pairs int) {
	t.Counts = Counts{}
	t.HandoffDelays.Reset()
	t.PacketDelays.Reset()
	t.Groups = nil
	t.PairFrames = zeroed(t.PairFrames, pairs)
}

package sim

import (
	"context"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/stats"
)

// Counts are the totals of one run's measured slots.
type Counts struct {
	mac.Counts
	PUBusy     int64 // channel-slots that a PU holds
	Interfered int64 // those of them that carry SU data

	// The same as Transmitting and Frames, in the first Slots/2 slots.
	EarlyTransmitting, EarlyFrames int64
}

// since returns what was added to the counts after they stood at before.
func (c *Counts) since(before *Counts) Counts {
	return Counts{
		Counts: mac.Counts{
			Transmitting:  c.Transmitting - before.Transmitting,
			Collided:      c.Collided - before.Collided,
			HandoffWait:   c.HandoffWait - before.HandoffWait,
			AccessWait:    c.AccessWait - before.AccessWait,
			Idle:          c.Idle - before.Idle,
			Picks:         c.Picks - before.Picks,
			Clashes:       c.Clashes - before.Clashes,
			Handoffs:      c.Handoffs - before.Handoffs,
			Accesses:      c.Accesses - before.Accesses,
			Frames:        c.Frames - before.Frames,
			Packets:       c.Packets - before.Packets,
			PacketTime:    c.PacketTime - before.PacketTime,
			Switches:      c.Switches - before.Switches,
			Blocked:       c.Blocked - before.Blocked,
			Full:          c.Full - before.Full,
			EarlyHandoffs: c.EarlyHandoffs - before.EarlyHandoffs,
		},
		PUBusy:     c.PUBusy - before.PUBusy,
		Interfered: c.Interfered - before.Interfered,
	}
}

// Unknown stands for a count that a run lacks, because it was stored before there was such a count.
const Unknown = -1

// A Result is what one run measured.
type Result struct {
	Counts
	FrameSquares  float64 // the square of each pair's delivered frames, summed
	HandoffDelays stats.Histogram
	PacketDelays  stats.Histogram
	// Segments has the counts of each segment if the setting's OverTime is above 1.
	// They add up to the run's, except that they have no early counts.
	Segments []Counts
	// Own has the numbers of a scheme that is a [mac.Reporter].
	Own map[string]float64
}

// A Simulator makes the runs of one setting. It is safe for concurrent use.
type Simulator struct {
	// Progress, if set, is told now and then what share of the run is done.
	Progress func(share float64)

	setting     Setting
	config      mac.Config   // with the frames that are lost in its Links
	source      radio.Source // nil if each run has a recording of its own
	mayShortcut bool
}

// New returns a simulator, or says what is wrong with the setting.
func New(setting Setting) (*Simulator, error) {
	setting, err := setting.Resolve()
	if err != nil {
		return nil, err
	}
	s := &Simulator{setting: setting, config: setting.Config, source: setting.source()}
	s.config.Links = setting.links()
	s.mayShortcut = len(setting.unknownTo(shortcut)) == 0
	return s, nil
}

// Run simulates the run of that number, from 0. Its PU activity depends on the
// seed, the number and the PU parameters alone.
func (s *Simulator) Run(ctx context.Context, run int) (Result, error) {
	c, err := s.start(ctx, run)
	if err != nil {
		return Result{}, err
	}
	defer c.release()
	return c.measure(ctx)
}

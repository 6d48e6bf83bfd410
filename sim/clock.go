package sim

import (
	"cmp"
	"context"
	"sync"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/stats/random"
)

// A clock is one run under way. The network and the counts are always at the slot now.
//
// Each stop cuts the network's stretch, which changes the order in which pairs wake.
// So where a clock stops is part of what gives a seed its numbers.
type clock struct {
	*Simulator
	now, end int64
	spectrum radio.Spectrum
	network  mac.Network

	tally  mac.Tally
	counts Counts // since the start, and after the warm-up since its end
	// afterStep, if set, may look at the spectrum of the slots just simulated, and stop the run.
	afterStep func(from, to int64) error
}

// spareClocks lets a worker's next run use the memory of its last.
var spareClocks = sync.Pool{New: func() any { return new(clock) }}

func (s *Simulator) start(run int) *clock {
	c := spareClocks.Get().(*clock)
	c.reset(s, run)
	return c
}

// reset puts the clock at slot 0 of a run, whatever it did before.
func (c *clock) reset(s *Simulator, run int) {
	seed := random.Seed(s.setting.Seed).Split("run", run)
	c.Simulator = s
	c.now = 0
	c.end = s.setting.Warmup + s.setting.Slots
	c.afterStep = nil
	c.spectrum.Reset(s.source, s.setting.Sensing, seed, c.end)
	c.network.Reset(s.setting.Config, &c.spectrum, seed)
	c.resetCounts()
}

func (c *clock) release() { spareClocks.Put(c) }

func (c *clock) resetCounts() {
	c.tally.Reset(c.setting.Pairs)
	c.counts = Counts{}
}

// measure simulates the whole run.
func (c *clock) measure(ctx context.Context) (Result, error) {
	segments, err := c.runSegments(ctx)
	if err := cmp.Or(err, c.network.Finish()); err != nil {
		return Result{}, err
	}
	r := Result{
		Counts:        c.counts,
		HandoffDelays: c.tally.HandoffDelays.Clone(),
		PacketDelays:  c.tally.PacketDelays.Clone(),
		Segments:      segments,
	}
	for _, frames := range c.tally.PairFrames {
		r.FrameSquares += float64(float64(frames) * float64(frames)) // not fused with the addition
	}
	return r, nil
}

// runSegments returns the counts of each segment, or none if there is only one.
func (c *clock) runSegments(ctx context.Context) (segments []Counts, err error) {
	warmup := c.setting.Warmup
	if err := c.advance(ctx, warmup); err != nil {
		return nil, err
	}
	c.resetCounts()
	if c.setting.OverTime == 1 {
		return nil, c.advance(ctx, c.end)
	}
	segments = make([]Counts, c.setting.OverTime)
	for i := range segments {
		before := c.counts
		_, to := c.setting.Segment(i)
		if err := c.advance(ctx, warmup+to); err != nil {
			return nil, err
		}
		segments[i] = c.counts.since(&before)
	}
	return segments, nil
}

// advance simulates up to the slot until. It stops at the end of each block of the
// spectrum, and in the middle of the measured slots to take the early counts.
func (c *clock) advance(ctx context.Context, until int64) error {
	middle := c.setting.Warmup + c.setting.Slots/2
	for c.now < until {
		to := min(c.spectrum.Reach(c.now), until)
		if c.now < middle {
			to = min(to, middle)
		}
		if err := c.step(ctx, to); err != nil {
			return err
		}
		if c.now == middle {
			c.counts.EarlyTransmitting = c.counts.Transmitting
			c.counts.EarlyFrames = c.counts.Frames
		}
	}
	return nil
}

func (c *clock) step(ctx context.Context, to int64) error {
	from := c.now
	if err := c.network.Advance(ctx, to, &c.tally); err != nil {
		return err
	}
	c.now = to
	busy, interfered := c.spectrum.Count(from, to)
	c.counts.Counts = c.tally.Counts
	c.counts.PUBusy += busy
	c.counts.Interfered += interfered
	if c.Progress != nil {
		c.Progress(float64(to) / float64(c.end))
	}
	if c.afterStep != nil {
		return c.afterStep(from, to)
	}
	return nil
}

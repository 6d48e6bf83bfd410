package sim

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"handoffsim/mac"
	"handoffsim/radio"
)

// A clock is one run under way. It advances the network from stop to stop, and takes the counts at each.
//
// Each stop cuts the network's stretch, which changes the order in which pairs wake.
// So where a clock stops is part of what gives a seed its numbers.
type clock struct {
	*Simulator
	now, end int64
	spectrum radio.Spectrum
	network  mac.Network

	tally  mac.Tally
	whole  account
	groups []account // one for each of the tally's Groups
	// warmupFrames has the frames that each pair delivered in the warm-up. It is empty until a warm-up has ended.
	warmupFrames []int64
	// afterStop, if set, may look at the spectrum of the slots just simulated, and stop the run.
	afterStop func(from, to int64) error
}

// idleClocks lets a run use the memory of one that has ended.
var idleClocks = sync.Pool{New: func() any { return new(clock) }}

func (s *Simulator) start(ctx context.Context, run int) (*clock, error) {
	c := idleClocks.Get().(*clock)
	return c, c.reset(ctx, s, run)
}

// reset puts the clock at slot 0 of a run, whatever it did before.
func (c *clock) reset(ctx context.Context, s *Simulator, run int) error {
	config, source, err := s.prepare(ctx, run)
	if err != nil {
		return err
	}
	config.Scheme = s.withCompleteSetup(config.Scheme, run)
	config.Groups = slices.Clone(config.Groups)
	for i, g := range config.Groups {
		config.Groups[i].Scheme = s.withCompleteSetup(g.Scheme, run)
	}
	c.Simulator = s
	c.now = 0
	c.end = s.setting.Warmup + s.setting.Slots
	c.warmupFrames = c.warmupFrames[:0]
	c.afterStop = nil
	c.spectrum.Reset(source, s.setting.Sensing, s.setting.seedOf(run), c.end)
	c.network.Reset(config, &c.spectrum, s.setting.seedOf(run))
	c.network.MayShortcut = s.mayShortcut
	c.resetCounts()
	return nil
}

func (c *clock) release() { idleClocks.Put(c) }

func (c *clock) resetCounts() {
	c.tally.Reset(c.setting.Pairs)
	c.whole = account{}
	c.groups = nil
}

// measure simulates the whole run.
func (c *clock) measure(ctx context.Context) (Result, error) {
	var err error
	for c.now < c.end && err == nil {
		to := c.nextStop()
		err = c.network.Advance(ctx, to, &c.tally)
		if err == nil {
			err = c.stopAt(to)
		}
	}
	if err := cmp.Or(err, c.network.Finish()); err != nil {
		return Result{}, err
	}
	return c.result(), nil
}

func (c *clock) middle() int64 { return c.setting.Warmup + c.setting.Slots/2 }

func (c *clock) segmentEnd() int64 {
	_, to := c.setting.Segment(len(c.whole.segments))
	return c.setting.Warmup + to
}

// nextStop returns the end of the spectrum's block, of the warm-up or of the segment, or
// the middle of the measured slots, whichever comes first.
func (c *clock) nextStop() int64 {
	to := min(c.spectrum.Reach(c.now), c.segmentEnd())
	for _, stop := range []int64{c.setting.Warmup, c.middle()} {
		if c.now < stop {
			to = min(to, stop)
		}
	}
	return to
}

// stopAt takes the counts once the network has reached the slot.
func (c *clock) stopAt(to int64) error {
	from := c.now
	c.now = to
	at := stop{isMiddle: to == c.middle(), endsSegment: c.setting.OverTime > 1 && to == c.segmentEnd()}
	if c.groups == nil {
		c.groups = make([]account, len(c.tally.Groups))
	}
	for i := range c.groups {
		c.groups[i].update(&c.tally.Groups[i], at)
	}
	at.busy, at.interfered = c.spectrum.Count(from, to)
	c.whole.update(&c.tally, at)
	if to == c.setting.Warmup {
		c.warmupFrames = append(c.warmupFrames, c.tally.PairFrames...)
		c.resetCounts()
	}
	if c.Progress != nil {
		c.Progress(float64(to) / float64(c.end))
	}
	if c.afterStop != nil {
		return c.afterStop(from, to)
	}
	return nil
}

func (c *clock) result() Result {
	r := c.whole.result(&c.tally, c.network.Unfinished(c.setting.Warmup))
	r.Own = maps.Clone(c.network.Report())
	for i := range c.groups {
		r.Groups = append(r.Groups, c.groups[i].result(&c.tally.Groups[i], c.network.UnfinishedIn(i, c.setting.Warmup)))
	}
	return r
}

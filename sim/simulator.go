package sim

import (
	"context"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/stats"
	"handoffsim/stats/random"
)

// Counts are the totals of one run's measured slots.
type Counts struct {
	mac.Counts
	PUBusy     int64 // channel-slots that a PU holds
	Interfered int64 // those of them that carry SU data

	// The same as Transmitting and Frames, in the first Slots/2 slots.
	EarlyTransmitting, EarlyFrames int64
}

// Unknown stands for a count that a run lacks, because it was stored before there was such a count.
const Unknown = -1

// A Result is what one run measured.
type Result struct {
	Counts
	FrameSquares  float64 // the square of each pair's delivered frames, summed
	HandoffDelays stats.Histogram
	PacketDelays  stats.Histogram
}

// A Simulator makes the runs of one setting. It is safe for concurrent use.
type Simulator struct {
	// Progress, if set, is told now and then what share of the run is done.
	Progress func(share float64)

	setting Setting
	source  radio.Source
}

// New returns a simulator, or says what is wrong with the setting.
func New(setting Setting) (*Simulator, error) {
	setting, err := setting.Resolve()
	if err != nil {
		return nil, err
	}
	return &Simulator{setting: setting, source: setting.source()}, nil
}

// Run simulates the run of that number, from 0. Its PU activity depends on the
// seed, the number and the PU parameters alone.
func (s *Simulator) Run(ctx context.Context, run int) (Result, error) {
	return s.start(run).measure(ctx)
}

// A clock is one run under way.
type clock struct {
	*Simulator
	now, end int64
	spectrum *radio.Spectrum
	network  *mac.Network
	// afterStep, if set, may look at the spectrum of the slots just simulated, and stop the run.
	afterStep func(from, to int64) error
}

func (s *Simulator) start(run int) *clock {
	seed, end := random.Seed(s.setting.Seed).Split("run", run), s.setting.Warmup+s.setting.Slots
	spectrum := radio.NewSpectrum(s.source, s.setting.Sensing, seed, end)
	return &clock{Simulator: s, end: end, spectrum: spectrum, network: mac.NewNetwork(s.setting.Config, spectrum, seed)}
}

func (c *clock) measure(ctx context.Context) (Result, error) {
	var r Result
	warmup := c.setting.Warmup
	if err := c.advance(ctx, warmup, mac.NewTally(c.setting.Pairs, warmup), new(Counts)); err != nil {
		return Result{}, err
	}
	tally := mac.NewTally(c.setting.Pairs, c.end)
	if err := c.advance(ctx, warmup+c.setting.Slots/2, tally, &r.Counts); err != nil {
		return Result{}, err
	}
	r.EarlyTransmitting, r.EarlyFrames = tally.Transmitting, tally.Frames
	if err := c.advance(ctx, c.end, tally, &r.Counts); err != nil {
		return Result{}, err
	}
	r.Counts.Counts, r.HandoffDelays, r.PacketDelays = tally.Counts, tally.HandoffDelays, tally.PacketDelays
	for _, frames := range tally.PairFrames {
		r.FrameSquares += float64(float64(frames) * float64(frames)) // not fused with the addition
	}
	return r, nil
}

// advance simulates up to the slot until, a block of the spectrum at a time.
func (c *clock) advance(ctx context.Context, until int64, tally *mac.Tally, counts *Counts) error {
	for c.now < until {
		from, to := c.now, min(c.spectrum.Reach(c.now), until)
		if err := c.network.Advance(ctx, to, tally); err != nil {
			return err
		}
		busy, interfered := c.spectrum.Count(from, to)
		counts.PUBusy += busy
		counts.Interfered += interfered
		if c.now = to; c.Progress != nil {
			c.Progress(float64(to) / float64(c.end))
		}
		if c.afterStep != nil {
			if err := c.afterStep(from, to); err != nil {
				return err
			}
		}
	}
	return nil
}

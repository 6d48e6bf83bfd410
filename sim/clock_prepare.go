package sim

import (
	"context"
	"fmt"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/stats/random"
)

// This file prepares what differs from run to run: the recording, the order of the channels and the setup of the scheme.

func (s *Setting) seedOf(run int) random.Seed { return random.Seed(s.Seed).Split("run", run) }

// prepare returns the pairs and the PU activity of a run.
func (s *Simulator) prepare(ctx context.Context, run int) (config mac.Config, source radio.Source, err error) {
	config, source = s.config, s.source
	if s.setting.Trace.IsFixed() {
		source = s.setting.Trace.replay(run)
	} else if source == nil {
		source, err = s.record(ctx, run)
	}
	if err != nil || !s.setting.ShuffleChannels {
		return config, source, err
	}
	order := shuffled(s.setting.Channels, s.setting.seedOf(run).Split("shuffle", 0).Stream())
	config.Links = nil
	for _, row := range s.config.Links {
		renumbered := make([]float64, len(row))
		for channel := range renumbered {
			renumbered[channel] = row[order[channel]]
		}
		config.Links = append(config.Links, renumbered)
	}
	return config, radio.Renumber(source, order), nil
}

func shuffled(n int, stream *random.Stream) []int {
	order := make([]int, n)
	for i := range order {
		j := stream.IntN(i + 1)
		order[i] = order[j]
		order[j] = i
	}
	return order
}

// RecordingSeed returns the seed that a recording's ForRun gets for a run. It has 31 bits,
// which the generators of every language accept.
func (s *Setting) RecordingSeed(run int) uint64 {
	return uint64(s.seedOf(run).Split("recording", 0)) >> 33
}

// RecordingSlots returns the slots that a recording's ForRun is asked for.
func (s *Setting) RecordingSlots() int64 { return int64(s.Trace.Options.FitSlots) + s.Warmup + s.Slots }

// record asks the recording's ForRun for the PU activity of one run.
func (s *Simulator) record(ctx context.Context, run int) (radio.Source, error) {
	t, slots := s.setting.Trace, s.setting.RecordingSlots()
	made, err := t.Recording.ForRun(ctx, s.setting.RecordingSeed(run), slots)
	if err != nil {
		return nil, err
	}
	if len(made.Names) != s.setting.Channels {
		return nil, fmt.Errorf("the recording of this run has %d channels, but that of the first has %d",
			len(made.Names), s.setting.Channels)
	}
	t.Recording = made
	if t.Start == nil && int64(made.Slots) == slots {
		t.Start = new(int64(0))
	}
	if t.Options.FitSlots >= made.Slots {
		return nil, t.check()
	}
	return t.replay(run), nil
}

// Setup returns what the studied scheme is told before the run of that number.
func (s *Simulator) Setup(ctx context.Context, run int) (mac.Setup, error) {
	config, source, err := s.prepare(ctx, run)
	if err != nil {
		return mac.Setup{}, err
	}
	return s.complete(mac.NewSetup(config, source, s.setting.seedOf(run)), run), nil
}

// withCompleteSetup returns the scheme with a New that first fills in what only this package knows of the setup.
func (s *Simulator) withCompleteSetup(scheme mac.Scheme, run int) mac.Scheme {
	newSelector := scheme.New
	scheme.New = func(setup mac.Setup) mac.Selector { return newSelector(s.complete(setup, run)) }
	return scheme
}

func (s *Simulator) complete(setup mac.Setup, run int) mac.Setup {
	setup.Slots = s.setting.Slots
	setup.Warmup = s.setting.Warmup
	setup.Run = run
	setup.FalseAlarm = s.setting.FalseAlarm
	setup.MissedDetection = s.setting.MissedDetection
	if !s.setting.modelsPUs() {
		return setup
	}
	for i, b := range s.setting.bands() {
		if i == 0 {
			setup.PULaw, setup.PUBusyLaw = b.Law, b.busyPeriods()
		} else if b.Law != setup.PULaw || b.busyPeriods() != setup.PUBusyLaw {
			setup.PULaw, setup.PUBusyLaw = "", ""
		}
		setup.PUQueue = setup.PUQueue || *b.queue
	}
	return setup
}

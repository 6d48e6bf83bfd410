// Package sim is the clock: it simulates one run of one [Setting] and returns
// its counts. It starts no goroutine, opens no file and prints nothing; package
// experiments repeats runs and turns counts into estimates.
//
// The files param*.go declare, parse and check the parameters. The file replay.go decides which slots
// of a recording a run gets. The files clock*.go run a setting.
package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/radio/trace"
)

// A Setting is a value for every parameter. Start from [Default]; [Params] gives
// the meaning and range of each.
type Setting struct {
	// The pairs and their protocol. A SensingDelay of 0 stands for FrameSlots.
	// If there are Groups and each has a size, a Pairs of 0 stands for the sum of those.
	mac.Config
	radio.Sensing

	Channels  int
	PUArrival float64
	PULength  float64
	PULaw     radio.Law
	PUShape   float64
	PURelease float64   // if above 0, it takes the place of PULength
	PUBusyLaw radio.Law // if empty, PULaw
	PUQueue   bool

	FrameSuccess    *float64 // nil stands for 1
	ShuffleChannels bool
	// SchemeOptions has the values of the options that a study varies, which Scheme has been given if it has them.
	SchemeOptions map[string]string

	// At most one of these three replaces the identical channels above.
	Bands  []radio.Band // a Channels, Length, Law or Shape left zero, or an Arrival of [Inherit], is taken from above
	Trace  Trace
	Source radio.Source // PU activity of your own

	// Slots is the number of measured slots in a run. With a recording, 0 stands for all its
	// replayed slots, and under Trace.Split for those of a part that follow the warm-up.
	Slots  int64
	Warmup int64
	Runs   int // under Trace.Split, 0 stands for one run of each part
	Seed   uint64

	OverTime int // segments into which the measured slots are cut; 0 stands for 1

	Case string // the name of the setting among the cases of a study; it has no effect on a run

	bandExtras []bandExtras // what a radio.Band cannot hold, for the first of the Bands; only the parameter band sets it
	variedKeys []string     // the parameters NAME.KEY that have been set
}

// Default returns the setting in which every parameter has its default.
//
// The command changes some defaults when another parameter is given, and a Go program must do that itself:
//
//   - With a recording, set Slots to 0, which replays its length.
//   - With Groups that each have a size, set Pairs to 0, which takes their sum.
//   - With OverTime, set Warmup to 0, so that the first segment shows the start of the run.
//   - With Trace.Split, set Runs, Slots and Warmup to 0, which replays each part whole.
func Default() Setting {
	var s Setting
	for _, p := range params {
		if p.Default != "" {
			if err := p.Set(&s, p.Default); err != nil {
				panic(err)
			}
		}
	}
	return s
}

// Resolve checks the setting, and returns it with the values that follow from
// others filled in: the sensing delay, and what bands, links, groups or a recording decide.
func (s Setting) Resolve() (Setting, error) {
	if err := s.resolveSpectrum(); err != nil {
		return s, err
	}
	if err := s.resolveLinks(); err != nil {
		return s, err
	}
	if err := s.resolveGroups(); err != nil {
		return s, err
	}
	s.Buffer = cmp.Or(s.Buffer, 1)
	s.ClashFeedback = cmp.Or(s.ClashFeedback, mac.FeedbackIfFree)
	s.SensingDelay = cmp.Or(s.SensingDelay, s.FrameSlots)
	s.Senses = cmp.Or(s.Senses, mac.SenseAll)
	s.FramesLaw = cmp.Or(s.FramesLaw, radio.Fixed)
	s.OverTime = cmp.Or(s.OverTime, 1)
	s.Trace.Options.Layout = cmp.Or(s.Trace.Options.Layout, trace.Auto)
	for i := range params {
		if p := &params[i]; !p.field.valid(&s) {
			return s, p.refuse(p.field.text(&s))
		}
	}
	if s.SensingDelay > s.FrameSlots {
		return s, fmt.Errorf("sensing-delay: %d is not allowed; use a whole number from 1 to frame-slots, which is %d",
			s.SensingDelay, s.FrameSlots)
	}
	if int64(s.OverTime) > s.Slots {
		return s, fmt.Errorf("over-time: %d segments do not fit into %d slots; use fewer segments or more slots",
			s.OverTime, s.Slots)
	}
	if int64(s.Pairs)*int64(s.Buffer) > maxBuffered {
		return s, fmt.Errorf("buffer: pairs × buffer is %d × %d, over the limit of %d packets",
			s.Pairs, s.Buffer, maxBuffered)
	}
	return s, cmp.Or(s.checkQueues(), s.checkSchemes())
}

// checkScheme checks a scheme that serves so many of the setting's pairs.
func (s *Setting) checkScheme(scheme *mac.Scheme, pairs int) error {
	name, needs := scheme.Name, scheme.Needs
	switch {
	case name == "" || scheme.New == nil:
		return fmt.Errorf("scheme %q needs both a Name and a New function", name)
	case needs == mac.SensePicked && s.Senses != needs:
		return fmt.Errorf("scheme %s: it is for pairs that sense only the channel that they pick; "+
			"use --sensing picked, or another scheme", name)
	case needs == mac.SenseAll && s.Senses != needs:
		return fmt.Errorf("scheme %s: it needs to sense every channel; use --sensing all, or another scheme", name)
	case scheme.Traits().AssignsAllPairs && 0 < pairs && pairs < s.Pairs:
		return fmt.Errorf("scheme %s: it assigns channels to all pairs of a network, but here it serves %d of %d; "+
			"use another scheme, or let it serve every pair", name, pairs, s.Pairs)
	case scheme.Check == nil || pairs == 0:
		return nil
	}
	if err := scheme.Check(pairs, s.Channels); err != nil {
		return fmt.Errorf("scheme %s: %w", name, err)
	}
	return nil
}

// Segment returns the measured slots [from, to) of one of the OverTime segments, counted from 0.
func (s *Setting) Segment(i int) (from, to int64) {
	segments := int64(max(s.OverTime, 1))
	return s.Slots * int64(i) / segments, s.Slots * int64(i+1) / segments
}

func (s *Setting) resolveSpectrum() error {
	switch {
	case s.Source != nil && (s.replays() || len(s.Bands) > 0), s.replays() && len(s.Bands) > 0:
		return errors.New("band, trace and a source of your own exclude each other: give only one")
	case s.Source != nil:
		s.Channels = s.Source.Channels()
	case s.Trace.Recording != nil:
		return s.resolveRecording()
	case s.replays():
		return fmt.Errorf("trace: %s has not been read; set Trace.Recording", s.Trace.File)
	case len(s.Bands) > 0:
		return s.resolveBands()
	case len(s.Links) > 0:
		s.Channels = len(s.Links[0])
	}
	return nil
}

func (s *Setting) replays() bool { return s.Trace.Recording != nil || s.Trace.File != "" }

func (s *Setting) modelsPUs() bool { return s.Source == nil && !s.replays() }

// PaperSpectrum reports whether the spectrum is the paper's: identical
// memoryless channels, sensed without error.
func (s *Setting) PaperSpectrum() bool {
	differs := func(b band) bool {
		sameLength := b.release == s.PURelease && (b.release > 0 || b.Length == s.PULength)
		return b.Arrival != s.PUArrival || !sameLength || b.Law != s.PULaw || b.busyPeriods() != s.PULaw || *b.queue
	}
	sensesPerfectly := s.Sensing == radio.Sensing{}
	return s.modelsPUs() && sensesPerfectly && s.PULaw == radio.Geometric && !slices.ContainsFunc(s.bands(), differs)
}

// source returns the PU activity of a resolved setting, or nil if it replays a recording.
func (s *Setting) source() radio.Source {
	switch {
	case s.Source != nil:
		return s.Source
	case s.Trace.Recording == nil:
		var bands []radio.MarkovBand
		for _, b := range s.bands() {
			bands = append(bands, radio.MarkovBand{Band: b.Band, Release: b.release, BusyLaw: b.busyLaw, Queue: *b.queue})
		}
		return radio.NewMarkov(bands...)
	}
	return nil
}

package mac

import (
	"cmp"
	"slices"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// Setup is what a scheme knows before a run starts.
type Setup struct {
	// Pairs is how many pairs the selector serves. NetworkPairs also counts those of the groups that other selectors serve.
	Pairs, NetworkPairs int
	Group               []string // for each of the selector's pairs, the name of its group

	Channels  int
	Occupancy Occupancy
	Arrival   []float64 // for each channel, the probability that a busy slot follows a free one
	// Release is, for each channel, the probability that a free slot follows a busy one.
	// For a source that is no [radio.Releaser] it is 1 − Arrival, as if slots were independent.
	Release []float64
	Sensing Sensing
	Seed    uint64 // a seed of this run, for a scheme that brings a generator of its own

	FrameSlots, Frames int
	ClashFeedback      ClashFeedback

	// These are as in the [Config]. SUArrival and Frames are those of the selector's pairs, unless the pairs differ in them.
	SwitchSlots, SensingDelay, Buffer int
	Rendezvous                        Rendezvous
	RTSProb, SUArrival                float64
	FramesLaw                         radio.Law
	MaxWait                           int64

	// Package sim fills these in.
	FalseAlarm, MissedDetection float64
	PULaw, PUBusyLaw            radio.Law // of the free and the busy periods; empty for a recording, or if bands differ in them
	PUQueue                     bool      // the PUs of some channel queue
	Slots, Warmup               int64     // the measured slots, and those before them
	Run                         int       // from 0

	links [][]float64
}

// Success returns the probability that a frame of the pair on the channel is received, if no PU hits it.
func (s Setup) Success(pair, channel int) float64 { return successOf(s.links, pair, channel) }

// LosesFrames reports whether [Setup.Success] can be under 1.
func (s Setup) LosesFrames() bool { return len(s.links) > 0 }

// freeShare returns the share of slots in which the channel is free. It is a half for one that never changes.
func (s *Setup) freeShare(channel int) float64 {
	if flips := s.Arrival[channel] + s.Release[channel]; flips > 0 {
		return s.Release[channel] / flips
	}
	return 0.5
}

// NewSetup returns what the studied scheme is told before the run of that seed.
func NewSetup(config Config, source radio.Source, seed random.Seed) Setup {
	return newSetup(&config, source, seed, studiedGroups)
}

// studiedGroups stands for all the groups that name no scheme.
const studiedGroups = -1

// newSetup returns the setup of the selector that serves a group, given by its place in AllGroups, or the studiedGroups.
func newSetup(config *Config, source radio.Source, seed random.Seed, served int) Setup {
	channels := source.Channels()
	setup := Setup{
		NetworkPairs: config.Pairs,
		Channels:     channels,
		Occupancy:    config.Occupancy,
		Arrival:      make([]float64, channels),
		Release:      make([]float64, channels),
		Sensing:      cmp.Or(config.Senses, SenseAll),
		Seed:         uint64(seed.Split("own generator", 0)),

		FrameSlots:    config.FrameSlots,
		Frames:        config.Frames,
		ClashFeedback: cmp.Or(config.ClashFeedback, FeedbackIfFree),
		SwitchSlots:   config.SwitchSlots,
		SensingDelay:  config.SensingDelay,
		Buffer:        max(config.Buffer, 1),
		Rendezvous:    config.Rendezvous,
		RTSProb:       config.RTSProb,
		SUArrival:     config.SUArrival,
		FramesLaw:     cmp.Or(config.FramesLaw, radio.Fixed),
		MaxWait:       config.MaxWait,
	}
	setup.addPairs(config, served)
	releaser, knowsRelease := source.(radio.Releaser)
	for channel := range channels {
		setup.Arrival[channel] = source.Arrival(channel)
		setup.Release[channel] = 1 - setup.Arrival[channel]
		if knowsRelease {
			setup.Release[channel] = releaser.Release(channel)
		}
	}
	return setup
}

// addPairs fills in all that depends on which pairs the selector serves.
func (s *Setup) addPairs(config *Config, served int) {
	var arrivals []float64
	var frames []int
	first := 0
	for i, g := range config.AllGroups() {
		isServed := i == served || served == studiedGroups && g.Scheme.Name == ""
		if isServed && g.Pairs > 0 {
			s.Group = append(s.Group, slices.Repeat([]string{g.Name}, g.Pairs)...)
			arrivals = append(arrivals, *g.SUArrival)
			frames = append(frames, g.Frames)
			if len(config.Links) > 1 {
				s.links = append(s.links, config.Links[first:][:g.Pairs]...)
			}
		}
		first += g.Pairs
	}
	s.Pairs = len(s.Group)
	if len(config.Links) == 1 { // the one row is for all pairs
		s.links = config.Links
	}
	if len(slices.Compact(arrivals)) == 1 {
		s.SUArrival = arrivals[0]
	}
	if len(slices.Compact(frames)) == 1 {
		s.Frames = frames[0]
	}
}

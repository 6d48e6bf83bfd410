package mac

import (
	"cmp"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// Setup is what a scheme knows before a run starts.
type Setup struct {
	Pairs     int
	Channels  int
	Occupancy Occupancy
	Arrival   []float64 // for each channel, the probability that a busy slot follows a free one
	// Release is, for each channel, the probability that a free slot follows a busy one.
	// For a source that is no [radio.Releaser] it is 1 − Arrival, as if slots were independent.
	Release []float64
	Sensing Sensing
	Seed    uint64 // this run's, for a scheme that brings a generator of its own
}

// NewSetup returns what a scheme is told before the run of that seed.
func NewSetup(config Config, source radio.Source, seed random.Seed) Setup {
	channels := source.Channels()
	setup := Setup{
		Pairs:     config.Pairs,
		Channels:  channels,
		Occupancy: config.Occupancy,
		Arrival:   make([]float64, channels),
		Release:   make([]float64, channels),
		Sensing:   cmp.Or(config.Senses, SenseAll),
		Seed:      uint64(seed.Split("own generator", 0)),
	}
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

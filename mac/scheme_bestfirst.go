package mac

import "math"

func newRanked(setup Setup) Selector {
	return newBestFirst(setup, func(_ *View, channel int) float64 { return -setup.Arrival[channel] })
}

func newLongestIdle(setup Setup) Selector {
	return newBestFirst(setup, func(view *View, channel int) float64 { return float64(view.FreeFor(channel)) })
}

func newGenie(setup Setup) Selector {
	return newBestFirst(setup, func(view *View, channel int) float64 {
		firstDataSlot := view.slot + view.rules.handshake + view.rules.switchSlots
		return float64(view.choices.spectrum.Foresee(channel, firstDataSlot-1))
	})
}

// bestFirst hands out the channels of the highest merit, at random among equals.
type bestFirst struct {
	occupancy  Occupancy
	merit      func(view *View, channel int) float64
	floor      float64 // a channel of less merit is not handed out
	candidates candidates
}

func newBestFirst(setup Setup, merit func(*View, int) float64) *bestFirst {
	return &bestFirst{setup.Occupancy, merit, math.Inf(-1), make(candidates, 0, setup.Channels)}
}

func (b *bestFirst) Select(view *View, requests []Request) {
	channels := view.Available()
	b.candidates = b.candidates[:0]
	for _, channel := range channels {
		if merit := b.merit(view, channel); merit >= b.floor {
			b.candidates = append(b.candidates, candidate{merit, view.Random().Uint64(), channel})
		}
	}
	if len(b.candidates) == 0 {
		return
	}
	if len(requests) == 1 {
		channels[0] = b.candidates.best()
		handOut(channels[:1], requests, b.occupancy, &view.dice)
		return
	}
	b.candidates.order()
	channels = channels[:min(len(b.candidates), len(requests))]
	for i := range channels {
		channels[i] = b.candidates.takeBest()
	}
	handOut(channels, requests, b.occupancy, &view.dice)
}

type candidate struct {
	merit   float64
	lot     uint64 // a random number that breaks ties in merit
	channel int
}

func (c candidate) beats(other candidate) bool {
	return c.merit > other.merit || c.merit == other.merit && c.lot > other.lot
}

// candidates is a heap with the best on top. It is typed, since container/heap
// would make an interface call for every comparison in the slot loop.
type candidates []candidate

// best returns the best channel by a scan, so the candidates need not be a heap yet.
func (c candidates) best() (channel int) {
	best := c[0]
	for _, other := range c[1:] {
		if other.beats(best) {
			best = other
		}
	}
	return best.channel
}

// order arranges the candidates as a heap.
func (c candidates) order() {
	for i := len(c)/2 - 1; i >= 0; i-- {
		c.sink(i)
	}
}

func (c *candidates) takeBest() (channel int) {
	heap := *c
	channel = heap[0].channel
	last := len(heap) - 1
	heap[0] = heap[last]
	*c = heap[:last]
	c.sink(0)
	return channel
}

// sink moves the candidate at i down the heap until no child beats it.
func (c candidates) sink(i int) {
	for 2*i+1 < len(c) {
		child := 2*i + 1
		if child+1 < len(c) && c[child+1].beats(c[child]) {
			child++
		}
		if !c[child].beats(c[i]) {
			return
		}
		c[i], c[child] = c[child], c[i]
		i = child
	}
}

package trace

import (
	"sync"

	"handoffsim/radio"
	"handoffsim/stats/random"
)

// Replay returns the recording as a source that wraps around at its end. Each
// run starts at its own seeded slot.
func (r *Recording) Replay() radio.Source { return replay{r, seededStart} }

// ReplayFrom is like [Recording.Replay], but every run starts at the given slot.
func (r *Recording) ReplayFrom(slot int) radio.Source {
	return replay{r, (slot%r.Slots + r.Slots) % r.Slots}
}

// FittedToFirst returns the recording without its first slots, of which there must be fewer than
// it has. All its fits, and what its replay tells schemes, come from those slots alone.
func (r *Recording) FittedToFirst(slots int) *Recording {
	rest, _ := r.rests.LoadOrStore(slots, sync.OnceValue(func() *Recording { return r.split(slots) }))
	return rest.(func() *Recording)()
}

func (r *Recording) split(slots int) *Recording {
	first, rest := r.slice(0, slots), r.slice(slots, r.Slots)
	rest.fitsAreOfThePast = true
	rest.fitChannels(first, first.wholeFreePeriods)
	return rest
}

// slice returns the slots [from, to), without fits.
func (r *Recording) slice(from, to int) *Recording {
	channels := len(r.Names)
	part := &Recording{Slots: to - from, Names: r.Names, Threshold: r.Threshold, rests: new(sync.Map)}
	row := make([]uint64, (part.Slots+63)/64)
	part.words = make([]uint64, len(row)*channels)
	for channel := range channels {
		(&playhead{r, channel, from}).Fill(row)
		row[len(row)-1] &= ^uint64(0) >> (-part.Slots & 63)
		for i, slots := range row {
			part.words[i*channels+channel] = slots
		}
	}
	return part
}

const seededStart = -1

type replay struct {
	recording *Recording
	start     int
}

func (r replay) Channels() int { return len(r.recording.Names) }

func (r replay) Arrival(channel int) float64 { return r.recording.fits[channel].Arrival }

func (r replay) Release(channel int) float64 { return r.recording.releases[channel] }

func (r replay) FreeAtLeast(channel int, slots int64) float64 {
	periods := r.recording.periods[channel]()
	if len(periods.sorted) == 0 {
		return 1
	}
	return periods.atLeast(max(slots, 1), 0) / float64(len(periods.sorted))
}

// Forecast returns what package radio needs to predict the channel's free periods in the run of that seed.
// A prediction never counts the period that the run is in, and leftOutIn gives the length of that period.
func (r replay) Forecast(channel int, seed random.Seed) (leftOutIn func(slot int64) int64, staysFree func(age, slots, leftOut int64) float64) {
	periods := r.recording.periods[channel]()
	if r.recording.fitsAreOfThePast {
		return func(int64) int64 { return 0 }, periods.staysFree
	}
	start := int64(r.firstSlot(seed))
	return func(slot int64) int64 { return periods.lengthAt((start + slot) % int64(r.recording.Slots)) }, periods.staysFree
}

func (r replay) firstSlot(seed random.Seed) int {
	if r.start == seededStart {
		return seed.Split("trace start", 0).Stream().IntN(r.recording.Slots)
	}
	return r.start
}

func (r replay) Open(channel int, seed random.Seed) radio.Activity {
	return &playhead{r.recording, channel, r.firstSlot(seed)}
}

type playhead struct {
	recording     *Recording
	channel, slot int
}

func (p *playhead) Fill(words []uint64) {
	for i := range words {
		words[i] = 0
		for filled := 0; filled < 64; {
			// Bits past the recording's end are zero, so no mask is needed.
			words[i] |= p.recording.word(p.channel, p.slot/64) >> (p.slot % 64) << filled
			taken := min(64-filled, 64-p.slot%64, p.recording.Slots-p.slot)
			filled += taken
			p.slot += taken
			if p.slot == p.recording.Slots {
				p.slot = 0
			}
		}
	}
}

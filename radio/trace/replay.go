package trace

import (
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

const seededStart = -1

type replay struct {
	recording *Recording
	start     int
}

func (r replay) Channels() int { return len(r.recording.Names) }

func (r replay) Arrival(channel int) float64 { return r.recording.fits[channel].Arrival }

func (r replay) Release(channel int) float64 { return r.recording.releases[channel] }

func (r replay) Open(channel int, seed random.Seed) radio.Activity {
	start := r.start
	if start == seededStart {
		start = seed.Split("trace start", 0).Stream().IntN(r.recording.Slots)
	}
	return &playhead{r.recording, channel, start}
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

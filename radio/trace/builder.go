package trace

import (
	"fmt"
	"math"

	"handoffsim/radio/trace/internal/form"
)

// build turns a table into the bits of its recording.
func build(f *form.File, t form.Table) (*Recording, error) {
	r := new(Recording)
	b := builder{recording: r, threshold: 0.5}
	switch {
	case t.HoldsPowers():
		b.threshold = *f.Options.Threshold
		r.Threshold = new(b.threshold)
	case f.Options.ZeroIsBusy:
		b.inverted = 1
		f.Note("0 means busy")
	default:
		f.Note("1 means busy")
	}
	if err := t.EachSlot(f.Limited(b.add)); err != nil {
		return nil, refusal(f, err)
	}
	if f.Input.Cut {
		f.Warn("the gzip data is cut short, as when a capture is stopped; the complete lines before the cut have been read")
	}
	if f.Skipped.Count > 0 {
		f.Warn("lines that are not data, and are skipped: %d; the first is line %d", f.Skipped.Count, f.Skipped.First)
	}
	b.warnOfFailures(f)
	r.Names = f.Names
	r.finish()
	b.warnOfExtremes(f)
	r.Layout = f.Kind
	r.Notes = f.Notes
	r.Warnings = f.Warnings
	return r, nil
}

type builder struct {
	recording *Recording
	threshold float64
	inverted  uint64 // 1 if values above the threshold are free
	previous  []uint64
	failed    int
	negative  bool // some value was below 0, so the powers are plausibly in dB
}

func (b *builder) add(values []float64) {
	r := b.recording
	if r.Slots == 0 {
		b.previous = make([]uint64, len(values))
	}
	if r.Slots%64 == 0 {
		r.words = append(r.words, make([]uint64, len(values))...)
	}
	words := r.words[len(r.words)-len(values):][:len(values)]
	previous := b.previous[:len(values)]
	for channel, value := range values {
		var busy uint64
		if value > b.threshold {
			busy = 1
		}
		busy ^= b.inverted
		if math.IsNaN(value) {
			busy = previous[channel]
			b.failed++
		}
		b.negative = b.negative || value < 0
		previous[channel] = busy
		words[channel] |= busy << (r.Slots & 63)
	}
	r.Slots++
}

func (b *builder) warnOfFailures(f *form.File) {
	const effect = "each keeps its channel's previous state"
	switch {
	case f.Lost.Count > 0:
		f.Warn("lost rows: %d, the first in the sweep from line %d; failed readings, with those of the lost rows: %d; %s",
			f.Lost.Count, f.Lost.First, b.failed, effect)
	case b.failed > 0:
		f.Warn("failed readings (nan): %d; %s", b.failed, effect)
	}
}

func (b *builder) warnOfExtremes(f *form.File) {
	r := b.recording
	advice := "check the threshold"
	switch {
	case r.Threshold == nil:
		advice = fmt.Sprintf("if %d means busy, give --trace-busy %[1]d", b.inverted)
	case !b.negative:
		advice = "all powers are positive, so they may be linear power, or dBm without its sign; " +
			"convert them to dB, or check the threshold"
	}
	switch occupancy := r.Occupancy(); {
	case occupancy > 0.95:
		f.Warn("nearly everything is busy (%.1f%%): %s", 100*occupancy, advice)
	case occupancy < 0.005:
		f.Warn("nearly nothing is busy (%.2f%%): %s", 100*occupancy, advice)
	}
}

package trace

import "math"

// build turns a table into the bits of its recording.
func build(f *file, t table) (*Recording, error) {
	r := f.recording
	b := builder{recording: r, threshold: 0.5}
	switch {
	case t.holdsPowers():
		b.threshold = *f.options.Threshold
		r.Threshold = new(b.threshold)
	case f.options.ZeroIsBusy:
		b.inverted = 1
		r.note("0 means busy")
	default:
		r.note("1 means busy")
	}
	if err := t.eachSlot(f.limited(b.add)); err != nil {
		return nil, f.refusal(err)
	}
	if f.input.cut {
		r.warn("the gzip data is cut short, as when a capture is stopped; what is whole has been read")
	}
	b.warnOfFailures(f.lost)
	r.finish()
	b.warnOfExtremes()
	return r, nil
}

type builder struct {
	recording *Recording
	threshold float64
	inverted  uint64 // 1 if values above the threshold are free
	previous  []uint64
	failed    int
	negative  bool // whether any value is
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

// lostRows are those that a sweep log should have had.
type lostRows struct {
	count     int
	firstLine int // where the first sweep that lacks one starts
}

func (b *builder) warnOfFailures(lost lostRows) {
	const effect = "each keeps its channel's previous state"
	switch {
	case lost.count > 0:
		b.recording.warn("lost rows: %d, the first in the sweep from line %d; with them, failed readings: %d; %s",
			lost.count, lost.firstLine, b.failed, effect)
	case b.failed > 0:
		b.recording.warn("failed readings (nan): %d; %s", b.failed, effect)
	}
}

func (b *builder) warnOfExtremes() {
	r := b.recording
	advice := "check the threshold"
	switch {
	case r.Threshold == nil:
		advice = "check that trace-busy names the value that means busy"
	case !b.negative:
		advice = "all powers are positive, so they may be linear power, or dBm without its sign; " +
			"convert them to dB, or check the threshold"
	}
	switch occupancy := r.Occupancy(); {
	case occupancy > 0.95:
		r.warn("nearly everything is busy (%.1f%%): %s", 100*occupancy, advice)
	case occupancy < 0.005:
		r.warn("nearly nothing is busy (%.2f%%): %s", 100*occupancy, advice)
	}
}

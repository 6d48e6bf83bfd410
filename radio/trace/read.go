package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
)

// Options say how to read a recording. The zero value suits most files.
type Options struct {
	// ZeroIsBusy says that 0, not 1, means busy in a 0/1 matrix.
	ZeroIsBusy bool
	// Threshold is the power in dB above which a channel is busy. If nil, it
	// is the median power of all channels and slots plus 6 dB.
	Threshold *float64
	// ChannelWidth, in Hz, joins the bins of a sweep log into channels. If 0,
	// each bin is a channel.
	ChannelWidth float64
	// LowHz and HighHz keep only the bins of a sweep log that are centred
	// between them. If both are 0, all are kept.
	LowHz, HighHz float64
}

// Limits on a file, after decompression.
const (
	maxLineBytes = 16 << 20
	maxSlots     = 100_000_000
	maxCells     = 1_000_000_000 // slots × channels
)

// aboveMedian is the default threshold's distance from the noise floor, in dB.
const aboveMedian = 6

// ReadFile reads the recording in a file.
func ReadFile(ctx context.Context, path string, options Options) (*Recording, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	recording, err := Read(ctx, file, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return recording, nil
}

// Read reads a recording, plain or gzipped, keeping only a bit for each channel
// and slot. Powers without a threshold take two passes, so then the input must
// be able to seek.
func Read(ctx context.Context, input io.Reader, options Options) (*Recording, error) {
	recording := new(Recording)
	table, err := openTable(ctx, input, options, recording)
	if err != nil {
		return nil, err
	}
	b := builder{recording: recording, threshold: 0.5}
	switch {
	case !table.holdsPowers():
		if options.Threshold != nil {
			return nil, errors.New("threshold is for powers in dB, but this file holds 0s and 1s")
		}
		if options.ZeroIsBusy {
			b.inverted = 1
		}
		recording.note("%d means busy", 1-b.inverted)
	case options.ZeroIsBusy:
		return nil, errors.New("trace-busy is for 0/1 matrices, but this file holds powers: use threshold")
	case options.Threshold == nil:
		return readWithMedian(ctx, input, options, table)
	default:
		b.threshold = *options.Threshold
		recording.Threshold = new(b.threshold)
	}
	if err := table.eachSlot(limited(b.add)); err != nil {
		return nil, err
	}
	if b.failed > 0 {
		recording.warn("failed readings (nan): %d; each keeps its channel's previous state", b.failed)
	}
	recording.finish()
	return recording, nil
}

func readWithMedian(ctx context.Context, input io.Reader, options Options, firstPass table) (*Recording, error) {
	noSecondPass := errors.New("the default threshold needs a second pass, which a pipe does not allow: give a threshold")
	seeker, ok := input.(io.Seeker)
	if !ok {
		return nil, noSecondPass
	}
	if _, err := seeker.Seek(0, io.SeekCurrent); err != nil {
		return nil, noSecondPass
	}
	var powers medianFinder
	if err := firstPass.eachSlot(limited(powers.add)); err != nil {
		return nil, err
	}
	median := powers.median()
	if math.IsNaN(median) || math.IsInf(median, 0) {
		return nil, errors.New("most readings are -inf or all have failed, so there is no median power: give a threshold")
	}
	if _, err := seeker.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	options.Threshold = new(roundDecibels(median + aboveMedian))
	recording, err := Read(ctx, input, options)
	if err != nil {
		return nil, err
	}
	recording.note("the threshold is the median power, %s dB, plus %d dB", strconv.FormatFloat(median, 'g', 6, 64), aboveMedian)
	return recording, nil
}

// roundDecibels drops arithmetic noise, so that a power equal to the threshold is not above it.
func roundDecibels(power float64) float64 { return math.Round(power*1e9) / 1e9 }

// A table is a file whose layout is known.
type table interface {
	holdsPowers() bool
	// eachSlot passes on the values of one slot after another, at least one.
	eachSlot(take func(values []float64) error) error
}

func openTable(ctx context.Context, input io.Reader, options Options, recording *Recording) (table, error) {
	lines, err := openLines(ctx, input, recording)
	if err != nil {
		return nil, err
	}
	dialect := sniffDialect(lines.sample)
	sample := make([]row, len(lines.sample))
	for i, line := range lines.sample {
		sample[i] = row{line, dialect.split(line.text, nil)}
	}
	if stamps, ok := sniffSweepLog(sample); ok {
		return newSweepLog(lines, dialect, sample, stamps, options, recording), nil
	}
	m, err := newMatrix(lines, dialect, sample, options, recording)
	if err == nil && (options.ChannelWidth != 0 || options.HighHz != 0) {
		err = errors.New("channel-width and freq-range are for sweep logs, but this file is a matrix, with no frequencies")
	}
	return m, err
}

// limited refuses slots past the limits.
func limited(take func(values []float64)) func([]float64) error {
	slots := int64(0)
	return func(values []float64) error {
		if slots++; slots > maxSlots || slots*int64(len(values)) > maxCells {
			return fmt.Errorf("the recording is over the limit of %d slots, or %d slots × channels: cut it, or use channel-width or freq-range", maxSlots, maxCells)
		}
		take(values)
		return nil
	}
}

// A builder turns values into the bits of a recording.
type builder struct {
	recording *Recording
	threshold float64
	inverted  uint64 // 1 if values above the threshold are free
	previous  []uint64
	failed    int
}

func (b *builder) add(values []float64) {
	r := b.recording
	if r.Slots == 0 {
		b.previous = make([]uint64, len(values))
	}
	if r.Slots%64 == 0 {
		r.words = append(r.words, make([]uint64, len(values))...)
	}
	words, previous := r.words[len(r.words)-len(values):][:len(values)], b.previous[:len(values)]
	threshold, inverted, shift := b.threshold, b.inverted, r.Slots&63
	for channel, value := range values {
		var busy uint64
		if value > threshold {
			busy = 1
		}
		if busy ^= inverted; math.IsNaN(value) {
			busy = previous[channel]
			b.failed++
		}
		previous[channel] = busy
		words[channel] |= busy << shift
	}
	r.Slots++
}

package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
)

// Options say how to read a recording. The zero value suits most files.
type Options struct {
	// ZeroIsBusy says that 0, not 1, means busy in a file of 0s and 1s.
	ZeroIsBusy bool
	// Threshold is the power in dB above which a channel is busy. If nil, it
	// is the median power of all channels and slots plus 6 dB.
	Threshold *float64
	// ChannelWidth, in Hz, joins the bins of a file with frequencies into
	// channels. If 0, each bin is a channel.
	ChannelWidth float64
	// LowHz and HighHz keep only the bins that are centred between them. If
	// both are 0, all are kept.
	LowHz, HighHz float64
	// Layout says what a row of the file is. If empty, it is [Auto].
	Layout Layout
	// Columns lists those of a table or an array to keep, in that order, by name or by
	// number from 1, as in "ch3,ch1" or "2:9". If empty, all are kept.
	Columns string
	// FitSlots, if above 0, is how many slots at the start serve for every fit, of which
	// the default threshold is one. Package sim replays only the rest.
	FitSlots int
}

func (o Options) hasRange() bool { return o.LowHz != 0 || o.HighHz != 0 }

func (o Options) keeps(centre float64) bool {
	return !o.hasRange() || o.LowHz <= centre && centre <= o.HighHz
}

func (o Options) needsFrequencies() bool { return o.ChannelWidth != 0 || o.hasRange() }

// aboveMedian is the default threshold's distance from the noise floor, in dB.
const aboveMedian = 6

const otherWayIn = `Any file can be read by a record function. Adapt these lines, save them as mine.py, and give --trace mine.py:
import pandas
def record(seed, slots):  # a row for each slot, a column for each channel, and true for busy
    return pandas.read_csv(%q) > -60`

// An unreadable error is about a file's content, and no option mends it.
type unreadable struct{ error }

func (e unreadable) Unwrap() error { return e.error }

// refusal completes an error, which may be nil, that came up in reading the file.
func (f *file) refusal(err error) error {
	_, isOfTheDisk := errors.AsType[*fs.PathError](err)
	others := []error{nil, errTooLarge, errTooLargeToHold, errTooManyBins, errNoFrequencies, errColumns, context.Canceled}
	if isOfTheDisk || slices.ContainsFunc(others, func(other error) bool { return errors.Is(err, other) }) {
		return err
	}
	if f.doubt != "" {
		err = fmt.Errorf("%w (%s)", err, f.doubt)
	}
	return unreadable{err}
}

// ReadFile reads the recording in a file.
func ReadFile(ctx context.Context, path string, options Options) (*Recording, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	recording, err := Read(ctx, file, options)
	if _, isUnread := errors.AsType[unreadable](err); isUnread {
		return nil, fmt.Errorf("%s: %w\n"+otherWayIn, path, err, path)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return recording, nil
}

// Read reads a recording, plain or gzipped, and keeps a bit for each channel and
// slot. Powers without a threshold may take two passes, so then the input must
// be able to seek.
func Read(ctx context.Context, input io.Reader, options Options) (*Recording, error) {
	f, t, err := open(ctx, input, options)
	if err != nil {
		return nil, f.refusal(err)
	}
	switch {
	case !t.holdsPowers() && options.Threshold != nil:
		return nil, errors.New("threshold is for powers in dB, but this file holds 0s and 1s")
	case t.holdsPowers() && options.ZeroIsBusy:
		return nil, errors.New("trace-busy is for 0/1 matrices, but this file holds powers: use threshold")
	case t.holdsPowers() && options.Threshold == nil:
		return readWithMedian(ctx, input, f, t)
	}
	return build(f, t)
}

func readWithMedian(ctx context.Context, input io.Reader, f *file, t table) (*Recording, error) {
	_, inMemory := t.(*grid)
	if !inMemory && f.input.size < 0 {
		return nil, errors.New("the default threshold needs a second pass, which a pipe does not allow: " +
			"give a threshold")
	}
	var powers medianFinder
	slots := 0
	addFitted := func(values []float64) {
		slots++
		if f.options.FitSlots == 0 || slots <= f.options.FitSlots {
			powers.add(values)
		}
	}
	if err := t.eachSlot(f.limited(addFitted)); err != nil {
		return nil, f.refusal(err)
	}
	median := powers.median()
	if math.IsNaN(median) || math.IsInf(median, 0) {
		return nil, errors.New("most readings are -inf or all have failed, so there is no median power: " +
			"give a threshold")
	}
	f.options.Threshold = new(roundDecibels(median + aboveMedian))
	if !inMemory {
		err := f.input.rewind()
		if err == nil {
			f, t, err = open(ctx, input, f.options)
		}
		if err != nil {
			return nil, err
		}
	}
	recording, err := build(f, t)
	if err != nil {
		return nil, err
	}
	recording.note("the threshold is the median power, %.6g dB, plus %d dB", median, aboveMedian)
	return recording, nil
}

// roundDecibels drops arithmetic noise, so that a power equal to the threshold is not above it.
func roundDecibels(power float64) float64 { return math.Round(power*1e9) / 1e9 }

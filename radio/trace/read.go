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

	"golang.org/x/text/encoding"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// Options say how to read a recording. The zero value suits most files.
type Options struct {
	// ZeroIsBusy says that 0, not 1, means busy in a file of 0s and 1s. It does not invert words such as "busy".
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
	// Columns lists the columns of a table or an array to keep, in that order, by name or by
	// number from 1, as in "ch3,ch1" or "2:9". If empty, all are kept.
	Columns string
	// FitSlots, if above 0, is the number of slots at the start to which the channels' statistics and
	// the default threshold are fitted. Package sim replays only the slots after them.
	FitSlots int
}

// aboveMedian is the default threshold's distance from the noise floor, in dB.
const aboveMedian = 6

// refusal adds the likely cause, and the advice to write a record function, to an error about a file's form. It returns
// other errors, and nil, as they are.
func refusal(f *form.File, err error) error {
	_, isOfTheDisk := errors.AsType[*fs.PathError](err)
	others := []error{nil, form.ErrOverLimit, form.ErrNoBin, form.ErrColumns, context.Canceled}
	switch {
	case isOfTheDisk, slices.ContainsFunc(others, func(other error) bool { return errors.Is(err, other) }):
		return err
	case f.Doubt != "":
		err = fmt.Errorf("%w. Note also that %s", err, f.Doubt)
	case errors.Is(err, form.ErrNoFrequencies):
		return err
	}
	return fmt.Errorf("%w. A function record(seed, slots) can read any other form: "+
		`see "A record function" in docs/recordings.md`, err)
}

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

// Read reads a recording, plain or gzipped, and keeps a bit for each channel and
// slot. Powers without a threshold may take two passes, so then the input must
// be able to seek.
func Read(ctx context.Context, input io.Reader, options Options) (*Recording, error) {
	f := &form.File{Options: form.Options{
		ZeroIsBusy:   options.ZeroIsBusy,
		Threshold:    options.Threshold,
		ChannelWidth: options.ChannelWidth,
		LowHz:        options.LowHz,
		HighHz:       options.HighHz,
		Columns:      options.Columns,
	}}
	if options.Layout != Auto {
		f.Options.Layout = string(options.Layout)
	}
	f.Try = func(other form.Options) (string, bool) {
		again := f.Input.ReopenIfSmall()
		if again == nil || f.Options.Layout != "" {
			return "", f.Options.Layout == ""
		}
		trial := &form.File{Options: other, Try: func(form.Options) (string, bool) { return "", false }}
		r, err := readForm(ctx, again, trial, 0)
		if err != nil {
			return "", false
		}
		// Readings that fill a grid of several slots bear out their layout, whichever column holds the value.
		isGrid := other.Layout == form.ReadingRows && r.Slots > 1
		return fmt.Sprintf(" (slots %d, channels %d)", r.Slots, len(r.Names)), trial.Doubt == "" || isGrid
	}
	return readForm(ctx, input, f, options.FitSlots)
}

func readForm(ctx context.Context, input io.Reader, f *form.File, fitSlots int) (*Recording, error) {
	t, err := open(ctx, input, f)
	switch {
	case err != nil:
		return nil, refusal(f, err)
	case !t.HoldsPowers() && f.Options.Threshold != nil:
		return nil, errors.New("this file holds 0s and 1s, or words for them, and not powers in dB: leave out --threshold")
	case t.HoldsPowers() && f.Options.ZeroIsBusy:
		return nil, errors.New("this file holds powers, not 0s and 1s: leave out --trace-busy")
	case t.HoldsPowers() && f.Options.Threshold == nil:
		return readWithMedian(ctx, input, f, t, fitSlots)
	}
	return build(f, t)
}

func readWithMedian(ctx context.Context, input io.Reader, f *form.File, t form.Table, fitSlots int) (*Recording, error) {
	const advice = "give one in dB, such as --threshold -60"
	_, inMemory := t.(*form.Grid)
	if !inMemory && f.Input.Size < 0 {
		return nil, errors.New("the default threshold needs a second pass, which a pipe does not allow: " + advice)
	}
	var powers medianFinder
	slots := 0
	addFitted := func(values []float64) {
		slots++
		if fitSlots == 0 || slots <= fitSlots {
			powers.add(values)
		}
	}
	if err := t.EachSlot(f.Limited(addFitted)); err != nil {
		return nil, refusal(f, err)
	}
	median := powers.median()
	if math.IsNaN(median) || math.IsInf(median, 0) {
		return nil, errors.New("most readings are -inf or all have failed, so there is no median power for a threshold: " + advice)
	}
	f.Options.Threshold = new(numeric.RoundDecibels(median + aboveMedian))
	if !inMemory {
		err := f.Input.Rewind()
		if err == nil {
			*f = form.File{Options: f.Options, Try: f.Try}
			t, err = open(ctx, input, f)
		}
		if err != nil {
			return nil, err
		}
	}
	recording, err := build(f, t)
	if err == nil {
		recording.Notes = append(recording.Notes, fmt.Sprintf("the threshold is the median power, %.6g dB, plus %d dB", median, aboveMedian))
	}
	return recording, err
}

// WideEncoding returns UTF-16 or UTF-32 if a text file that starts with head is in one of them, and else nil.
func WideEncoding(head []byte) encoding.Encoding { return textfile.WideEncoding(head) }

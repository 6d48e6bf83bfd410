package trace

import (
	"context"
	"fmt"
	"io"
)

// A Layout says what one row of a file is.
type Layout string

// The layouts.
const (
	Auto        Layout = "auto"     // go by the content, and warn where that takes a guess
	SlotRows    Layout = "slots"    // a row for each slot, or a sweep log
	ChannelRows Layout = "channels" // a row for each channel
	ReadingRows Layout = "readings" // a row for each reading of one channel
)

// layoutChoices ends every message about a layout that may have been mistaken.
const layoutChoices = "say what a row is with --trace-layout slots, channels or readings"

// A table is a file whose form is known.
type table interface {
	holdsPowers() bool
	// eachSlot passes on the values of one slot after another, at least one. A
	// failed reading is NaN. By the first call of take, the recording has its names.
	eachSlot(take func(values []float64) error) error
}

// A certainty is how sure a form is that a file is in it.
type certainty int

const (
	notThis  certainty = iota
	fallback           // nothing speaks for it but that it is the commonest
	likely             // the numbers look like it, so the user is warned
	certain            // the file says so, or no other form fits
)

// A form is one way in which recordings are saved. To add one, write its file and list it here.
type form struct {
	layout Layout
	sniff  func(*file) certainty
	open   func(*file) (table, error)
}

// textForms are in order of preference, where two are equally sure.
var textForms = []form{
	{SlotRows, sniffSweepLog, openSweepLog},
	{SlotRows, sniffRFExplorer, openRFExplorer},
	{ReadingRows, sniffReadings, openReadings},
	{ChannelRows, sniffChannelRows, openChannelRows},
	{SlotRows, sniffMatrix, openMatrix},
}

// A file is a recording that is being read.
type file struct {
	options   Options
	recording *Recording
	input     *input

	// Only text has these.
	lines   *lines
	dialect dialect
	sample  []row // the first rows, from which the form is told
	sheet   sheet
	lost    lostRows
}

// open finds the form of a file, and readies its table.
func open(ctx context.Context, source io.Reader, options Options) (*file, table, error) {
	f := &file{options: options, recording: new(Recording)}
	var err error
	f.input, err = openInput(ctx, source, f.recording)
	if err != nil {
		return nil, nil, err
	}
	if f.input.startsWith(numpyMagic) {
		t, err := openNumPy(f)
		return f, t, err
	}
	if err := f.sampleText(); err != nil {
		return nil, nil, err
	}
	chosen, sure := f.likeliestForm()
	if chosen == nil {
		return nil, nil, fmt.Errorf("there is no layout %q", options.Layout)
	}
	if sure == likely && f.guessesLayout() {
		f.recording.warn("the file does not say what a row is, and is read as --trace-layout %s; if that is wrong, %s",
			chosen.layout, layoutChoices)
	}
	f.recording.note("cells are separated by %s", f.dialect.name)
	t, err := chosen.open(f)
	return f, t, err
}

func (f *file) guessesLayout() bool { return f.options.Layout == "" || f.options.Layout == Auto }

func (f *file) sampleText() (err error) {
	f.lines, err = openLines(f.input)
	if err != nil {
		return err
	}
	f.dialect = sniffDialect(f.lines.ahead)
	f.sample = f.dialect.rows(f.lines.ahead)
	f.sheet = newSheet(f.sample, f.dialect)
	return nil
}

func (f *file) likeliestForm() (best *form, sure certainty) {
	for i, candidate := range textForms {
		if !f.guessesLayout() && candidate.layout != f.options.Layout {
			continue
		}
		if c := candidate.sniff(f); best == nil || c > sure {
			best = &textForms[i]
			sure = c
		}
	}
	return best, sure
}

// startAt leaves the lines at a row of the sample.
func (f *file) startAt(row int) {
	f.lines.ahead = f.lines.ahead[row:]
	f.recording.note("the data starts on line %d", f.sample[row].number)
}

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

// A form is one way in which recordings are saved. To add one, write its file and list it here.
type form struct {
	layout Layout
	fits   func(*file) bool
	open   func(*file) (table, error)
}

// textForms are those of tables, in order of preference.
var textForms = []form{
	{ReadingRows, isReadings, openReadings},
	{ChannelRows, isChannelRows, openChannelRows},
	{SlotRows, func(*file) bool { return true }, openMatrix},
}

// A file is a recording that is being read.
type file struct {
	options   Options
	recording *Recording
	input     *input
	doubt     string // a warning that may be the cause of a later refusal

	// Only text has these.
	lines        *lines
	dialect      dialect
	sample       []row // the first rows, from which the form is told
	sheet        sheet
	lost         lostRows
	cells        [][]byte // room for a row
	headerRecurs bool
}

// open finds the form of a file, and readies its table.
func open(ctx context.Context, source io.Reader, options Options) (*file, table, error) {
	f := &file{options: options, recording: new(Recording)}
	var err error
	f.input, err = openInput(ctx, source, f.recording)
	if err != nil {
		return f, nil, err
	}
	if f.input.startsWith(numpyMagic) {
		t, err := openNumPy(f)
		return f, t, err
	}
	t, err := openText(f)
	return f, t, err
}

func openText(f *file) (t table, err error) {
	f.lines, err = openLines(f.input)
	if err != nil {
		return nil, err
	}
	f.dialect = sniffDialect(f.lines.ahead)
	f.sample = f.dialect.rows(f.lines.ahead)
	f.recording.note("cells are separated by %s", f.dialect.name)
	if stampColumns(f.sample) > 0 && (f.guessesLayout() || f.options.Layout == SlotRows) {
		return openSweepLog(f)
	}
	f.sheet, err = newSheet(f.sample, f.dialect, f.options.Columns)
	if err != nil {
		return nil, err
	}
	if f.sheet.headerIsNumbers && f.options.Columns == "" {
		f.recording.warn("line %d is all numbers, but unlike the rows below: it is read as the header",
			f.sheet.headerRow.number)
	}
	for _, form := range textForms {
		if form.layout == f.options.Layout || f.guessesLayout() && form.fits(f) {
			return form.open(f)
		}
	}
	return nil, fmt.Errorf("there is no layout %q", f.options.Layout)
}

func (f *file) guessesLayout() bool { return f.options.Layout == "" || f.options.Layout == Auto }

// startAt leaves the lines at a row of the sample.
func (f *file) startAt(row int) {
	f.lines.ahead = f.lines.ahead[row:]
	f.recording.note("the data starts on line %d", f.sample[row].number)
}

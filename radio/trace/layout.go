package trace

import (
	"context"
	"io"

	"handoffsim/radio/trace/internal/arrays"
	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/sweeplog"
	"handoffsim/radio/trace/internal/tables"
	"handoffsim/radio/trace/internal/textfile"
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

// open finds the form of a file, and readies its table. To add a form, write its reader and call it here.
func open(ctx context.Context, source io.Reader, f *form.File) (t form.Table, err error) {
	f.Input, err = textfile.OpenInput(ctx, source, f.Note)
	if err != nil {
		return nil, err
	}
	if f.Input.StartsWith(arrays.Magic) {
		return arrays.Open(f)
	}
	f.Lines, err = textfile.OpenLines(f.Input)
	if err != nil {
		return nil, err
	}
	f.Note("cells are separated by %s", f.Lines.Dialect.Name)
	if sweeplog.Fits(f) {
		return sweeplog.Open(f)
	}
	return tables.Open(f)
}

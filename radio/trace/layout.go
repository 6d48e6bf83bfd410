package trace

import (
	"context"
	"fmt"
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

// groupedDigits matches a number of a million or more with thousands separators. Commas and spaces also
// separate cells, so with them only a last group that starts with 0 shows that the digits are one number.
const groupedDigits = `\b[1-9]\d{0,2}((\.\d{3}){2,}|(['’_\x{a0}\x{202f}]\d{3}){2,}|(,\d{3})+,0\d\d|( \d{3})+ 0\d\d)\b`

// open finds the form of a file, and returns a table that is ready to be read. To add a form, write its reader and call it
// here.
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
	if l, number := f.Lines.FindInManyRows(groupedDigits); number != nil {
		f.Suspect("line %d has %s, which is not read as a number because its digits are grouped; "+
			"save the file without thousands separators", l.Number, number)
	}
	if l, bracket := f.Lines.FindInManyRows(`^[\d\s:.,;"T-]*[\[({]`); bracket != nil {
		f.Doubt = fmt.Sprintf("from line %d on, many rows have brackets around their numbers: remove those", l.Number)
	}
	if sweeplog.Fits(f) {
		return sweeplog.Open(f)
	}
	return tables.Open(f)
}

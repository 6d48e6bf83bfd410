// Package tables reads text with a row for each slot, channel or reading, under any title and header.
package tables

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/textfile"
)

// A tableFile is a file that is being read as a table.
type tableFile struct {
	*form.File
	sheet    sheet
	cells    [][]byte // room for a row
	hasWords bool     // the states are written as words, such as busy and idle
}

// Open finds the table in a text file, and what a row of it is.
func Open(source *form.File) (form.Table, error) {
	f := &tableFile{File: source}
	f.readWords()
	if err := f.findSheet(); err != nil {
		return nil, err
	}
	switch layout := f.Options.Layout; {
	case layout == form.ReadingRows, layout == "" && isReadings(f):
		return openReadings(f)
	case layout == form.ChannelRows, layout == "" && isChannelRows(f):
		return openChannelRows(f)
	case layout == form.SlotRows, layout == "":
		return openMatrix(f)
	}
	return nil, fmt.Errorf("there is no layout %q", f.Options.Layout)
}

// readWords translates the words for states in the sample, if most of its values are in rows with such words.
// In other files, and in a header, a word such as "busy" stays a name.
func (f *tableFile) readWords() {
	rows := slices.Clone(f.Lines.Sample)
	isNumbered := func(r textfile.Row) bool {
		return slices.ContainsFunc(r.Cells, textfile.IsNumberOrTime) || slices.ContainsFunc(r.Cells, isMissing)
	}
	lead := 0 // how many more values the rows with words have than the others
	for i, r := range rows {
		cells := slices.Clone(r.Cells)
		words := textfile.TranslateWords(cells, f.Options.ZeroIsBusy)
		// A header has one such word at most, and no number. Rows of data may have no number either, but they name no key.
		if words > 1 || words == 1 && (isNumbered(r) || !isNumbered(f.Lines.Sample[len(rows)/2]) && !namesKey(r)) {
			rows[i].Cells = cells
			lead += len(textfile.NumbersIn(cells))
		} else {
			lead -= len(textfile.NumbersIn(r.Cells))
		}
	}
	f.hasWords = lead > 0
	if f.hasWords {
		f.Lines.Sample = rows
		f.Note("the states are words, which --trace-busy does not invert")
	}
}

// translate turns the words for states among some cells into values, if the file is written in such words.
func (f *tableFile) translate(cells [][]byte) [][]byte {
	if f.hasWords {
		textfile.TranslateWords(cells, f.Options.ZeroIsBusy)
	}
	return cells
}

// eachRow passes the lines below the title to read. It counts as skipped those that repeat the
// title, and notes. A row that read finds incomplete is an error if data follows, and else a footer.
func (f *tableFile) eachRow(read func(textfile.Line) error) error {
	var damage error
	noRows := errors.New("the file holds no data: none of its rows is complete")
	footerLines := 0
	for l, ok := f.Lines.Next(); ok; l, ok = f.Lines.Next() {
		if f.sheet.title[string(l.Text)] {
			f.Skipped.Add(l.Number)
			continue
		}
		err := read(l)
		switch {
		case err == nil && damage == nil:
			noRows = nil
			continue
		case err == nil, footerLines == steadyRows:
			return damage
		case isNote(textfile.TrimEmpty(f.translate(f.Lines.Dialect.Split(l.Text, nil)), 0), f.sheet.fileWidth):
		case errors.As(err, new(incomplete)) && l.Number > f.sheet.body[0].Number:
			damage = cmp.Or(damage, err)
			footerLines++
		default:
			return cmp.Or(damage, err)
		}
		f.Skipped.Add(l.Number)
	}
	return cmp.Or(f.Lines.Err, noRows)
}

// An incomplete error is about a row that has the wrong number of cells, or only its labels.
type incomplete struct{ error }

// isNote reports whether a line is words or a lone time, and not a damaged row of a table of the given width.
func isNote(cells [][]byte, width int) bool {
	kinds := textfile.CountKinds(cells)
	return kinds[textfile.ValueCell] == 0 || len(cells) != width && (len(cells) == 1 || kinds[textfile.TextCell] >= kinds[textfile.ValueCell])
}

// split returns the chosen cells of a line. They are valid until the next call.
func (f *tableFile) split(l textfile.Line) ([][]byte, error) {
	s := &f.sheet
	f.cells = textfile.TrimEmpty(f.Lines.Dialect.Split(l.Text, f.cells), s.fileWidth)
	switch {
	case len(f.cells) != s.fileWidth:
		return nil, incomplete{fmt.Errorf("line %d, column %d: the row has %d cells, but the others have %d",
			l.Number, min(len(f.cells), s.fileWidth)+1, len(f.cells), s.fileWidth)}
	case f.Options.Columns == "":
		return f.cells, nil
	}
	return form.Pick(f.cells, s.Columns), nil
}

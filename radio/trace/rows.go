package trace

// nextRow returns the next line of data. It skips the header wherever that recurs, as in files that were joined.
func (f *file) nextRow() (line, bool) {
	l, ok := f.lines.next()
	for ; ok && string(l.text) == string(f.sheet.headerRow.text); l, ok = f.lines.next() {
		if !f.headerRecurs {
			f.recording.warn("line %d repeats the header, and is skipped, as is any other that does", l.number)
		}
		f.headerRecurs = true
	}
	return l, ok
}

// split returns the chosen cells of a line, which last until the next call.
func (f *file) split(l line) ([][]byte, error) {
	s := &f.sheet
	f.cells = trimEmpty(f.dialect.split(l.text, f.cells), s.fileWidth)
	switch {
	case len(f.cells) != s.fileWidth:
		return f.cells, l.widthError(len(f.cells), s.fileWidth)
	case f.options.Columns == "":
		return f.cells, nil
	}
	return pick(f.cells, s.columns), nil
}

// endsWith returns the error of a row, unless that is the last and has no values, as when an export is stopped.
func (f *file) endsWith(l line, values [][]byte, err error) error {
	isEmpty := len(numbersIn(values)) == 0 && l.number > f.sheet.body[0].number
	if _, goesOn := f.lines.next(); goesOn || !isEmpty {
		return err
	}
	f.recording.warn("the last row, on line %d, has no values, and is dropped", l.number)
	return f.lines.err
}

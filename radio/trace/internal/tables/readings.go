package tables

import (
	"fmt"
	"math"
	"slices"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// A table of readings has a row for each reading: an optional time, a frequency
// or channel, and a power or a state.

func openReadings(f *tableFile) (form.Table, error) {
	s := &f.sheet
	columns, err := chooseReadingColumns(f)
	if err != nil {
		return nil, err
	}
	f.Kind = "table with a row for each reading"
	f.StartAt(s.first)
	f.Note("%s is the frequency or channel, and %s its reading", s.Describe(columns.key), s.Describe(columns.value))
	f.accountForReadings(columns)
	isTimed := len(columns.time) > 0 &&
		(s.holds(columns.time[0], textfile.StampCell) || numeric.IsEpoch(textfile.NumbersIn(cellsOf(s.body, columns.time[0]))))
	if s.key < 0 && !isTimed && !isFFTW(f) && !s.holds(columns.key, textfile.TextCell) {
		f.WarnOfBareTable("a reading")
	}

	r := &form.Readings{Timed: len(columns.time) > 0, Overlaps: isFFTW(f)}
	if err := f.gather(r, columns); err != nil {
		return nil, err
	}
	return r.Grid(f.File, s.unit)
}

func chooseReadingColumns(f *tableFile) (readingColumns, error) {
	s := &f.sheet
	switch {
	case s.width < 2 || s.key < 0 && s.width > 4:
		return readingColumns{}, s.body[0].Errorf("a row for each reading has an optional time, "+
			"a frequency or channel, and a power or state, but this row has %d cells; "+
			"name them in a header%s", s.width, f.Advise(s.Columns[:min(2, s.width)], s.Columns[:min(3, s.width)]))
	case s.key < 0:
		columns := s.unnamedColumns()
		for column := range columns.value {
			if numeric.Share(textfile.NumbersIn(cellsOf(s.body, column)), numeric.IsNegative) > 0.9 {
				return columns, fmt.Errorf("both %s and %s look like powers, but a reading has one%s",
					s.Describe(column), s.Describe(columns.value), f.Advise(s.Columns[:column+1], s.Without(column)))
			}
		}
		return columns, nil
	}
	columns := s.namedColumns()
	if columns.value < 0 {
		return columns, fmt.Errorf("%s is a frequency or channel, but no column is named as its power or state%s",
			s.Describe(s.key), f.Advise(s.Columns[:min(s.key+2, s.width)]))
	}
	return columns, nil
}

func (f *tableFile) gather(r *form.Readings, columns readingColumns) error {
	s := &f.sheet
	keysAreNumbers := s.holds(columns.key, textfile.ValueCell)
	var clock clock
	return f.eachRow(func(l textfile.Line) error {
		cells, err := f.split(l)
		if err != nil {
			return err
		}
		if !l.Ended && len(r.All) > 0 && s.isCut(cells, columns.value) {
			return incomplete{l.Errorf("the row breaks off")}
		}
		value, ok := textfile.ParseValue(cells[columns.value])
		if len(cells[columns.value]) == 0 {
			value = math.NaN()
			ok = true
		}
		if !ok {
			return l.CellError(s.Columns[columns.value], cells[columns.value], "is neither a power in dB nor 0 or 1")
		}
		k := form.ParseKey(cells[columns.key])
		if len(cells[columns.key]) == 0 || keysAreNumbers && k.Name != "" {
			return l.CellError(s.Columns[columns.key], cells[columns.key], "is no frequency or channel number")
		}
		r.Add(k, clock.read(cells, columns.time), value, l.Number)
		if f.Passes(len(r.All), form.MaxHeldCells) {
			return form.ErrTooLargeToHold
		}
		return nil
	})
}

// isCut tells a last line that was cut short in its value from one that only lacks its line break.
func (s *sheet) isCut(cells [][]byte, value int) bool {
	if s.Columns[value] != s.fileWidth-1 {
		return false
	}
	decimals, isNumber := textfile.DecimalsOf(cells[value])
	if !isNumber {
		return textfile.KindOf(cells[value]) != textfile.ValueCell
	}
	return decimals < textfile.CommonDecimals(cellsOf(s.body[:len(s.body)-1], value))
}

// accountForReadings warns of the columns that a table of readings does not use.
func (f *tableFile) accountForReadings(used readingColumns) {
	s := &f.sheet
	var unused []int
	for column, role := range s.roles[:min(s.width, maxNamedColumns)] {
		isUsed := column == used.key || column == used.value || slices.Contains(used.time, column)
		if !isUsed && (role == noRole || role == valueRole) {
			unused = append(unused, column)
		}
	}
	if len(unused) > 0 {
		f.Doubt = fmt.Sprintf("the readings are taken from %s, and this is not used: %s%s",
			s.Describe(used.value), s.Describe(unused...), f.Advise(s.Without(unused...)))
		f.Warn("%s", f.Doubt)
	}
}

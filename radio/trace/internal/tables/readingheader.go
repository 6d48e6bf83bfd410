package tables

import (
	"slices"
	"strings"
	"unicode"

	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// A line of a title, such as "Axis unit,MHz", can pass for the header of a table of readings.
// So what a header says of the columns is checked against their values, and against --trace-columns.

// checkHeader returns the columns to read, given those that the header names.
func (f *tableFile) checkHeader(named readingColumns) readingColumns {
	s := &f.sheet
	isBelied := named.value >= 0 && s.looksSwapped(named)
	listed, isListed := f.listedColumns()
	if !isListed {
		if isBelied {
			s.HasKey = false // The advice must not rely on the header.
			f.Suspect("by the header, %s is the frequency or channel and %s its reading, but their values suggest the reverse%s",
				s.Describe(named.key), s.Describe(named.value), s.AskForColumns())
		}
		return named
	}
	if listed.key == named.key && listed.value == named.value {
		return named
	}
	if named.value < 0 || isBelied {
		return listed
	}
	// The header fits the values, so the list may be meant only to drop other columns.
	usesNames := strings.ContainsFunc(f.Options.Columns, unicode.IsLetter)
	if usesNames || f.Options.Layout == "" && s.cannotBe(listed) {
		return named
	}
	f.Suspect("by the order of --trace-columns, %s is the frequency or channel and %s its reading, although the header says otherwise",
		s.Describe(listed.key), s.Describe(listed.value))
	return listed
}

// listedColumns reads --trace-columns as an optional time, a key and a value. It reports false if the list has another form.
func (f *tableFile) listedColumns() (listed readingColumns, ok bool) {
	s := &f.sheet
	listed = readingColumns{key: s.width - 2, value: s.width - 1}
	for column := range listed.key {
		listed.time = append(listed.time, column)
	}
	hasDateAndTime := s.width == 4 && s.holds(0, textfile.StampCell) && s.holds(1, textfile.StampCell)
	return listed, f.Options.Columns != "" && (s.width <= 3 || hasDateAndTime)
}

// looksSwapped reports whether the column of the values is more like one of frequencies than the column of the keys is.
func (s *sheet) looksSwapped(columns readingColumns) bool {
	const fewestToTell = 4
	keys, values := s.numbers(columns.key), s.numbers(columns.value)
	if len(keys) < fewestToTell || slices.ContainsFunc(values, numeric.IsNegative) || numeric.Share(values, numeric.IsBit) >= 0.9 {
		return false
	}
	isOrdered := func(column []float64) bool { return numeric.Cycles(column) || numeric.MostlyOneWay(column) }
	hasEqualSteps := func(column []float64) bool {
		return numeric.EvenlySpaced(column) && numeric.CountDistinct(column) >= fewestToTell
	}
	return isOrdered(values) && !isOrdered(keys) || hasEqualSteps(values) && !hasEqualSteps(keys)
}

// cannotBe reports whether the values rule out that the columns are the parts of a reading.
func (s *sheet) cannotBe(columns readingColumns) bool {
	keys := s.numbers(columns.key)
	hasNoKeys := s.holds(columns.key, textfile.StampCell) || slices.ContainsFunc(keys, numeric.IsNegative)
	return hasNoKeys || !s.holds(columns.value, textfile.ValueCell) || s.looksSwapped(columns)
}

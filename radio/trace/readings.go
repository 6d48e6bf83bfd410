package trace

import (
	"fmt"
	"math"
)

// A table of readings has a row for each reading: an optional time, a frequency
// or channel, and a power or a state.

// A reading is one such row.
type reading struct {
	time, value float64
	key         int32 // an index into the keys
	line        int32
}

// readings gathers them, in the order of the file.
type readings struct {
	all     []reading
	timed   bool
	keys    []key
	indexOf map[key]int32
	// overlaps says that a sweep may have a frequency twice, where its hops overlap.
	overlaps bool
}

func (r *readings) add(k key, time, value float64, line int) {
	index, known := r.indexOf[k]
	if !known {
		index = int32(len(r.keys))
		r.indexOf[k] = index
		r.keys = append(r.keys, k)
	}
	r.all = append(r.all, reading{time, value, index, int32(line)})
}

func openReadings(f *file) (table, error) {
	s := &f.sheet
	columns, err := chooseReadingColumns(f)
	if err != nil {
		return nil, err
	}
	f.recording.Layout = "table with a row for each reading"
	f.startAt(s.first)
	f.recording.note("column %d is the frequency or channel, and column %d its reading", columns.key+1, columns.value+1)

	r := &readings{timed: len(columns.time) > 0, indexOf: map[key]int32{}, overlaps: isFFTW(f)}
	if err := r.read(f, columns); err != nil {
		return nil, err
	}
	return r.grid(f, s.unit)
}

func chooseReadingColumns(f *file) (readingColumns, error) {
	s := &f.sheet
	switch {
	case len(s.body) == 0:
		return readingColumns{}, explainNoData(f.sample)
	case s.width < 2 || s.key < 0 && s.width > 4:
		return readingColumns{}, s.body[0].errorf("a row for each reading has an optional time, "+
			"a frequency or channel, and a power or state, but this row has %d cells; "+
			"a header can name those among more", s.width)
	case s.key < 0:
		return s.unnamedColumns(), nil
	}
	columns := s.namedColumns()
	if columns.value < 0 {
		return columns, s.body[0].errorf("column %d is a frequency or channel, "+
			"but no column is named as its power or state; name one, or %s", s.key+1, layoutChoices)
	}
	if named := s.columnsOf(valueRole); len(named) > 1 {
		f.recording.warn("%d columns are named as a power or state, and only column %d (%s) is read; "+
			"if each is a slot, give --trace-layout channels", len(named), columns.value+1, s.header[columns.value])
	}
	return columns, nil
}

func (r *readings) read(f *file, columns readingColumns) error {
	var cells [][]byte
	var clock clock
	for l, ok := f.lines.next(); ok; l, ok = f.lines.next() {
		cells = trimEmpty(f.dialect.split(l.text, cells), f.sheet.width)
		if !l.ended && len(r.all) > 0 && isCutReading(cells, f.sheet, columns) {
			f.recording.warn("the capture stops in the middle of line %d, which is dropped", l.number)
			break
		}
		if len(cells) != f.sheet.width {
			return l.widthError(len(cells), f.sheet.width)
		}
		value, ok := parseValue(cells[columns.value])
		if len(cells[columns.value]) == 0 {
			value = math.NaN()
			ok = true
		}
		if !ok {
			return l.cellError(columns.value, cells[columns.value], "is neither a power in dB nor 0 or 1")
		}
		if len(cells[columns.key]) == 0 {
			return l.cellError(columns.key, nil, "")
		}
		r.add(parseKey(cells[columns.key]), clock.read(cells, columns.time), value, l.number)
		if f.passes(len(r.all), maxHeldCells) {
			return errTooLargeToHold
		}
	}
	return f.lines.err
}

// isCutReading tells a last line that was cut short from one that only lacks its line break.
func isCutReading(cells [][]byte, s sheet, columns readingColumns) bool {
	if len(cells) < s.width {
		return true
	}
	if len(cells) > s.width || columns.value != s.width-1 {
		return false
	}
	decimals, isNumber := decimalsOf(cells[columns.value])
	if !isNumber {
		return kindOf(cells[columns.value]) != valueCell
	}
	return decimals < commonDecimals(cellsOf(s.body[:len(s.body)-1], columns.value))
}

// grid puts the readings in order, and checks their values.
func (r *readings) grid(f *file, unit float64) (*grid, error) {
	bits, numbers := 0, 0
	for _, one := range r.all {
		if isBit(one.value) {
			bits++
		}
		if !math.IsNaN(one.value) {
			numbers++
		}
	}
	powers := f.options.holdsPowers(float64(bits) / float64(max(numbers, 1)))
	for _, one := range r.all {
		if problem := checkValue(one.value, powers); problem != "" {
			return nil, fmt.Errorf("line %d: %v %s", one.line, one.value, problem)
		}
	}
	values, err := r.bySlot(f.recording)
	if err != nil {
		return nil, err
	}
	width := len(r.keys)
	g := &grid{slots: len(values) / width, keys: r.keys, powers: powers}
	g.value = func(key, slot int) float64 { return values[slot*width+key] }
	return g, g.nameChannels(f, unit)
}

package trace

import (
	"fmt"
	"math"
	"slices"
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
	f.recording.note("%s is the frequency or channel, and %s its reading", s.describe(columns.key), s.describe(columns.value))
	f.accountForReadings(columns)
	isTimed := len(columns.time) > 0 &&
		(s.holds(columns.time[0], stampCell) || isEpoch(numbersIn(cellsOf(s.body, columns.time[0]))))
	if s.key < 0 && !isTimed && !isFFTW(f) && !s.holds(columns.key, textCell) {
		f.warnOfBareTable("a reading")
	}

	r := &readings{timed: len(columns.time) > 0, indexOf: map[key]int32{}, overlaps: isFFTW(f)}
	if err := r.read(f, columns); err != nil {
		return nil, err
	}
	return r.grid(f, s.unit)
}

func chooseReadingColumns(f *file) (readingColumns, error) {
	s := &f.sheet
	switch {
	case s.width < 2 || s.key < 0 && s.width > 4:
		return readingColumns{}, s.body[0].errorf("a row for each reading has an optional time, "+
			"a frequency or channel, and a power or state, but this row has %d cells; "+
			"%s, or name them in a header", s.width, columnChoices)
	case s.key < 0:
		columns := s.unnamedColumns()
		for column := range columns.value {
			if share(numbersIn(cellsOf(s.body, column)), isNegative) > 0.9 {
				return columns, fmt.Errorf("both %s and %s look like powers, but a reading has one; %s",
					s.describe(column), s.describe(columns.value), columnChoices)
			}
		}
		return columns, nil
	}
	columns := s.namedColumns()
	if columns.value < 0 {
		return columns, fmt.Errorf("%s is a frequency or channel, but no column is named as its power or state; "+
			"%s, or %s", s.describe(s.key), columnChoices, layoutChoices)
	}
	return columns, nil
}

func (r *readings) read(f *file, columns readingColumns) error {
	s := &f.sheet
	keysAreNumbers := s.holds(columns.key, valueCell)
	var clock clock
	for l, ok := f.nextRow(); ok; l, ok = f.nextRow() {
		cells, err := f.split(l)
		if !l.ended && len(r.all) > 0 && (len(f.cells) < s.fileWidth || err == nil && s.isCut(cells, columns.value)) {
			f.recording.warn("the capture stops in the middle of line %d, which is dropped", l.number)
			break
		}
		if err != nil {
			return f.endsWith(l, cells, err)
		}
		value, ok := parseValue(cells[columns.value])
		if len(cells[columns.value]) == 0 {
			value = math.NaN()
			ok = true
		}
		if !ok {
			return l.cellError(s.columns[columns.value], cells[columns.value], "is neither a power in dB nor 0 or 1")
		}
		k := parseKey(cells[columns.key])
		if len(cells[columns.key]) == 0 || keysAreNumbers && k.name != "" {
			return l.cellError(s.columns[columns.key], cells[columns.key], "is no frequency or channel number")
		}
		r.add(k, clock.read(cells, columns.time), value, l.number)
		if f.passes(len(r.all), maxHeldCells) {
			return errTooLargeToHold
		}
	}
	return f.lines.err
}

// isCut tells a last line that was cut short in its value from one that only lacks its line break.
func (s *sheet) isCut(cells [][]byte, value int) bool {
	if s.columns[value] != s.fileWidth-1 {
		return false
	}
	decimals, isNumber := decimalsOf(cells[value])
	if !isNumber {
		return kindOf(cells[value]) != valueCell
	}
	return decimals < commonDecimals(cellsOf(s.body[:len(s.body)-1], value))
}

// findSameTime warns of the first reading whose channel was last read at the same time.
func (r *readings) findSameTime(recording *Recording) {
	lastTime := slices.Repeat([]float64{math.NaN()}, len(r.keys))
	for _, one := range r.all {
		if r.timed && lastTime[one.key] == one.time {
			recording.warnOfSameTime(int(one.line), r.keys[one.key].String())
			return
		}
		lastTime[one.key] = one.time
	}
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
	r.findSameTime(f.recording)
	values, err := r.bySlot(f.recording)
	if err != nil {
		return nil, err
	}
	width := len(r.keys)
	g := &grid{slots: len(values) / width, keys: r.keys, powers: powers}
	g.value = func(key, slot int) float64 { return values[slot*width+key] }
	return g, g.nameChannels(f, unit)
}

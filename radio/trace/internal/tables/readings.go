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
	if s.width < 2 || s.key < 0 && s.width > 4 {
		return nil, s.body[0].Errorf("a reading has an optional time, a frequency or channel, and a power or state, "+
			"but this row has %d cells, and no header says which they are%s", s.width, s.AskForColumns())
	}
	columns := f.namedColumns()
	if s.key < 0 {
		columns = s.unnamedColumns()
	} else {
		columns = f.checkHeader(columns)
	}
	if columns.value < 0 {
		return nil, s.errNoValue()
	}
	f.Kind = "table with a row for each reading"
	f.StartAt(s.first)
	f.Note("%s is the frequency or channel, and %s its reading", s.Describe(columns.key), s.Describe(columns.value))
	f.accountForReadings(columns)
	isTimed := len(columns.time) > 0 &&
		(s.holds(columns.time[0], textfile.StampCell) || numeric.IsEpoch(s.numbers(columns.time[0])))
	if s.key < 0 && !isTimed && !isFFTW(f) && !s.holds(columns.key, textfile.TextCell) {
		f.WarnOfBareTable("a reading")
	}

	r := form.NewReadings(len(columns.time) > 0)
	r.Overlaps = isFFTW(f)
	if err := f.gather(r, columns); err != nil {
		return nil, err
	}
	grid, err := r.Grid(f.File, s.unit)
	isGuessed := s.key < 0 && f.Doubt == "" && f.Options.Columns == "" && !isFFTW(f)
	if isGuessed && err != nil {
		return nil, fmt.Errorf("%w%s%s", err, f.OfferLayouts(), s.AskForColumns())
	}
	if isGuessed && grid.Slots == 1 && !numeric.NeverTurns(s.numbers(columns.key)) {
		f.Suspect("%s is taken as the frequency or channel, but its values are in no order%s", s.Describe(columns.key), s.AskForColumns())
	}
	return grid, err
}

func (s *sheet) errNoValue() error {
	return fmt.Errorf("%s says which frequency or channel a row is about, but no column is named as its power or state%s",
		s.Describe(s.key), s.AskForColumns())
}

func (f *tableFile) gather(r *form.Readings, columns readingColumns) error {
	s := &f.sheet
	keysAreNumbers := s.holds(columns.key, textfile.ValueCell)
	areStates := numeric.Share(s.numbers(columns.value), numeric.IsBit) >= 0.5
	clock := clock{days: map[string]int{}}
	return f.eachRow(func(l textfile.Line) error {
		cells, err := f.split(l)
		if err != nil {
			return err
		}
		if areStates {
			f.translate(cells[columns.value:][:1])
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
			return l.CellError(s.Columns[columns.value], cells[columns.value], "is neither a power in dB nor a state")
		}
		k := form.ParseKey(cells[columns.key])
		if len(cells[columns.key]) == 0 || keysAreNumbers && k.Name != "" {
			return l.CellError(s.Columns[columns.key], cells[columns.key], "is not a frequency or a channel number")
		}
		r.Add(k, clock.read(cells, columns.time), value, l.Number)
		if f.Passes(len(r.All), form.MaxHeldCells) {
			return form.ErrTooLargeToHold
		}
		return nil
	})
}

// isCut reports whether the last line was cut short in its value, and does not merely lack its line break.
func (s *sheet) isCut(cells [][]byte, value int) bool {
	return s.Columns[value] == s.fileWidth-1 && textfile.BreaksOff(cells[value], textfile.CommonDecimals(cellsOf(s.body[:len(s.body)-1], value)))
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
		f.Suspect("the readings are taken from %s, and not from %s%s",
			s.Describe(used.value), s.Number(unused), s.AskForColumns(unused...))
	}
}

package tables

import (
	"bytes"
	"slices"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// readingColumns says where a table of readings has its parts.
type readingColumns struct {
	time       []int // none, one, or a date and a time
	key, value int   // -1 if not found
}

func isReadings(f *tableFile) bool {
	s := &f.sheet
	if s.key < 0 {
		return isFFTW(f) || 2 <= s.width && s.width <= 4 && !s.namesTimes() && looksLikeReadings(f)
	}
	columns := s.namedColumns()
	if s.keyIsStates() && (columns.value < 0 || s.roles[columns.value] != valueRole) {
		return false
	}
	return columns.value >= 0 || len(columns.time) > 0 && s.key < s.width-1
}

func isFFTW(f *tableFile) bool {
	text := bytes.ToLower(f.Lines.Preamble)
	signed := bytes.Contains(text, []byte("fftw")) || bytes.Contains(text, []byte("frequency [hz]"))
	return f.sheet.width == 2 && signed
}

// namedColumns goes by the header. The value is the column named as one, or the only one left.
func (s *sheet) namedColumns() readingColumns {
	columns := readingColumns{key: s.key, value: -1}
	var left []int
	for column := range min(s.width, maxNamedColumns) {
		switch role := s.roles[column]; {
		case column == s.key:
		case s.holds(column, textfile.StampCell) || role == timeRole:
			columns.time = append(columns.time, column)
		case role == valueRole && !s.holds(column, textfile.TextCell) && columns.value < 0:
			columns.value = column
		case role == noRole || role == valueRole:
			left = append(left, column)
		}
	}
	if columns.value < 0 && len(left) == 1 {
		columns.value = left[0]
	}
	// Dates and clocks say all that a sweep's number does.
	stamps := slices.DeleteFunc(slices.Clone(columns.time), func(c int) bool { return !s.holds(c, textfile.StampCell) })
	if len(stamps) > 0 {
		columns.time = stamps
	} else if len(columns.time) > 1 {
		columns.time = columns.time[:1]
	}
	return columns
}

// unnamedColumns takes the last column as the value, and the one before it as the
// key unless that is plainly the time.
func (s *sheet) unnamedColumns() readingColumns {
	columns := readingColumns{key: s.width - 2, value: s.width - 1}
	if s.width > 2 && s.keyComesFirst() {
		columns.key = 0
	}
	for column := range columns.value {
		if column != columns.key && s.holds(column, textfile.StampCell) {
			columns.time = append(columns.time, column)
		}
	}
	if columns.time == nil && s.width > 2 {
		columns.time = []int{s.width - 3}
		if columns.key == 0 {
			columns.time = []int{s.width - 2}
		}
	}
	return columns
}

func (s *sheet) keyComesFirst() bool {
	if s.holds(0, textfile.StampCell) {
		return false
	}
	if s.holds(0, textfile.TextCell) || s.holds(s.width-2, textfile.StampCell) {
		return true
	}
	first := textfile.NumbersIn(cellsOf(s.body, 0))
	second := textfile.NumbersIn(cellsOf(s.body, s.width-2))
	isLarge := len(first) > 0 && form.LeastHertz <= slices.Min(first) && slices.Min(first) < 1e9
	return isLarge && numeric.IsCountOrTime(second)
}

// looksLikeReadings goes by the numbers: a key comes round again and again, or is unlike the values beside it.
func looksLikeReadings(f *tableFile) bool {
	s := f.sheet
	columns := s.unnamedColumns()
	if s.holds(columns.key, textfile.StampCell) || !s.onlyTimeBeside(columns) {
		return false
	}
	if s.holds(columns.key, textfile.TextCell) {
		names := s.joined([]int{columns.key})
		return numeric.PeriodOf(names) > 1 || numeric.RunLengthOf(names) > 1
	}
	keys := textfile.NumbersIn(cellsOf(s.body, columns.key))
	if len(keys) < 2 || numeric.Share(keys, numeric.IsNegative) > 0 {
		return false
	}
	if numeric.NeverFalls(keys) && len(f.Lines.Sample) == textfile.SampleLines {
		// One sweep, or one channel, may be longer than the sample.
		f.Lines.ReadAhead(longSampleLines)
		s.body = s.rowsOf(f.Lines.Dialect.Rows(f.Lines.Ahead[s.first:]))
		keys = textfile.NumbersIn(cellsOf(s.body, columns.key))
	}
	return numbersAreKeys(s.joined(columns.time), keys, textfile.NumbersIn(cellsOf(s.body, columns.value)))
}

// joined returns the text that each row has in some columns.
func (s *sheet) joined(columns []int) []string {
	texts := make([]string, len(s.body))
	for i, r := range s.body {
		texts[i] = string(bytes.Join(form.Pick(r.Cells, columns), nil))
	}
	return texts
}

const longSampleLines = 1 << 17

// onlyTimeBeside reports whether the columns beside the key and the value could be a time.
func (s *sheet) onlyTimeBeside(columns readingColumns) bool {
	for column := range columns.value {
		values := textfile.NumbersIn(cellsOf(s.body, column))
		isStates := numeric.Share(values, numeric.IsBit) == 1 && !numeric.NeverFalls(values) && numeric.PeriodOf(values) == 0
		isData := isStates || numeric.Share(values, numeric.IsNegative) > 0
		if column != columns.key && (isData || s.holds(column, textfile.TextCell)) {
			return false
		}
	}
	return true
}

func numbersAreKeys(times []string, keys, values []float64) bool {
	period, run := numeric.PeriodOf(keys), numeric.RunLengthOf(keys)
	cycles := period > 1 && len(keys) >= 2*period
	timed := times[0] != ""
	// Together, the key and the time walk through a grid.
	isGrid := timed && (cycles && numeric.RunLengthOf(times) == period || run > 1 && numeric.PeriodOf(times) == run)
	states := numeric.Share(values, numeric.IsBit) == 1
	unlike := numeric.Share(values, numeric.IsNegative) > 0.9 || states && numeric.Share(keys, numeric.IsBit) < 0.7
	distinct := numeric.CountDistinct(keys)
	switch {
	case distinct < 2, numeric.Share(keys, numeric.IsBit) == 1 && (!isGrid || numeric.CountDistinct(times) < 3):
		return false
	case isGrid, cycles && (unlike || slices.Min(keys) > numeric.LargestPower):
		return true
	case !unlike:
		return false
	case !timed && numeric.NeverFalls(keys): // one sweep in Hz, or the times of one channel
		return slices.Max(keys) >= 10*form.LeastHertz && !numeric.IsCountOrTime(keys)
	case !timed && numeric.NeverFalls(numeric.Reversed(keys)):
		return slices.Min(keys) > numeric.LargestPower
	}
	// The grid may have holes, which reading will report.
	tooHigh := slices.Min(keys) > 100 && !numeric.IsCountOrTime(keys)
	repeats := len(keys) >= 8 && 2*distinct <= len(keys) && !states
	return tooHigh || repeats
}

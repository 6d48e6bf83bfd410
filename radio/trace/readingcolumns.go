package trace

import (
	"bytes"
	"slices"
)

// readingColumns says where a table of readings has its parts.
type readingColumns struct {
	time       []int // none, one, or a date and a time
	key, value int   // -1 if not found
}

func isReadings(f *file) bool {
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

func isFFTW(f *file) bool {
	text := bytes.ToLower(f.lines.preamble)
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
		case s.holds(column, stampCell) || role == timeRole:
			columns.time = append(columns.time, column)
		case role == valueRole && !s.holds(column, textCell) && columns.value < 0:
			columns.value = column
		case role == noRole || role == valueRole:
			left = append(left, column)
		}
	}
	if columns.value < 0 && len(left) == 1 {
		columns.value = left[0]
	}
	// Dates and clocks say all that a sweep's number does.
	stamps := slices.DeleteFunc(slices.Clone(columns.time), func(c int) bool { return !s.holds(c, stampCell) })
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
		if column != columns.key && s.holds(column, stampCell) {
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
	if s.holds(0, stampCell) {
		return false
	}
	if s.holds(0, textCell) || s.holds(s.width-2, stampCell) {
		return true
	}
	first := numbersIn(cellsOf(s.body, 0))
	second := numbersIn(cellsOf(s.body, s.width-2))
	isLarge := len(first) > 0 && leastHertz <= slices.Min(first) && slices.Min(first) < 1e9
	return isLarge && isCountOrTime(second)
}

// looksLikeReadings goes by the numbers: a key comes round again and again, or is unlike the values beside it.
func looksLikeReadings(f *file) bool {
	s := f.sheet
	columns := s.unnamedColumns()
	if s.holds(columns.key, stampCell) || !s.onlyTimeBeside(columns) {
		return false
	}
	if s.holds(columns.key, textCell) {
		names := s.joined([]int{columns.key})
		return periodOf(names) > 1 || runLengthOf(names) > 1
	}
	keys := numbersIn(cellsOf(s.body, columns.key))
	if len(keys) < 2 || share(keys, isNegative) > 0 {
		return false
	}
	if neverFalls(keys) && len(f.sample) == sampleLines {
		// One sweep, or one channel, may be longer than the sample.
		f.lines.readAhead(longSampleLines)
		s.body = s.rowsOf(f.dialect.rows(f.lines.ahead[s.first:]))
		keys = numbersIn(cellsOf(s.body, columns.key))
	}
	return numbersAreKeys(s.joined(columns.time), keys, numbersIn(cellsOf(s.body, columns.value)))
}

// joined returns the text that each row has in some columns.
func (s *sheet) joined(columns []int) []string {
	texts := make([]string, len(s.body))
	for i, r := range s.body {
		texts[i] = string(bytes.Join(pick(r.cells, columns), nil))
	}
	return texts
}

const longSampleLines = 1 << 17

// onlyTimeBeside reports whether the columns beside the key and the value could be a time.
func (s *sheet) onlyTimeBeside(columns readingColumns) bool {
	for column := range columns.value {
		values := numbersIn(cellsOf(s.body, column))
		isStates := share(values, isBit) == 1 && !neverFalls(values) && periodOf(values) == 0
		isData := isStates || share(values, isNegative) > 0
		if column != columns.key && (isData || s.holds(column, textCell)) {
			return false
		}
	}
	return true
}

func numbersAreKeys(times []string, keys, values []float64) bool {
	period, run := periodOf(keys), runLengthOf(keys)
	cycles := period > 1 && len(keys) >= 2*period
	timed := times[0] != ""
	// Together, the key and the time walk through a grid.
	isGrid := timed && (cycles && runLengthOf(times) == period || run > 1 && periodOf(times) == run)
	states := share(values, isBit) == 1
	unlike := share(values, isNegative) > 0.9 || states && share(keys, isBit) < 0.7
	distinct := countDistinct(keys)
	switch {
	case distinct < 2, share(keys, isBit) == 1 && (!isGrid || countDistinct(times) < 3):
		return false
	case isGrid, cycles && (unlike || slices.Min(keys) > largestPower):
		return true
	case !unlike:
		return false
	case !timed && neverFalls(keys): // one sweep in Hz, or the times of one channel
		return slices.Max(keys) >= 10*leastHertz && !isCountOrTime(keys)
	case !timed && neverFalls(reversed(keys)):
		return slices.Min(keys) > largestPower
	}
	// The grid may have holes, which reading will report.
	tooHigh := slices.Min(keys) > 100 && !isCountOrTime(keys)
	repeats := len(keys) >= 8 && 2*distinct <= len(keys) && !states
	return tooHigh || repeats
}

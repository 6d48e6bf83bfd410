package tables

import (
	"bytes"
	"math"
	"slices"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// readingColumns says where a table of readings has its parts.
type readingColumns struct {
	time       []int // none, one, or a date and a time
	key, value int   // the frequency or channel, and the power or state; value is -1 if it is not found
}

func isReadings(f *tableFile) bool {
	s := &f.sheet
	if s.key < 0 {
		return isFFTW(f) || 2 <= s.width && s.width <= 4 && !s.namesTimes() && looksLikeReadings(f)
	}
	columns := f.namedColumns()
	if !s.HasKey && (columns.value < 0 || s.roles[columns.value] != valueRole) {
		return false
	}
	return columns.value >= 0 || len(columns.time) > 0 && s.key < s.width-1
}

func isFFTW(f *tableFile) bool {
	text := bytes.ToLower(f.Lines.Preamble)
	signed := bytes.Contains(text, []byte("fftw")) || bytes.Contains(text, []byte("frequency [hz]"))
	return f.sheet.width == 2 && signed
}

// namedColumns finds the parts of a reading by the header.
func (f *tableFile) namedColumns() readingColumns {
	s := &f.sheet
	columns := readingColumns{key: s.key}
	var left []int
	for column := range min(s.width, maxNamedColumns) {
		switch role := s.roles[column]; {
		case column == s.key:
		case s.holds(column, textfile.StampCell) || role == timeRole:
			columns.time = append(columns.time, column)
		case role == noRole || role == valueRole:
			left = append(left, column)
		}
	}
	columns.value = f.chooseValue(left)
	columns.time = s.stampsOr(columns.time, 0)
	return columns
}

// stampsOr returns those of some columns that hold dates or clock times, which say all that a sweep's number does.
// If none does, it returns the column at one place of the list.
func (s *sheet) stampsOr(columns []int, place int) []int {
	if stamps := slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return !s.holds(c, textfile.StampCell) }); len(stamps) > 0 {
		return stamps
	}
	return columns[place:min(place+1, len(columns))]
}

// chooseValue returns the candidate that holds the power or state of a reading, or -1 if nothing sets one apart.
// A column that is named as a power comes first. So does one that is named as a state and holds 0s and 1s.
// A name such as busy_chance, over other numbers, yields to a column of states, unless the user has given a threshold.
func (f *tableFile) chooseValue(candidates []int) int {
	s, wantsPowers := &f.sheet, f.Options.Threshold != nil
	isNamed := func(c int) bool { return s.roles[c] == valueRole && !s.holds(c, textfile.TextCell) }
	isState := func(c int) bool {
		return numeric.Share(slices.DeleteFunc(s.numbers(c), math.IsNaN), numeric.IsBit) == 1
	}
	isPower := func(c int) bool {
		return wantsPowers || namesAny(textfile.WordsOf(s.Header[c]), powerWords...) || numeric.Share(s.numbers(c), numeric.IsNegative) > 0.5
	}
	allAreStates := !slices.ContainsFunc(candidates, func(c int) bool { return !isState(c) })
	for _, isBest := range []func(int) bool{
		func(c int) bool {
			return isNamed(c) && (isState(c) && !f.hasWords && !wantsPowers || !isState(c) && isPower(c))
		},
		func(c int) bool { return isNamed(c) && isState(c) },
		func(c int) bool { return isState(c) && !allAreStates }, // Columns that all hold states are slots or channels.
		func(c int) bool { return isNamed(c) || len(candidates) == 1 },
	} {
		if best := slices.IndexFunc(candidates, isBest); best >= 0 {
			return candidates[best]
		}
	}
	return -1
}

// unnamedColumns finds the parts of a reading without a header. The last column is the value, and the one
// before it is the key, unless it is plainly the time.
func (s *sheet) unnamedColumns() readingColumns {
	columns := readingColumns{key: s.width - 2, value: s.width - 1}
	if s.width > 2 && s.keyComesFirst() {
		columns.key = 0
	}
	for column := range columns.value {
		if column != columns.key && numeric.Share(s.numbers(column), numeric.IsNegative) <= 0.9 { // Powers are no times.
			columns.time = append(columns.time, column)
		}
	}
	columns.time = s.stampsOr(columns.time, max(0, len(columns.time)-1))
	return columns
}

func (s *sheet) keyComesFirst() bool {
	first := s.numbers(0)
	isLarge := len(first) > 0 && form.LeastHertz <= slices.Min(first) && slices.Min(first) < 1e9
	timeFollows := s.holds(s.width-2, textfile.StampCell) || isLarge && numeric.IsCountOrTime(s.numbers(s.width-2))
	return !s.holds(0, textfile.StampCell) && (s.holds(0, textfile.TextCell) || timeFollows)
}

// looksLikeReadings reports whether a table without a header is one of readings. It is if one column looks like a key: its
// values come round again and again, or are unlike those beside them.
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
	keys := s.numbers(columns.key)
	if len(keys) < 2 || numeric.Share(keys, numeric.IsNegative) > 0 {
		return false
	}
	if numeric.NeverFalls(keys) && len(f.Lines.Sample) == textfile.SampleLines {
		// One sweep, or one channel, may be longer than the sample.
		f.Lines.ReadAhead(longSampleLines)
		s.body = f.rowsOf(f.Lines.Dialect.Rows(f.Lines.Ahead[s.first:]))
		keys = s.numbers(columns.key)
	}
	return numbersAreKeys(s.joined(columns.time), keys, s.numbers(columns.value))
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
		values := s.numbers(column)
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
	cycles := numeric.Cycles(keys)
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
	case !timed && numeric.NeverTurns(keys): // one sweep from the highest frequency down
		return slices.Min(keys) > numeric.LargestPower
	}
	// The grid may have holes, which reading will report.
	tooHigh := slices.Min(keys) > 100 && !numeric.IsCountOrTime(keys)
	repeats := len(keys) >= 8 && 2*distinct <= len(keys) && !states
	return tooHigh || repeats
}

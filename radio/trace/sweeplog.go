package trace

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync"
	"unicode"
)

// After its date and time, a row of a sweep log has these columns.
const (
	lowColumn = iota
	highColumn
	stepColumn
	samplesColumn
	firstPowerColumn
)

// A sweepLog reads the rows of rtl_power and its like, and passes them on to be gathered into sweeps.
type sweepLog struct {
	*file
	parser rowParser
	sweeps sweeps

	messages int
	// torn is a row that breaks off. That is no error if the capture stops or starts again there.
	torn    error
	tornRow sweepRow
}

// stampColumns returns how many columns of date and time a sweep log has, or 0 if the sample is none.
func stampColumns(sample []row) int {
	for stamps := 2; stamps > 0; stamps-- {
		matches, numeric := 0, 0
		for _, r := range sample {
			hasPowers := len(r.cells) > stamps+firstPowerColumn
			if !hasPowers || kindOf(r.cells[stamps+highColumn]) != valueCell || isMessage(r) {
				continue
			}
			numeric++
			if startsLikeLogRow(r.cells, stamps) {
				matches++
			}
		}
		if 2*matches > numeric {
			return stamps
		}
	}
	return 0
}

func startsLikeLogRow(cells [][]byte, stamps int) bool {
	hz, ok := parseAll(cells[stamps : stamps+samplesColumn])
	if !ok || isText(cells[0]) || stamps == 1 && kindOf(cells[0]) != stampCell {
		return false
	}
	low, high := hz[lowColumn], hz[highColumn]
	return high > max(low, largestPower) && hz[stepColumn] > 0 && hz[stepColumn] < 2*(high-low)
}

// isMessage tells what a tool prints, or a title, from a row. Even a damaged row
// is mostly numbers, or has no words at all.
func isMessage(r row) bool {
	if !bytes.ContainsFunc(r.text, unicode.IsLetter) {
		return !bytes.ContainsFunc(r.text, unicode.IsDigit)
	}
	kinds := countKinds(r.cells)
	isRow := kinds[valueCell] >= 2 && kinds[stampCell] > 0 && kinds[textCell] <= 2 && kindOf(r.cells[0]) == stampCell
	return !isRow && (kinds[valueCell] < 4 || kinds[valueCell] <= kinds[textCell])
}

func openSweepLog(f *file) (table, error) {
	if f.options.Columns != "" {
		return nil, fmt.Errorf("%w is for tables and arrays; of a sweep log, keep a part with --freq-range", errColumns)
	}
	stamps := stampColumns(f.sample)
	f.recording.Layout = "sweep log"
	first := slices.IndexFunc(f.sample, func(r row) bool {
		return !isMessage(r) && (kindOf(r.cells[0]) == stampCell || len(r.cells) > stamps+firstPowerColumn)
	})
	f.startAt(first)
	f.recording.note("one sweep is one slot")
	rows := slices.DeleteFunc(slices.Clone(f.sample[first:]), isMessage)
	s := &sweepLog{file: f, parser: newRowParser(rows, stamps, f.options), messages: first}
	s.sweeps = sweeps{file: f, parser: &s.parser}
	return s, nil
}

func (s *sweepLog) holdsPowers() bool { return true }

func (s *sweepLog) eachSlot(take func([]float64) error) error {
	s.sweeps.take = take
	for l, ok := s.lines.next(); ok; l, ok = s.lines.next() {
		if err := s.readLine(l); err != nil {
			return err
		}
	}
	if s.lines.err != nil {
		return s.lines.err
	}
	if s.messages > 0 {
		s.recording.note("lines that are messages or titles, and are skipped: %d", s.messages)
	}
	if s.parser.uneven > 0 {
		s.recording.warn("rows with more or fewer values than in the first sweep: %d; "+
			"check them for a lost or added value", s.parser.uneven)
	}
	if s.torn != nil {
		return s.sweeps.finish(&s.tornRow)
	}
	return s.sweeps.finish(nil)
}

func (s *sweepLog) readLine(l line) error {
	s.cells = trimEmpty(s.dialect.split(l.text, s.cells), 0)
	r := row{l, s.cells}
	parsed, err := s.parser.parse(r)
	switch {
	case err == nil:
		return s.add(parsed)
	case errors.Is(err, errPlanChanges), errors.Is(err, errTooManyBins):
		return err
	case isMessage(r) && !endsWithRow(l):
		s.messages++
		return nil
	case s.torn != nil:
		return s.torn
	case endsWithRow(l):
		return s.readJoin(l, parsed)
	case errors.Is(err, errShortRow) || !l.ended || s.endsWithMessage(r):
		s.torn = err
		s.tornRow = parsed
		return nil
	}
	return err
}

// add passes on a row. After a torn one, it must be where the capture starts again.
func (s *sweepLog) add(r sweepRow) error {
	if s.torn != nil {
		if !s.sweeps.couldOpen(r.segment) {
			return s.torn
		}
		s.torn = nil
		if err := s.sweeps.add(s.tornRow); err != nil {
			return err
		}
	}
	return s.sweeps.add(r)
}

var rowStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\d{4}-\d\d-\d\d"?[,;\t| ]+"?\d\d:\d\d:\d\d[\d.]*"?[,;\t| ]+"?-?\d`)
})

// lastRowStart returns where the last row on a line starts.
func lastRowStart(l line) (start int) {
	for start+1 < len(l.text) {
		match := rowStart().FindIndex(l.text[start+1:])
		if match == nil {
			break
		}
		start += 1 + match[0]
	}
	return start
}

// endsWithRow reports whether a row was written onto the end of an unfinished line.
func endsWithRow(l line) bool { return len(bytes.Trim(l.text[:lastRowStart(l)], `" `)) > 0 }

// readJoin reads a line on which a stopped capture ends and the next one starts.
func (s *sweepLog) readJoin(l line, torn sweepRow) error {
	if err := s.sweeps.add(torn); err != nil {
		return err
	}
	l.text = l.text[lastRowStart(l):]
	return s.readLine(l)
}

// endsWithMessage reports whether a row breaks off into words, as when its tool is stopped.
func (s *sweepLog) endsWithMessage(r row) bool {
	text := slices.IndexFunc(r.cells, isText)
	return text >= 0 && len(wordsOf(string(bytes.Join(r.cells[text:], []byte(" "))))) > 2 &&
		countKinds(r.cells[text:])[valueCell] < 2
}

var errPlanChanges = errors.New("the frequency plan changes")

func planChanges(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w: %s; split the file there", line, errPlanChanges, fmt.Sprintf(format, args...))
}

// Package sweeplog reads what rtl_power, hackrf_sweep and their like write. One sweep is one slot.
package sweeplog

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sync"
	"unicode"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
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
	*form.File
	parser rowParser
	sweeps sweeps

	cells [][]byte // room for a row
	// torn is the error of the latest row, if that breaks off. It is dropped if the capture stops or starts again there.
	torn    error
	tornRow sweepRow
}

// stampColumns returns how many columns of date and time a sweep log has, or 0 if the sample is no sweep log.
// If strict, most rows must also have as many powers as their range and step call for.
func stampColumns(sample []textfile.Row, strict bool) int {
	for stamps := 2; stamps > 0; stamps-- {
		matches, numeric := 0, 0
		for _, r := range sample {
			hasPowers := len(r.Cells) > stamps+firstPowerColumn
			if !hasPowers || textfile.KindOf(r.Cells[stamps+highColumn]) != textfile.ValueCell || isMessage(r) {
				continue
			}
			numeric++
			if isLogRow(textfile.TrimEmpty(r.Cells, stamps+firstPowerColumn), stamps, strict) {
				matches++
			}
		}
		if 2*matches > numeric {
			return stamps
		}
	}
	return 0
}

func isLogRow(cells [][]byte, stamps int, strict bool) bool {
	hz, ok := textfile.ParseAll(cells[stamps : stamps+samplesColumn])
	if !ok || textfile.IsText(cells[0]) || stamps == 1 && textfile.KindOf(cells[0]) != textfile.StampCell {
		return false
	}
	low, high := hz[lowColumn], hz[highColumn]
	bins := (high - low) / hz[stepColumn]
	spare := float64(len(cells)-stamps-firstPowerColumn) - bins
	// The step is rounded. rtl_power writes its last value twice, and its cropping can leave two more.
	fits := math.Abs(spare) < 0.5+bins/100 || math.Abs(spare-2) < 1.5 && bytes.Equal(cells[len(cells)-1], cells[len(cells)-2])
	return high > max(low, numeric.LargestPower) && hz[stepColumn] > 0 && bins > 0.5 && (fits || !strict)
}

// isMessage reports whether a line is a tool's message or a title, and no row of the log. Even a damaged row
// is mostly numbers, or has no words at all.
func isMessage(r textfile.Row) bool {
	if len(r.Cells) > 0 && textfile.KindOf(r.Cells[0]) == textfile.StampCell && r.Ended && len(textfile.NumbersIn(r.Cells)) == 0 {
		return true // a time on a line of its own
	}
	if !bytes.ContainsFunc(r.Text, unicode.IsLetter) {
		return !bytes.ContainsFunc(r.Text, unicode.IsDigit)
	}
	kinds := textfile.CountKinds(r.Cells)
	isRow := kinds[textfile.ValueCell] >= 2 && kinds[textfile.StampCell] > 0 && kinds[textfile.TextCell] <= 2 && textfile.KindOf(r.Cells[0]) == textfile.StampCell
	return !isRow && (kinds[textfile.ValueCell] < 4 || kinds[textfile.ValueCell] <= kinds[textfile.TextCell])
}

// Fits reports whether a text file is a sweep log, and may be read as one. The rows of a table can start as
// those of a log do. So a file that has a header, or whose columns the user has chosen, must have a log's powers too.
func Fits(f *form.File) bool {
	sample := f.Lines.Sample
	last := len(textfile.TrimEmpty(sample[len(sample)/2].Cells, 1)) - 1
	hasHeader := slices.ContainsFunc(sample, func(r textfile.Row) bool { return 0 <= last && last < len(r.Cells) && textfile.IsText(r.Cells[last]) })
	strict := f.Options.Columns != "" || hasHeader && f.Options.Layout == ""
	return stampColumns(sample, strict) > 0 && (f.Options.Layout == "" || f.Options.Layout == form.SlotRows)
}

// Open returns the table of a file for which [Fits] is true.
func Open(f *form.File) (form.Table, error) {
	if f.Options.Columns != "" {
		return nil, fmt.Errorf("%w is for tables and arrays, but this is a sweep log%s", form.ErrColumns, f.Offer(form.ReadingRows))
	}
	stamps := stampColumns(f.Lines.Sample, false)
	if stampColumns(f.Lines.Sample, true) == 0 {
		f.Doubt = "the file is taken for a sweep log. If a row is one reading, give --trace-layout readings"
	}
	f.Kind = "sweep log"
	first := slices.IndexFunc(f.Lines.Sample, func(r textfile.Row) bool {
		return !isMessage(r) && (textfile.KindOf(r.Cells[0]) == textfile.StampCell || len(r.Cells) > stamps+firstPowerColumn)
	})
	f.StartAt(first)
	f.Note("one sweep is one slot")
	rows := slices.DeleteFunc(slices.Clone(f.Lines.Sample[first:]), isMessage)
	s := &sweepLog{File: f, parser: newRowParser(rows, stamps, f.Options)}
	s.sweeps = sweeps{File: f, parser: &s.parser, counts: map[*segment]int{}}
	return s, nil
}

func (s *sweepLog) HoldsPowers() bool { return true }

func (s *sweepLog) EachSlot(take func([]float64) error) error {
	s.sweeps.take = take
	for l, ok := s.Lines.Next(); ok; l, ok = s.Lines.Next() {
		if err := s.readLine(l); err != nil {
			return err
		}
	}
	if s.Lines.Err != nil {
		return s.Lines.Err
	}
	if s.parser.uneven > 0 {
		s.Warn("rows with more or fewer values than in the first sweep: %d; "+
			"check them for a lost or added value", s.parser.uneven)
	}
	if s.torn != nil {
		return s.sweeps.finish(&s.tornRow)
	}
	return s.sweeps.finish(nil)
}

func (s *sweepLog) readLine(l textfile.Line) error {
	s.cells = textfile.TrimEmpty(s.Lines.Dialect.Split(l.Text, s.cells), 0)
	r := textfile.Row{Line: l, Cells: s.cells}
	parsed, err := s.parser.parse(r)
	switch {
	case err == nil:
		return s.add(parsed)
	case errors.Is(err, errPlanChanges), errors.Is(err, form.ErrOverLimit):
		return err
	case isMessage(r) && !endsWithRow(l):
		s.Skipped.Add(l.Number)
		return nil
	case s.torn != nil:
		return s.torn
	case endsWithRow(l):
		return s.readJoin(l, parsed)
	case errors.Is(err, errShortRow) || !l.Ended || s.endsWithMessage(r):
		s.torn = err
		s.tornRow = parsed
		return nil
	}
	return err
}

// add passes a row on to its sweep. A row that follows a torn one must be the start of a new capture.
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
func lastRowStart(l textfile.Line) (start int) {
	for start+1 < len(l.Text) {
		match := rowStart().FindIndex(l.Text[start+1:])
		if match == nil {
			break
		}
		start += 1 + match[0]
	}
	return start
}

// endsWithRow reports whether a row was written onto the end of an unfinished line.
func endsWithRow(l textfile.Line) bool { return len(bytes.Trim(l.Text[:lastRowStart(l)], `" `)) > 0 }

// readJoin reads a line on which a stopped capture ends and the next one starts.
func (s *sweepLog) readJoin(l textfile.Line, torn sweepRow) error {
	if err := s.sweeps.add(torn); err != nil {
		return err
	}
	l.Text = l.Text[lastRowStart(l):]
	return s.readLine(l)
}

// endsWithMessage reports whether a row breaks off into words, as when its tool is stopped.
func (s *sweepLog) endsWithMessage(r textfile.Row) bool {
	text := slices.IndexFunc(r.Cells, textfile.IsText)
	return text >= 0 && len(textfile.WordsOf(string(bytes.Join(r.Cells[text:], []byte(" "))))) > 2 &&
		textfile.CountKinds(r.Cells[text:])[textfile.ValueCell] < 2
}

var errPlanChanges = errors.New("the frequency plan changes")

func planChanges(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w: %s; split the file there", line, errPlanChanges, fmt.Sprintf(format, args...))
}

package trace

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
)

// After its date and time, a row of a sweep log has these columns.
const (
	lowColumn = iota
	highColumn
	stepColumn
	samplesColumn
	firstPowerColumn
)

var errShortRow = errors.New("the row ends early")

// A sweepLog gathers rows into sweeps, each of which is one slot.
type sweepLog struct {
	lines     *lines
	dialect   dialect
	stamps    int // leading date and time columns
	decimals  int // that every power in the sample has; 0 if they differ
	recording *Recording
	plan      channelPlan
	take      func([]float64) error

	sweep     int // the present one, from 1
	sweepLine int // where it starts
	rows      int // of it, so far
	opener    *segment
	shifts    []int // the first lines at which a sweep opens with another row than the one before
	uneven    int   // rows with more or fewer spare values than in the first sweep
}

// sniffSweepLog reports whether the sample is a sweep log, and its date and time columns.
func sniffSweepLog(sample []row) (stamps int, ok bool) {
	for stamps = 2; stamps > 0; stamps-- {
		matches, numeric := 0, 0
		for _, r := range sample {
			if len(r.cells) <= stamps+firstPowerColumn || kindOf(r.cells[stamps+highColumn]) != valueCell {
				continue
			}
			numeric++
			hz, ok := parseAll(r.cells[stamps : stamps+samplesColumn])
			if ok && hz[highColumn] > max(hz[lowColumn], largestPower) && hz[stepColumn] > 0 &&
				hz[stepColumn] < 2*(hz[highColumn]-hz[lowColumn]) && kindOf(r.cells[0]) != textCell &&
				(stamps == 2 || kindOf(r.cells[0]) == stampCell) {
				matches++
			}
		}
		if 2*matches > numeric {
			return stamps, true
		}
	}
	return 0, false
}

func newSweepLog(lines *lines, d dialect, sample []row, stamps int, options Options, recording *Recording) *sweepLog {
	// A row, even a damaged one, has its date and time or a frequency in place. A title or header has neither.
	first := slices.IndexFunc(sample, func(r row) bool {
		if len(r.cells) > stamps && countKinds(r.cells[:stamps])[stampCell] == stamps {
			return true
		}
		return len(r.cells) > stamps+highColumn && countKinds(r.cells[stamps : stamps+stepColumn])[valueCell] > 0 &&
			2*countKinds(r.cells)[textCell] < len(r.cells)
	})
	first = max(first, 0)
	lines.sample = lines.sample[first:]
	recording.Layout = "sweep log"
	recording.note("cells are separated by %s", d.name)
	recording.note("the data starts on line %d", sample[first].number)
	recording.note("one sweep is one slot")
	return &sweepLog{
		lines: lines, dialect: d, stamps: stamps, recording: recording,
		decimals: commonDecimals(sample[first:], stamps+firstPowerColumn),
		plan:     channelPlan{options: options, byLow: map[float64]*segment{}},
		sweep:    1, sweepLine: sample[first].number,
	}
}

func commonDecimals(rows []row, firstColumn int) (common int) {
	for _, r := range rows {
		for _, cell := range r.cells[min(firstColumn, len(r.cells)):] {
			decimals, ok := decimalsOf(cell)
			if !ok || !r.ended {
				continue
			}
			if decimals == 0 || common != 0 && decimals != common {
				return 0
			}
			common = decimals
		}
	}
	return common
}

func decimalsOf(cell []byte) (decimals int, ok bool) {
	if value, ok := parseValue(cell); !ok || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	if point := bytes.IndexAny(cell, ".,"); point >= 0 {
		return len(cell) - 1 - point, true
	}
	return 0, true
}

func (s *sweepLog) holdsPowers() bool { return true }

func (s *sweepLog) eachSlot(take func([]float64) error) error {
	s.take = take
	var cells [][]byte
	cutAt := 0
	for l, ok := s.lines.next(); ok; l, ok = s.lines.next() {
		cells = trimEmpty(s.dialect.split(l.text, cells), 0)
		if err := s.turnSweep(row{l, cells}); err != nil {
			return err
		}
		if err := s.readRow(row{l, cells}); err != nil {
			// Only the very last line may be unfinished.
			if _, more := s.lines.next(); more || errors.Is(err, errTooManyBins) || l.ended && !errors.Is(err, errShortRow) {
				return err
			}
			cutAt = l.number
		}
	}
	if s.lines.err != nil {
		return s.lines.err
	}
	return s.finish(cutAt)
}

// turnSweep ends the present sweep if the row repeats one of its frequencies.
func (s *sweepLog) turnSweep(r row) error {
	if len(r.cells) <= s.stamps+highColumn {
		return nil
	}
	low, ok := parseValue(r.cells[s.stamps+lowColumn])
	repeated := s.plan.byLow[low]
	if !ok || repeated == nil || repeated.sweep != s.sweep {
		return nil
	}
	for _, seg := range s.plan.segments {
		if seg.sweep != s.sweep {
			return r.errorf("a new sweep starts here, but the one from line %d has no row for %s", s.sweepLine, formatHz(seg.low))
		}
	}
	if err := s.emit(); err != nil {
		return err
	}
	if repeated != s.opener && len(s.shifts) < 2 {
		s.shifts = append(s.shifts, r.number)
	}
	s.sweep, s.sweepLine, s.rows, s.opener = s.sweep+1, r.number, 0, repeated
	return nil
}

func (s *sweepLog) emit() error {
	if s.sweep == 1 {
		if err := s.plan.assignChannels(s.recording); err != nil {
			return err
		}
	}
	return s.take(s.plan.channelPowers())
}

func (s *sweepLog) readRow(r row) error {
	firstPower := s.stamps + firstPowerColumn
	if len(r.cells) <= firstPower {
		return fmt.Errorf("line %d, column %d: %w, before its powers", r.number, len(r.cells)+1, errShortRow)
	}
	seg, err := s.segmentOf(r)
	if err != nil {
		return err
	}
	powers := r.cells[firstPower:]
	if len(powers) < seg.bins || !r.ended && s.isCut(powers, seg) {
		return fmt.Errorf("line %d, column %d: %w, with %d of its %d bins", r.number, len(r.cells)+1, errShortRow, len(powers), seg.bins)
	}
	for bin, cell := range powers {
		power, ok := parsePower(cell)
		if !ok {
			return r.cellError(firstPower+bin, cell, notAPower)
		}
		if kept := bin - seg.firstKept; kept >= 0 && kept < seg.kept {
			s.plan.powers[seg.offset+kept] = power
		}
	}
	if len(powers) != seg.values {
		s.uneven++
	}
	if s.opener == nil {
		s.opener = seg
	}
	seg.sweep = s.sweep
	s.rows++
	return nil
}

// isCut tells a last line that was cut short from one that only lacks its line break.
func (s *sweepLog) isCut(powers [][]byte, seg *segment) bool {
	decimals, ok := decimalsOf(powers[len(powers)-1])
	return len(powers) < seg.values || ok && decimals < s.decimals
}

func (s *sweepLog) segmentOf(r row) (*segment, error) {
	var head [firstPowerColumn]float64
	for i := range head {
		var ok bool
		if head[i], ok = parseValue(r.cells[s.stamps+i]); !ok || !(head[i] >= 0) || head[i] > 1e15 {
			return nil, r.cellError(s.stamps+i, r.cells[s.stamps+i], "is not a frequency or a number of samples")
		}
	}
	low, high, step := head[lowColumn], head[highColumn], head[stepColumn]
	seg := s.plan.byLow[low]
	switch bins := math.Round((high - low) / step); {
	case seg != nil && (seg.high != high || seg.step != step):
		return nil, r.errorf("the row from %s has another end or step than in the first sweep", formatHz(low))
	case seg != nil:
		return seg, nil
	case s.sweep > 1:
		return nil, r.errorf("the first sweep, which ends where a frequency first repeats, has no row from %s", formatHz(low))
	case !(bins >= 1 && bins < maxColumns):
		return nil, r.errorf("%s to %s in steps of %s is not a usable range of bins", formatHz(low), formatHz(high), formatHz(step))
	default:
		seg = &segment{low: low, high: high, step: step, bins: int(bins), values: len(r.cells) - s.stamps - firstPowerColumn}
		return seg, s.plan.add(seg)
	}
}

// finish deals with the last sweep. cutAt is the last line if that is unfinished, else 0.
func (s *sweepLog) finish(cutAt int) error {
	complete := s.rows == len(s.plan.segments)
	switch {
	case s.sweep == 1 && cutAt > 0:
		return fmt.Errorf("line %d: the capture stops before one sweep is complete", cutAt)
	case !complete && cutAt == 0 && len(s.shifts) == 1:
		// A lost first row shifts every later sweep, and shows only now.
		return fmt.Errorf("line %d: the sweep that starts here lacks its first row", s.shifts[0])
	case !complete:
		s.recording.warn("the capture stops in the middle of its last sweep (from line %d), which is dropped", s.sweepLine)
	case cutAt > 0:
		s.recording.warn("the capture stops in the middle of line %d, whose sweep is dropped", cutAt)
	}
	if s.uneven > 0 {
		s.recording.warn("rows with more or fewer values than in the first sweep: %d; check them for a lost or added value", s.uneven)
	}
	if complete {
		return s.emit()
	}
	return nil
}

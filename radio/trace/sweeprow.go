package trace

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

var errShortRow = errors.New("the row ends early")

// A sweepRow is one row of a sweep log.
type sweepRow struct {
	segment *segment  // nil if the row is torn before it says which
	powers  []float64 // of the kept bins; nil if the row is torn
	line    int
	newTime bool // its time is not that of the row before
}

// A rowParser reads the rows of a sweep log, and collects their segments.
type rowParser struct {
	options   Options
	stamps    int  // leading date and time columns
	decimals  int  // that every power in the sample has; 0 if they differ
	lastTwice bool // every row repeats its last value

	segments []*segment // in the order in which they first appear
	byLow    map[float64]*segment
	bins     int // kept, in all segments
	uneven   int // rows with more or fewer spare values than their segment's first
	time     []byte
	powers   []float64
}

func newRowParser(sample []row, stamps int, options Options) rowParser {
	p := rowParser{options: options, stamps: stamps, byLow: map[float64]*segment{}}
	var whole [][]byte // powers that cannot have been cut
	twice := 0
	for _, r := range sample {
		powers := trimEmpty(r.cells[min(stamps+firstPowerColumn, len(r.cells)):], 0)
		last := len(powers) - 1
		switch {
		case last > 0:
			whole = append(whole, powers[:last]...)
			if bytes.Equal(powers[last], powers[last-1]) {
				twice++
			}
		case r.ended:
			whole = append(whole, powers...)
		}
	}
	p.decimals = commonDecimals(whole)
	// A torn row does not repeat its last value.
	p.lastTwice = 2*twice > len(sample) || twice > 0 && twice == len(sample)-1
	return p
}

// commonDecimals returns how many decimals all numbers among the cells have, or 0 if they differ.
func commonDecimals(cells [][]byte) (common int) {
	for _, cell := range cells {
		decimals, ok := decimalsOf(cell)
		if !ok {
			continue
		}
		if decimals == 0 || common != 0 && decimals != common {
			return 0
		}
		common = decimals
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

// parse reads a row, whose powers last until the next call. With an error, it
// still returns what can be known of the row.
func (p *rowParser) parse(r row) (sweepRow, error) {
	parsed := sweepRow{line: r.number}
	if len(r.cells) > p.stamps+highColumn {
		if low, ok := parseValue(r.cells[p.stamps+lowColumn]); ok {
			parsed.segment = p.byLow[low]
			parsed.newTime = !bytes.Equal(r.cells[p.stamps-1], p.time)
			p.time = append(p.time[:0], r.cells[p.stamps-1]...)
		}
	}
	first := p.stamps + firstPowerColumn
	if len(r.cells) <= first {
		return parsed, fmt.Errorf("line %d, column %d: %w, before its powers", r.number, len(r.cells)+1, errShortRow)
	}
	seg, err := p.segmentOf(r)
	if err != nil {
		return parsed, err
	}
	cells := r.cells[first:]
	if len(cells) < seg.bins || p.isCut(cells, seg, r.ended) {
		return parsed, fmt.Errorf("line %d, column %d: %w, with %d of its %d bins",
			r.number, len(r.cells)+1, errShortRow, len(cells), seg.bins)
	}
	p.powers = p.powers[:0]
	for bin, cell := range cells {
		power, ok := parsePower(cell)
		if !ok {
			return parsed, r.cellError(first+bin, cell, notAPower)
		}
		p.powers = append(p.powers, power)
	}
	if len(cells) != seg.values {
		p.uneven++
	}
	if parsed.segment == nil {
		err = p.add(seg, r.number)
	}
	parsed.segment = seg
	parsed.powers = p.powers[seg.firstKept:][:seg.kept]
	return parsed, err
}

// isCut reports whether a row that has all its bins breaks off all the same. With
// a line break after it, that takes both a missing value and a short one.
func (p *rowParser) isCut(cells [][]byte, seg *segment, ended bool) bool {
	last := cells[len(cells)-1]
	lacksValue := len(cells) < seg.values
	if ended && !lacksValue {
		return false
	}
	decimals, isNumber := decimalsOf(last)
	lacksDigits := isNumber && decimals < p.decimals || kindOf(last) != valueCell
	return lacksDigits || lacksValue && !ended
}

// segmentOf returns the row's segment, which is new if no row has had its low edge.
func (p *rowParser) segmentOf(r row) (*segment, error) {
	var head [firstPowerColumn]float64
	for i := range head {
		cell := r.cells[p.stamps+i]
		value, ok := parseValue(cell)
		if !ok || !isFrequency(value) || value < 0 && i > highColumn {
			return nil, r.cellError(p.stamps+i, cell, "is not a frequency or a number of samples")
		}
		head[i] = value
	}
	low, high := head[lowColumn], head[highColumn]
	step := head[stepColumn]
	seg := p.byLow[low]
	switch bins := math.Round((high - low) / step); {
	case seg != nil && (seg.high != high || seg.step != step):
		return nil, planChanges(r.number, "the row from %s has another end or step than on line %d",
			formatHz(low), seg.line)
	case seg != nil:
		return seg, nil
	case !(bins >= 1 && bins < maxColumns):
		return nil, r.errorf("%s to %s in steps of %s is not a usable range of bins",
			formatHz(low), formatHz(high), formatHz(step))
	}
	return newSegment(low, high, step, len(r.cells)-p.stamps-firstPowerColumn, p.lastTwice), nil
}

func (p *rowParser) add(seg *segment, line int) error {
	seg.keep(p.options)
	seg.line = line
	seg.offset = p.bins
	p.bins += seg.kept
	p.segments = append(p.segments, seg)
	p.byLow[seg.low] = seg
	if p.bins > maxSweepBins || len(p.segments) > maxSweepRows {
		return fmt.Errorf("a sweep is over the limit of %d bins or %d rows: capture less, or %w",
			maxSweepBins, maxSweepRows, errTooManyBins)
	}
	return nil
}

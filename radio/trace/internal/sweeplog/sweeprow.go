package sweeplog

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/textfile"
)

var errShortRow = errors.New("the row ends early")

// A sweepRow is one row of a sweep log.
type sweepRow struct {
	segment *segment  // nil if the row breaks off before it gives its range
	powers  []float64 // the powers of the kept bins; nil if the row breaks off
	line    int
	newTime bool // its time is not that of the row before
}

// A rowParser reads the rows of a sweep log, and collects their segments.
type rowParser struct {
	options   form.Options
	stamps    int  // leading date and time columns
	decimals  int  // the number of decimals of every power in the sample; 0 if they differ
	lastTwice bool // every row repeats its last value

	segments []*segment // in the order in which they first appear
	byLow    map[float64]*segment
	bins     int // the number of bins that are kept, over all segments
	uneven   int // rows with more or fewer spare values than their segment's first
	time     []byte
	powers   []float64
}

func newRowParser(sample []textfile.Row, stamps int, options form.Options) rowParser {
	p := rowParser{options: options, stamps: stamps, byLow: map[float64]*segment{}}
	var whole [][]byte // powers that cannot have been cut
	twice := 0
	for _, r := range sample {
		powers := textfile.TrimEmpty(r.Cells[min(stamps+firstPowerColumn, len(r.Cells)):], 0)
		last := len(powers) - 1
		switch {
		case last > 0:
			whole = append(whole, powers[:last]...)
			if bytes.Equal(powers[last], powers[last-1]) {
				twice++
			}
		case r.Ended:
			whole = append(whole, powers...)
		}
	}
	p.decimals = textfile.CommonDecimals(whole)
	// A torn row does not repeat its last value.
	p.lastTwice = 2*twice > len(sample) || twice > 0 && twice == len(sample)-1
	return p
}

// parse reads a row. Its powers are valid until the next call. With an error, parse
// still returns what can be known of the row.
func (p *rowParser) parse(r textfile.Row) (sweepRow, error) {
	parsed := sweepRow{line: r.Number}
	if len(r.Cells) > p.stamps+highColumn {
		if low, ok := textfile.ParseValue(r.Cells[p.stamps+lowColumn]); ok {
			parsed.segment = p.byLow[low]
			parsed.newTime = !bytes.Equal(r.Cells[p.stamps-1], p.time)
			p.time = append(p.time[:0], r.Cells[p.stamps-1]...)
		}
	}
	first := p.stamps + firstPowerColumn
	if len(r.Cells) <= first {
		return parsed, fmt.Errorf("line %d, column %d: %w, before its powers", r.Number, len(r.Cells)+1, errShortRow)
	}
	seg, err := p.segmentOf(r)
	if err != nil {
		return parsed, err
	}
	cells := r.Cells[first:]
	if len(cells) < seg.bins || p.isCut(cells, seg, r.Ended) {
		return parsed, fmt.Errorf("line %d, column %d: %w, with %d of its %d bins",
			r.Number, len(r.Cells)+1, errShortRow, len(cells), seg.bins)
	}
	p.powers = p.powers[:0]
	for bin, cell := range cells {
		power, ok := textfile.ParsePower(cell)
		if !ok {
			return parsed, r.CellError(first+bin, cell, textfile.NotAPower)
		}
		p.powers = append(p.powers, power)
	}
	if len(cells) != seg.values {
		p.uneven++
	}
	if parsed.segment == nil {
		err = p.add(seg, r.Number)
	}
	parsed.segment = seg
	parsed.powers = p.powers[seg.firstKept:][:seg.kept]
	return parsed, err
}

// isCut reports whether a row that has all its bins was cut short all the same. If a line break
// follows the row, it must both lack a spare value and end in a number that lacks digits.
func (p *rowParser) isCut(cells [][]byte, seg *segment, ended bool) bool {
	lacksValue := len(cells) < seg.values
	if ended && !lacksValue {
		return false
	}
	return textfile.BreaksOff(cells[len(cells)-1], p.decimals) || lacksValue && !ended
}

// segmentOf returns the row's segment, which is new if no row has had its low edge.
func (p *rowParser) segmentOf(r textfile.Row) (*segment, error) {
	var head [firstPowerColumn]float64
	for i := range head {
		cell := r.Cells[p.stamps+i]
		value, ok := textfile.ParseValue(cell)
		if !ok || !form.IsFrequency(value) || value < 0 && i > highColumn {
			return nil, r.CellError(p.stamps+i, cell, "is not a frequency or a number of samples")
		}
		head[i] = value
	}
	low, high := head[lowColumn], head[highColumn]
	step := head[stepColumn]
	seg := p.byLow[low]
	switch bins := math.Round((high - low) / step); {
	case seg != nil && (seg.high != high || seg.step != step):
		return nil, planChanges(r.Number, "the row from %s has another end or step than on line %d",
			form.FormatHz(low), seg.line)
	case seg != nil:
		return seg, nil
	case !(bins >= 1 && bins < textfile.MaxColumns):
		return nil, r.Errorf("%s to %s in steps of %s is not a usable range of bins",
			form.FormatHz(low), form.FormatHz(high), form.FormatHz(step))
	}
	return newSegment(low, high, step, len(r.Cells)-p.stamps-firstPowerColumn, p.lastTwice), nil
}

func (p *rowParser) add(seg *segment, line int) error {
	seg.keep(p.options)
	seg.line = line
	seg.offset = p.bins
	p.bins += seg.kept
	p.segments = append(p.segments, seg)
	p.byLow[seg.low] = seg
	if p.bins > form.MaxSweepBins || len(p.segments) > maxSweepRows {
		return fmt.Errorf("a sweep is %w of %d bins or %d rows: keep a part, as with --freq-range %.0f:%.0f",
			form.ErrOverLimit, form.MaxSweepBins, maxSweepRows, seg.low, seg.high)
	}
	return nil
}

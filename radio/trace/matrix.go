package trace

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"handoffsim/radio"
)

// A matrix has a row for each slot and a column for each channel.
type matrix struct {
	lines   *lines
	dialect dialect
	width   int    // columns
	labels  int    // leading columns that hold an index or a time
	blank   []bool // for each of those, whether it is simply empty
	powers  bool
	cells   [][]byte // of the present row
}

func (m *matrix) holdsPowers() bool { return m.powers }

func sniffMatrix(*file) certainty { return fallback }

func openMatrix(f *file) (table, error) {
	sample := f.sample
	first := slices.IndexFunc(sample, func(r row) bool { return looksLikeData(r.cells) })
	if first < 0 {
		return nil, explainNoData(sample)
	}
	m := &matrix{lines: f.lines, dialect: f.dialect, width: commonWidth(sample[:first], sample[first:])}
	if numbersAreNames(sample[first], whole(sample[first+1:], m.width)) {
		f.warnOfNumericHeader(sample[first])
		first++
	}
	above, body := sample[:first], whole(sample[first:], m.width)
	header := m.findHeader(above, sample[first])
	for m.labels < m.width-1 && isLabelColumn(m.labels, header, body) {
		m.blank = append(m.blank, len(body[0].cells[m.labels]) == 0)
		m.labels++
	}
	if len(header) == m.width-1 { // R leaves out the name of its index column
		header = slices.Insert(header, 0, "")
		if m.labels == 0 {
			header = nil
		}
	}
	if channels := m.width - m.labels; channels > radio.MaxChannels {
		return nil, sample[first].errorf("%d channels are over the limit of %d; "+
			"if a row is a channel, give --trace-layout channels", channels, radio.MaxChannels)
	}
	m.powers = f.options.holdsPowers(shareOf(body, m.labels, isBit))
	if err := cmp.Or(m.checkAbove(above), m.checkCommas(header, body), m.checkLateLabels(header, body)); err != nil {
		return nil, err
	}
	if f.options.needsFrequencies() {
		return nil, errNoFrequencies
	}
	f.startAt(first)
	if header == nil {
		header = make([]string, m.width)
	}
	m.describe(header, f.recording)
	if f.guessesLayout() {
		m.warnOfGuesses(header, body, f.recording)
	}
	return m, nil
}

var errNoFrequencies = errors.New("channel-width and freq-range are for sweep logs and other files with frequencies, " +
	"but this one is read as having none")

func (f *file) warnOfNumericHeader(r row) {
	f.recording.warn("line %d is all numbers, but unlike the rows below: it is read as the header", r.number)
}

func explainNoData(sample []row) error {
	// Past any title and header, if the file is long enough.
	r := sample[min(len(sample)-1, 2)]
	const layout = "a matrix has a row of 0/1 or dB values for each slot, and a column for each channel; " +
		"for another form, " + layoutChoices
	if column := slices.IndexFunc(r.cells, isText); column >= 0 {
		return r.cellError(column, r.cells[column], "is not a number, and no row is all numbers; "+layout)
	}
	return r.errorf("there are no rows of numbers; %s", layout)
}

func (m *matrix) describe(header []string, recording *Recording) {
	recording.Layout = "0/1 matrix"
	if m.powers {
		recording.Layout = "power matrix"
	}
	for column, name := range header {
		switch {
		case column < m.labels && name == "":
			recording.note("column %d is skipped as an index or time", column+1)
		case column < m.labels:
			recording.note("column %d (%s) is skipped as an index or time", column+1, name)
		case name == "":
			recording.Names = append(recording.Names, unnamedChannel(column-m.labels))
		default:
			recording.Names = append(recording.Names, name)
		}
	}
}

func unnamedChannel(index int) string { return fmt.Sprintf("channel%d", index) }

func (m *matrix) eachSlot(take func([]float64) error) error {
	values := make([]float64, m.width-m.labels)
	for l, ok := m.lines.next(); ok; l, ok = m.lines.next() {
		if m.powers || !m.readBareBits(l.text, values) {
			if err := m.readRow(l, values); err != nil {
				return err
			}
		}
		if err := take(values); err != nil {
			return l.errorf("%w", err)
		}
	}
	return m.lines.err
}

// readBareBits reads a row such as 0,1,1 several times faster than readRow, or reports false.
func (m *matrix) readBareBits(text []byte, values []float64) bool {
	if m.labels > 0 || m.dialect.needSpace || len(text) != 2*len(values)-1 {
		return false
	}
	var wrong byte
	for i := range values {
		bit := text[2*i] - '0'
		values[i] = float64(bit)
		wrong |= bit &^ 1
		if i > 0 {
			wrong |= text[2*i-1] ^ m.dialect.separator
		}
	}
	return wrong == 0
}

func (m *matrix) readRow(l line, values []float64) error {
	m.cells = trimEmpty(m.dialect.split(l.text, m.cells), m.width)
	if len(m.cells) != m.width {
		return l.widthError(len(m.cells), m.width)
	}
	for i, blank := range m.blank {
		if !blank && !bytes.ContainsAny(m.cells[i], "0123456789") {
			return l.cellError(i, m.cells[i], "is not an index or a time; remove any row of totals")
		}
	}
	for i, cell := range m.cells[m.labels:] {
		value, ok := parsePower(cell)
		switch {
		case m.powers && !ok && value > largestPower:
			return l.cellError(m.labels+i, cell, notAPower+"; if it is a frequency, "+layoutChoices)
		case m.powers && !ok:
			return l.cellError(m.labels+i, cell, notAPower)
		case !m.powers && (!ok || !isBit(value)):
			return l.cellError(m.labels+i, cell, notAState)
		}
		values[i] = value
	}
	return nil
}

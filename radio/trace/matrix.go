package trace

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"handoffsim/radio"
)

// A matrix has a row for each slot and a column for each channel.
type matrix struct {
	lines   *lines
	dialect dialect
	width   int    // columns
	blank   []bool // for each label column, whether it is simply empty
	labels  int    // leading columns that hold an index or a time
	powers  bool
	cells   [][]byte // of the present row
}

func (m *matrix) holdsPowers() bool { return m.powers }

// newMatrix works out the layout from the sample, and leaves lines at the first slot.
func newMatrix(lines *lines, d dialect, sample []row, options Options, recording *Recording) (*matrix, error) {
	first := slices.IndexFunc(sample, func(r row) bool { return looksLikeData(r.cells) })
	if first < 0 {
		return nil, explainNoData(sample)
	}
	m := &matrix{lines: lines, dialect: d, width: commonWidth(sample[:first], sample[first:])}
	if numbersAreNames(sample[first], m.whole(sample[first+1:])) {
		recording.warn("line %d is all numbers, but unlike the rows below: it is read as the header", sample[first].number)
		first++
	}
	above, body := sample[:first], m.whole(sample[first:])
	header := m.findHeader(above, sample[first])
	for m.labels < m.width-1 && isLabelColumn(m.labels, header, body) {
		m.blank = append(m.blank, len(body[0].cells[m.labels]) == 0)
		m.labels++
	}
	if len(header) == m.width-1 { // R leaves out the name of its index column
		if header = slices.Insert(header, 0, ""); m.labels == 0 {
			header = nil
		}
	}
	if channels := m.width - m.labels; channels > radio.MaxChannels {
		return nil, sample[first].errorf("%d channels are over the limit of %d; a matrix has a row for each slot", channels, radio.MaxChannels)
	}
	share := shareOf(body, m.labels, isBit)
	m.powers = share < 0.5 || share < 1 && options.Threshold != nil
	if err := cmp.Or(m.checkAbove(above), m.checkCommas(header, body), m.checkLateLabels(header, body)); err != nil {
		return nil, err
	}
	lines.sample = lines.sample[first:]
	m.describe(header, sample[first].number, recording)
	return m, nil
}

func explainNoData(sample []row) error {
	// Past any title and header, if the file is long enough.
	r := sample[min(len(sample)-1, 2)]
	const layout = "a matrix has a row of 0/1 or dB values for each slot, and a column for each channel"
	if column := slices.IndexFunc(r.cells, isText); column >= 0 {
		return r.cellError(column, r.cells[column], "is not a number, and no row is all numbers; "+layout)
	}
	return r.errorf("there are no rows of numbers; %s", layout)
}

// commonWidth returns the number of columns that most rows have, less any at the
// end that have neither a value nor a name.
func commonWidth(above, rows []row) int {
	votes, width, used := map[int]int{}, len(rows[0].cells), 0
	var header [][]byte
	if len(above) > 0 {
		header = above[len(above)-1].cells
		votes[len(header)]++ // it settles a tie
	}
	for _, r := range rows {
		if votes[len(r.cells)]++; votes[len(r.cells)] > votes[width] {
			width = len(r.cells)
		}
		used = max(used, len(trimEmpty(r.cells, 0)))
	}
	if len(header) == width {
		used = max(used, len(trimEmpty(header, 0)))
	}
	return min(width, used)
}

// whole returns the rows that have all their columns. eachSlot reports the others.
func (m *matrix) whole(rows []row) (kept []row) {
	for _, r := range rows {
		if r.cells = trimEmpty(r.cells, m.width); len(r.cells) == m.width {
			kept = append(kept, r)
		}
	}
	return kept
}

// shareOf returns the share of the numbers, from a column on, that pass a test.
func shareOf(rows []row, column int, test func(float64) bool) float64 {
	passed, numbers := 0, 0
	for _, r := range rows {
		for _, cell := range r.cells[column:] {
			if value, ok := parseValue(cell); ok {
				if numbers++; test(value) {
					passed++
				}
			}
		}
	}
	return float64(passed) / float64(max(numbers, 1))
}

// checkCommas refuses what may be powers such as -70,5 among separating commas.
func (m *matrix) checkCommas(header []string, body []row) error {
	if m.dialect != commas || header != nil || !m.powers || (m.width-m.labels)%2 != 0 || len(body) == 0 {
		return nil
	}
	for _, r := range body {
		for column := m.labels; column < m.width; column++ {
			cell := r.cells[column]
			if len(cell) == 0 || slices.Contains(cell, '.') || cell[0] == '-' != ((column-m.labels)%2 == 0) {
				return nil
			}
		}
	}
	return body[0].errorf("the commas may be decimal commas or separators: save the file with decimal points, or add a header that names each column")
}

func (m *matrix) describe(header []string, firstLine int, recording *Recording) {
	recording.Layout = "0/1 matrix"
	if m.powers {
		recording.Layout = "power matrix"
	}
	recording.note("cells are separated by %s", m.dialect.name)
	recording.note("the data starts on line %d", firstLine)
	for column := range m.width {
		name := ""
		if header != nil {
			name = header[column]
		}
		switch {
		case column < m.labels && name == "":
			recording.note("column %d is skipped as an index or time", column+1)
		case column < m.labels:
			recording.note("column %d (%s) is skipped as an index or time", column+1, name)
		case name == "":
			recording.Names = append(recording.Names, fmt.Sprintf("channel%d", column-m.labels))
		default:
			recording.Names = append(recording.Names, name)
		}
	}
}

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
		if values[i], wrong = float64(bit), wrong|bit&^1; i > 0 {
			wrong |= text[2*i-1] ^ m.dialect.separator
		}
	}
	return wrong == 0
}

func (m *matrix) readRow(l line, values []float64) error {
	if m.cells = trimEmpty(m.dialect.split(l.text, m.cells), m.width); len(m.cells) != m.width {
		return fmt.Errorf("line %d, column %d: the row has %d cells, but the others have %d",
			l.number, min(len(m.cells), m.width)+1, len(m.cells), m.width)
	}
	for i, cell := range m.cells[:m.labels] {
		if !m.blank[i] && !bytes.ContainsAny(cell, "0123456789") {
			return l.cellError(i, cell, "is not an index or a time; remove any row of totals")
		}
	}
	for i, cell := range m.cells[m.labels:] {
		value, ok := parsePower(cell)
		switch {
		case m.powers && !ok:
			return l.cellError(m.labels+i, cell, notAPower)
		case !m.powers && (!ok || !isBit(value)):
			return l.cellError(m.labels+i, cell, "is neither 0 nor 1, unlike the other cells")
		}
		values[i] = value
	}
	return nil
}

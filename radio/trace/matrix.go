package trace

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A matrix has a row for each slot and a column for each channel.
type matrix struct {
	*file
	labels   int  // leading columns that hold an index or a time
	hasNames bool // or the labels may be any text, since a row is a channel
	powers   bool
	arrange  func(values []float64) []float64 // nil if the columns are the channels
	row      [][]byte                         // the present one's cells
}

func (m *matrix) holdsPowers() bool { return m.powers }

// rfExplorerLabels start the header of RF Explorer's export. Frequencies in MHz follow.
var rfExplorerLabels = []string{"sweep", "date", "time", "milliseconds"}

func (s *sheet) isFromRFExplorer() bool {
	labels := len(rfExplorerLabels)
	names := slices.Clone(s.header[:min(len(s.header), labels+2)])
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	return len(names) > labels && slices.EqualFunc(names[:labels], rfExplorerLabels, strings.EqualFold) &&
		kindOf([]byte(names[labels])) == valueCell
}

func openMatrix(f *file) (table, error) {
	s := &f.sheet
	m := &matrix{file: f}
	if s.isFromRFExplorer() {
		m.labels = len(rfExplorerLabels)
		if s.header[0] == "" || countDistinct(s.header) < s.width {
			return nil, s.headerRow.errorf("the frequencies do not fit the rows; if the commas are decimal commas too, " +
				"export the file with tabs between the cells")
		}
	}
	for m.labels < s.width-1 && isLabelColumn(m.labels, s.header, s.body) {
		m.labels++
	}
	m.powers = f.options.holdsPowers(shareOf(s.body, m.labels, isBit))
	if err := m.check(); err != nil {
		return nil, err
	}
	f.startAt(s.first)
	if err := m.nameChannels(); err != nil {
		return nil, err
	}
	m.account()
	return m, nil
}

func (m *matrix) check() error {
	s := &m.sheet
	for column := m.labels; column < s.width; column++ {
		first := s.body[0]
		values, areNumbers := parseAll(cellsOf(s.body, column))
		isNamed := s.header != nil && isLabelName(s.header[column])
		switch {
		case !areNumbers && s.holds(column, textCell):
			return explainNoData(m.sample)
		case column == s.key && m.guessesLayout() && !s.keyIsStates():
			return fmt.Errorf("%s says which channel a row is about, but no column is named as its power or state; %s",
				s.describe(column), columnChoices)
		case m.powers && len(values) > 2 && values[0] >= 0 && risesStrictly(values) && (len(values) >= 20 || isNamed):
			return first.cellError(s.columns[column], first.cells[column],
				"starts a column that only rises, so it is no channel; "+columnChoices+", or "+layoutChoices)
		}
	}
	return m.checkCommas()
}

// checkCommas refuses what may be powers such as -70,5 among separating commas.
func (m *matrix) checkCommas() error {
	s := &m.sheet
	if m.dialect != commas || s.header != nil || !m.powers || (s.width-m.labels)%2 != 0 {
		return nil
	}
	for _, r := range s.body {
		for i, cell := range r.cells[m.labels:] {
			isWholePart := i%2 == 0
			if len(cell) == 0 || slices.Contains(cell, '.') || (cell[0] == '-') != isWholePart {
				return nil
			}
		}
	}
	return s.body[0].errorf("the commas may be decimal commas or separators: " +
		"save the file with decimal points, or with semicolons between the cells")
}

var errNoFrequencies = errors.New("channel-width and freq-range are for sweep logs and other files with frequencies, " +
	"but this one is read as having none")

func (m *matrix) nameChannels() (err error) {
	s := &m.sheet
	m.recording.Layout = map[bool]string{false: "0/1 matrix", true: "power matrix"}[m.powers]
	names := make([]string, s.width-m.labels)
	if s.header != nil {
		names = s.header[m.labels:]
	}
	unit := s.unit
	if s.isFromRFExplorer() {
		m.recording.Layout = "sweep table from RF Explorer"
		unit = 1e6
	}
	m.arrange, err = m.nameColumns(names, unit, m.powers, s.isFromRFExplorer())
	return err
}

func unnamedChannel(index int) string { return fmt.Sprintf("channel%d", index) }

func (m *matrix) account() {
	s := &m.sheet
	isTimed, isDoubted := false, false
	for column := range m.labels {
		m.recording.note("%s is skipped as an index or time", s.describe(column))
		values := numbersIn(cellsOf(s.body, column))
		isTimed = isTimed || s.holds(column, stampCell) || s.roles[column] == timeRole || isEpoch(values)
		isDoubted = isDoubted || s.roles[column] != timeRole && 2*len(values) > len(s.body) && !isCountOrTime(values)
	}
	// Such names as t0 or sweep1 speak against a column for each channel.
	namesSlots := s.header != nil && isLabelName(strings.TrimRight(s.header[s.width-1], "0123456789")+" ") && s.width > 2
	switch {
	case !m.guessesLayout():
	case isDoubted:
		m.recording.warn("%s is skipped as an index or time, but could hold frequencies or channels: %s",
			s.describe(0), layoutChoices)
	case !isTimed && (s.header == nil || namesSlots && !s.headerIsNumbers):
		m.warnOfBareTable("a slot")
	}
	var sample [][]float64
	var lines []int
	sameTime := 0
	for i, r := range s.body {
		if values, ok := parseAll(r.cells[m.labels:]); ok && m.arrange == nil {
			sample = append(sample, values)
			lines = append(lines, r.number)
		}
		repeatsLabels := i > 0 && slices.EqualFunc(r.cells[:m.labels], s.body[i-1].cells[:m.labels], bytes.Equal)
		if isTimed && repeatsLabels && sameTime == 0 {
			sameTime = r.number
			m.recording.warnOfSameTime(r.number, "the channels")
		}
	}
	m.accountForChannels(sample,
		func(channel int) string { return s.describe(m.labels + channel) },
		func(row int) string { return fmt.Sprint("line ", lines[row]) })
}

func (m *matrix) eachSlot(take func([]float64) error) error {
	values := make([]float64, m.sheet.width-m.labels)
	for l, ok := m.nextRow(); ok; l, ok = m.nextRow() {
		if m.powers || !m.readBareBits(l.text, values) {
			if err := m.readRow(l, values); err != nil {
				return m.endsWith(l, m.row[min(m.labels, len(m.row)):], err)
			}
		}
		slot := values
		if m.arrange != nil {
			slot = m.arrange(values)
		}
		if err := take(slot); err != nil {
			return l.errorf("%w", err)
		}
	}
	return m.lines.err
}

// readBareBits reads a row such as 0,1,1 several times faster than readRow, or reports false.
func (m *matrix) readBareBits(text []byte, values []float64) bool {
	if m.labels > 0 || m.dialect.needSpace || len(text) != 2*len(values)-1 || m.options.Columns != "" {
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

func (m *matrix) readRow(l line, values []float64) (err error) {
	s := &m.sheet
	m.row, err = m.split(l)
	if err != nil {
		return err
	}
	for i, cell := range m.row[:m.labels] {
		if !m.hasNames && len(s.body[0].cells[i]) > 0 && !bytes.ContainsAny(cell, "0123456789") {
			return l.cellError(s.columns[i], cell, "is not an index or a time; remove any row of totals")
		}
	}
	for i, cell := range m.row[m.labels:] {
		value, ok := parsePower(cell)
		switch column := s.columns[m.labels+i]; {
		case m.powers && !ok && value > largestPower:
			return l.cellError(column, cell, notAPower+"; if it is a frequency, "+layoutChoices)
		case m.powers && !ok:
			return l.cellError(column, cell, notAPower)
		case !m.powers && (!ok || !isBit(value)):
			return l.cellError(column, cell, notAState)
		}
		values[i] = value
	}
	return nil
}

package tables

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// A matrix reads a table with a row for each slot and a column for each channel. It also reads the rows of a table that is
// the other way round.
type matrix struct {
	*tableFile
	labels   int  // leading columns that hold an index or a time
	hasNames bool // a row is a channel, so its labels may be any text
	powers   bool
	arrange  func(values []float64) []float64 // nil if the columns are the channels
	row      [][]byte                         // the cells of the row that was read last
}

func (m *matrix) HoldsPowers() bool { return m.powers }

// rfExplorerLabels start the header of RF Explorer's export. Frequencies in MHz follow.
var rfExplorerLabels = []string{"sweep", "date", "time", "milliseconds"}

func (s *sheet) isFromRFExplorer() bool {
	labels := len(rfExplorerLabels)
	names := slices.Clone(s.Header[:min(len(s.Header), labels+2)])
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	return len(names) > labels && slices.EqualFunc(names[:labels], rfExplorerLabels, strings.EqualFold) &&
		textfile.KindOf([]byte(names[labels])) == textfile.ValueCell
}

func openMatrix(f *tableFile) (form.Table, error) {
	s := &f.sheet
	m := &matrix{tableFile: f}
	if s.isFromRFExplorer() {
		m.labels = len(rfExplorerLabels)
		centres := textfile.NumbersIn(s.headerRow.Cells[m.labels:])
		if s.Header[0] == "" || !numeric.NeverFalls(centres) && numeric.CountDistinct(s.Header) < s.width {
			return nil, s.headerRow.Errorf("the frequencies do not fit the rows; if the commas are decimal commas too, " +
				"export the file with tabs between the cells")
		}
	}
	for m.labels < s.width-1 && isLabelColumn(m.labels, s.Header, s.body) {
		m.labels++
	}
	m.powers = f.Options.HoldsPowers(shareOf(s.body, m.labels, numeric.IsBit))
	if err := m.check(); err != nil {
		return nil, err
	}
	f.StartAt(s.first)
	if err := m.nameChannels(); err != nil {
		return nil, err
	}
	m.account()
	return m, nil
}

func (m *matrix) check() error {
	s := &m.sheet
	for column := m.labels; column < s.width; column++ {
		values, areNumbers := textfile.ParseAll(cellsOf(s.body, column))
		rises := areNumbers && len(values) > 2 && values[0] >= 0 && numeric.RisesStrictly(values)
		isNamed := s.Header != nil && isLabelName(s.Header[column])
		switch {
		case !areNumbers && s.holds(column, textfile.TextCell) && m.Doubt != "":
			return m.explainNoData() // The refusal will give the likely cause.
		case !areNumbers && s.holds(column, textfile.TextCell):
			return fmt.Errorf("%w%s%s", m.explainNoData(), m.OfferLayouts(), s.AskForColumns())
		case column == s.key && s.HasKey && m.Options.Layout == "":
			return s.errNoValue()
		case m.powers && rises && (len(values) >= 20 || isNamed || values[0] > numeric.LargestPower):
			advice := s.AskForColumns(column)
			if s.width == 2 && m.labels == 0 && column == 1 { // One channel over time, or one sweep over frequency.
				advice = cmp.Or(m.Offer(form.SlotRows, s.Columns[0])+m.Offer(form.ReadingRows, s.Columns[1], s.Columns[0]), advice)
			}
			return s.body[0].CellError(s.Columns[column], s.body[0].Cells[column], "starts a column that only rises, so it cannot be a channel"+advice)
		}
	}
	return m.checkCommas()
}

// checkCommas refuses a file whose commas could be either separators or the decimal commas of powers such as -70,5.
func (m *matrix) checkCommas() error {
	s := &m.sheet
	if m.Lines.Dialect != textfile.Commas || s.Header != nil || !m.powers || (s.width-m.labels)%2 != 0 {
		return nil
	}
	for _, r := range s.body {
		for i, cell := range r.Cells[m.labels:] {
			isWholePart := i%2 == 0
			if len(cell) == 0 || slices.Contains(cell, '.') || (cell[0] == '-') != isWholePart {
				return nil
			}
		}
	}
	return s.body[0].Errorf("the commas may be decimal commas or separators: " +
		"save the file with decimal points, or with semicolons between the cells")
}

func (m *matrix) nameChannels() (err error) {
	s := &m.sheet
	m.Kind = map[bool]string{false: "0/1 matrix", true: "power matrix"}[m.powers]
	unit := s.unit
	if s.isFromRFExplorer() {
		m.Kind = "sweep table from RF Explorer"
		unit = 1e6
	}
	m.arrange, err = m.NameColumns(s.names(m.labels), unit, m.powers, s.isFromRFExplorer())
	return err
}

func (m *matrix) account() {
	s := &m.sheet
	isTimed, doubted := false, -1
	for column := range m.labels {
		m.Note("%s is skipped as an index or time", s.Describe(column))
		values := s.numbers(column)
		isTime := s.holds(column, textfile.StampCell) || s.roles[column] == timeRole || numeric.IsEpoch(values)
		isTimed = isTimed || isTime
		// A sweep from 0 Hz rises as a count does, so only a name can tell the two apart
		// if a single channel follows, or if the time stands still.
		isOneTime := column > 0 && bytes.Equal(s.body[0].Cells[0], s.body[len(s.body)-1].Cells[0])
		mayBeSweep := s.roles[column] == noRole && (column == s.width-2 || isOneTime)
		if !isTime && 2*len(values) > len(s.body) && (mayBeSweep || !numeric.IsCountOrTime(values)) {
			doubted = column
		}
	}
	// Such names as t0 or sweep1 speak against a column for each channel.
	namesSlots := s.Header != nil && isLabelName(strings.TrimRight(s.Header[s.width-1], "0123456789")+" ") && s.width > 2
	switch {
	case m.Options.Layout != "":
	case doubted >= 0:
		m.Warn("%s is skipped as an index or time, but could hold frequencies or channels%s", s.Describe(doubted), m.OfferLayouts())
	case !isTimed && (s.Header == nil || namesSlots && !s.headerIsNumbers):
		m.WarnOfBareTable("a slot")
	}
	for i := 1; isTimed && i < len(s.body); i++ {
		if slices.EqualFunc(s.body[i].Cells[:m.labels], s.body[i-1].Cells[:m.labels], bytes.Equal) {
			m.WarnOfSameTime(s.body[i].Number, "the channels")
			break
		}
	}
	if m.arrange == nil {
		m.AccountForChannels(m.sample(), s.Selection, func(row int) string { return fmt.Sprint("line ", s.body[row].Number) })
	}
}

// sample returns the values of the first rows, up to one that is damaged.
func (m *matrix) sample() (rows [][]float64) {
	for _, r := range m.sheet.body {
		values, ok := textfile.ParseAll(r.Cells[m.labels:])
		if !ok {
			break
		}
		rows = append(rows, values)
	}
	return rows
}

func (m *matrix) EachSlot(take func([]float64) error) error {
	values := make([]float64, m.sheet.width-m.labels)
	return m.eachRow(func(l textfile.Line) error {
		if m.powers || !m.readBareBits(l.Text, values) {
			if err := m.readRow(l, values); err != nil {
				return err
			}
		}
		slot := values
		if m.arrange != nil {
			slot = m.arrange(values)
		}
		if err := take(slot); err != nil {
			return l.Errorf("%w", err)
		}
		return nil
	})
}

// readBareBits reads a row such as 0,1,1 several times faster than readRow. It reports false for any other kind of row.
func (m *matrix) readBareBits(text []byte, values []float64) bool {
	if m.labels > 0 || m.Lines.Dialect.NeedSpace || len(text) != 2*len(values)-1 || m.Options.Columns != "" {
		return false
	}
	var wrong byte
	for i := range values {
		bit := text[2*i] - '0'
		values[i] = float64(bit)
		wrong |= bit &^ 1
		if i > 0 {
			wrong |= text[2*i-1] ^ m.Lines.Dialect.Separator
		}
	}
	return wrong == 0
}

func (m *matrix) readRow(l textfile.Line, values []float64) (err error) {
	s := &m.sheet
	m.row, err = m.split(l)
	if err != nil {
		return err
	}
	if !m.powers {
		m.translate(m.row[m.labels:])
	}
	for i, cell := range m.row[:m.labels] {
		if !m.hasNames && len(s.body[0].Cells[i]) > 0 && !bytes.ContainsAny(cell, "0123456789") {
			return l.CellError(s.Columns[i], cell, "is not an index or a time; remove any row of totals")
		}
	}
	for i, cell := range m.row[m.labels:] {
		value, ok := textfile.ParsePower(cell)
		switch column := s.Columns[m.labels+i]; {
		case !ok && len(textfile.NumbersIn(m.row[m.labels:])) == 0:
			return incomplete{l.CellError(column, cell, "is not a number")}
		case m.powers && !ok:
			return l.CellError(column, cell, textfile.NotAPower)
		case !m.powers && (!ok || !numeric.IsBit(value)):
			return l.CellError(column, cell, textfile.NotAState)
		}
		values[i] = value
	}
	return nil
}

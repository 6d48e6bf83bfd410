package trace

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
)

// findHeader returns the column names from the lines above the first row of
// data, or nil. They may be one short.
func (m *matrix) findHeader(above []row, first row) (header []string) {
	candidates := [][][]byte{m.dialect.split(first.comment, nil)}
	for _, r := range above {
		candidates = append(candidates, r.cells)
	}
	for _, cells := range slices.Backward(candidates) {
		cells = trimEmpty(cells, m.width)
		if len(cells) != m.width && (len(cells) != m.width-1 || len(cells) < 2) || 2*countKinds(cells)[emptyCell] > len(cells) {
			continue
		}
		names := make([]string, len(cells))
		for i, cell := range cells {
			names[i] = cleanName(bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`)))
		}
		// Names that repeat are probably a row of units under the real ones.
		if len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names) {
			return names
		} else if header == nil {
			header = names
		}
	}
	return header
}

// numbersAreNames reports whether a first row without text is a header all the
// same: channel numbers or frequencies, which rise and are unlike the data.
func numbersAreNames(first row, body []row) bool {
	cells := trimEmpty(first.cells, 0)
	if len(body) == 0 || len(cells) != len(body[0].cells) {
		return false
	}
	corner := 0
	for len(cells[corner]) == 0 {
		corner++
	}
	names, ok := parseAll(cells[corner:])
	if !ok || len(names) < 2 || names[0] < 0 || !rises(names, true) {
		return false
	}
	// A lone number among 0s and 1s is damage, unless it continues 0, 1, 2.
	switch last := len(cells) - 1; {
	case shareOf(body, last, isBit) == 1:
		return corner > 0 && isLabelColumn(0, nil, body) || !isBit(names[len(names)-1]) && !isBit(names[len(names)-2]) || slices.Equal(names, []float64{0, 1, 2})
	case shareOf(body, last, isNegative) > 0.9:
		return true
	}
	return names[0] > largestPower && shareOf(body, len(cells)-1, func(v float64) bool { return v > largestPower }) == 0 ||
		len(names) > 3 && names[0] <= 1 && evenlySpaced(names) && names[1]-names[0] == 1
}

// checkAbove refuses to skip, as a title or header, what looks like a damaged row of data.
func (m *matrix) checkAbove(above []row) error {
	for _, r := range m.whole(above) {
		cells := r.cells[m.labels:]
		if names, ok := parseAll(cells); ok && rises(names, true) {
			continue
		}
		plausible := 0
		for _, cell := range cells {
			if value, ok := parseValue(cell); ok && (m.powers || isBit(value)) {
				plausible++
			}
		}
		column := slices.IndexFunc(r.cells, isText)
		if column >= 0 && 2*plausible >= len(cells) {
			return r.cellError(column, r.cells[column], "is not a number, though the rest of the row looks like data; if it is a title, start it with #")
		}
	}
	return nil
}

// isLabelColumn reports whether a leading column holds an index or a time, not a channel.
func isLabelColumn(column int, header []string, body []row) bool {
	cells := make([][]byte, len(body))
	var values []float64
	for i, r := range body {
		cells[i] = r.cells[column]
		if value, ok := parseValue(cells[i]); ok {
			values = append(values, value)
		}
	}
	if kinds := countKinds(cells); kinds[emptyCell] == len(cells) || 2*kinds[stampCell] > len(cells) {
		return len(cells) > 0
	}
	if len(values) == 0 {
		return false
	}
	named := len(header) == len(body[0].cells) && isLabelName(header[column])
	strict, even := rises(values, true), evenlySpaced(values)
	switch {
	case !slices.ContainsFunc(values, func(v float64) bool { return !isBit(v) }):
		return named && (strict || shareOf(body, column+1, isNegative) > 0.9)
	case named:
		// A channel may be called n or t, and a stray 2 must not make it an index.
		strayed := 2*len(slices.DeleteFunc(slices.Clone(values), isBit)) < len(values) && shareOf(body, column+1, isBit) > 0.5
		return strict || slices.Min(values) >= 0 && !strayed
	case len(values) < 2 || !(values[0] >= 0) || !rises(values, false):
		return false
	case values[0] > largestPower || shareOf(body, column+1, isNegative) > 0.9:
		return true
	case shareOf(body, column+1, isBit) > 0.5:
		return strict && (len(values) > 2 || values[1]-values[0] == 1)
	}
	// Among positive powers, only a rise that cannot be chance will do.
	return strict && (even && len(values) > 2 || len(values) >= 20)
}

// checkLateLabels refuses an index that comes after a channel. Among 0s and 1s
// it would stand out, but among powers it could pass for one.
func (m *matrix) checkLateLabels(header []string, body []row) error {
	for column := m.labels; column < m.width && m.powers && len(body) > 2; column++ {
		rising, previous := true, -1.0
		for i := 0; i < len(body) && rising; i++ {
			value, ok := parseValue(body[i].cells[column])
			rising, previous = ok && value >= 0 && value > previous, value
		}
		if rising && (len(body) >= 20 || header != nil && isLabelName(header[column])) {
			return body[0].cellError(column, body[0].cells[column], "starts a column that only rises, like an index or a time; such columns must come first")
		}
	}
	return nil
}

var labelWords = []string{
	"", "index", "idx", "id", "i", "n", "no", "nr", "row", "slot", "step", "sweep", "sample", "frame", "unnamed",
	"t", "ts", "time", "timestamp", "timeslot", "date", "datetime", "epoch", "elapsed", "seconds",
}

// isLabelName goes by the first word, so that "Time (s)" and "slot_index" count.
func isLabelName(name string) bool {
	word := strings.ToLower(name)
	if end := strings.IndexFunc(word, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }); end > 0 {
		word = word[:end]
	}
	return word == "#" || slices.Contains(labelWords, word)
}

func isNegative(value float64) bool { return !(value >= 0) }

func parseAll(cells [][]byte) (values []float64, ok bool) {
	for _, cell := range cells {
		value, ok := parseValue(cell)
		if !ok {
			return nil, false
		}
		values = append(values, value)
	}
	return values, true
}

func rises(values []float64, strictly bool) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] > values[i-1]) && (strictly || values[i] != values[i-1]) {
			return false
		}
	}
	return true
}

func evenlySpaced(values []float64) bool {
	for i := 2; i < len(values); i++ {
		if roundDecibels(values[i]-values[i-1]) != roundDecibels(values[1]-values[0]) {
			return false
		}
	}
	return true
}

package trace

import "slices"

// isLabelColumn reports whether a leading column holds an index or a time, not a channel.
func isLabelColumn(column int, header []string, body []row) bool {
	cells := cellsOf(body, column)
	if kinds := countKinds(cells); kinds[emptyCell] == len(cells) || 2*kinds[stampCell] > len(cells) {
		return len(cells) > 0
	}
	values := numbersIn(cells)
	if len(values) == 0 {
		return false
	}
	named := len(header) == len(body[0].cells) && isLabelName(header[column])
	rises := risesStrictly(values)
	beforePowers := shareOf(body, column+1, isNegative) > 0.9
	beforeStates := shareOf(body, column+1, isBit) > 0.5
	switch {
	case share(values, isBit) == 1:
		return named && (rises || beforePowers)
	case named:
		// A channel may be called n or t, and a stray 2 must not make it an index.
		strayed := share(values, isBit) > 0.5 && beforeStates
		return rises || slices.Min(values) >= 0 && !strayed
	case len(values) < 2 || isNegative(values[0]) || !neverFalls(values):
		return false
	case values[0] > largestPower || beforePowers:
		return true
	case beforeStates:
		return rises && (len(values) > 2 || values[1]-values[0] == 1)
	}
	// Among positive powers, only a rise that cannot be chance will do.
	return rises && (evenlySpaced(values) && len(values) > 2 || len(values) >= 20)
}

// checkLateLabels refuses an index that comes after a channel. Among 0s and 1s
// it would stand out, but among powers it could pass for one.
func (m *matrix) checkLateLabels(header []string, body []row) error {
	for column := m.labels; column < m.width && m.powers && len(body) > 2; column++ {
		if first, _ := parseValue(body[0].cells[column]); isNegative(first) {
			continue
		}
		values, ok := parseAll(cellsOf(body, column))
		if ok && risesStrictly(values) && (len(body) >= 20 || header != nil && isLabelName(header[column])) {
			return body[0].cellError(column, body[0].cells[column],
				"starts a column that only rises, so it is no channel; "+
					"remove it if it is an index or a time, or name it in a header if it is a frequency")
		}
	}
	return nil
}

// warnOfGuesses warns of columns that could as well be frequencies or channel numbers.
func (m *matrix) warnOfGuesses(header []string, body []row, recording *Recording) {
	for column := range m.labels + 1 {
		values := numbersIn(cellsOf(body, column))
		named := header[column] != "" && isLabelName(header[column]) && roleOf(header[column]) != indexRole
		switch {
		case 2*len(values) <= len(body):
		case column < m.labels && !named && !isCountOrTime(values):
			recording.warn("column %d is skipped as an index or time, but could hold frequencies or channels: %s",
				column+1, layoutChoices)
		case column == m.labels && m.powers &&
			(roleOf(header[column]) == frequencyRole || standsOut(values, body, column)):
			recording.warn("column %d is read as a channel, but is unlike the others and could hold frequencies: %s",
				column+1, layoutChoices)
		}
	}
}

// standsOut reports whether a column is too high to be a channel among those after it.
func standsOut(values []float64, body []row, column int) bool {
	const strongest = 40 // in dB; receivers report less
	positive := share(values, isNegative) == 0 && shareOf(body, column+1, isNegative) > 0.9
	return positive && (slices.Min(values) > strongest || len(values) > 2 && evenlySpaced(values))
}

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

package tables

import (
	"slices"

	"handoffsim/radio/trace/internal/numeric"
	"handoffsim/radio/trace/internal/textfile"
)

// isLabelColumn reports whether a leading column holds an index or a time, not a channel.
func isLabelColumn(column int, header []string, body []textfile.Row) bool {
	cells := cellsOf(body, column)
	if kinds := textfile.CountKinds(cells); kinds[textfile.EmptyCell] == len(cells) || 2*kinds[textfile.StampCell] > len(cells) {
		return len(cells) > 0
	}
	values := textfile.NumbersIn(cells)
	if len(values) == 0 {
		return false
	}
	named := len(header) == len(body[0].Cells) && isLabelName(header[column])
	rises := numeric.RisesStrictly(values)
	beforePowers := shareOf(body, column+1, numeric.IsNegative) > 0.9
	beforeStates := shareOf(body, column+1, numeric.IsBit) > 0.5
	switch {
	case numeric.Share(values, numeric.IsBit) == 1:
		return named && (rises || beforePowers)
	case named:
		// A channel may be called n or t, and a stray 2 must not make it an index.
		strayed := numeric.Share(values, numeric.IsBit) > 0.5 && beforeStates
		return rises || slices.Min(values) >= 0 && !strayed
	case len(values) < 2 || numeric.IsNegative(values[0]) || !numeric.NeverFalls(values):
		return false
	case values[0] > numeric.LargestPower || beforePowers:
		return true
	case beforeStates:
		return rises && (len(values) > 2 || values[1]-values[0] == 1)
	}
	// Among positive powers, only a rise that cannot be chance will do.
	return rises && (numeric.EvenlySpaced(values) && len(values) > 2 || len(values) >= 20)
}

package trace

import (
	"cmp"
	"slices"
)

// Questions about a row or column of numbers.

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

// share returns the share of the values that pass a test.
func share(values []float64, test func(float64) bool) float64 {
	passed := 0
	for _, value := range values {
		if test(value) {
			passed++
		}
	}
	return float64(passed) / float64(max(len(values), 1))
}

// numbersIn returns those of the cells that are numbers.
func numbersIn(cells [][]byte) (values []float64) {
	for _, cell := range cells {
		if value, ok := parseValue(cell); ok {
			values = append(values, value)
		}
	}
	return values
}

// shareOf returns the share of the rows' numbers, from a column on, that pass a test.
func shareOf(rows []row, column int, test func(float64) bool) float64 {
	var values []float64
	for _, r := range rows {
		values = append(values, numbersIn(r.cells[column:])...)
	}
	return share(values, test)
}

func cellsOf(rows []row, column int) [][]byte {
	cells := make([][]byte, len(rows))
	for i, r := range rows {
		cells[i] = r.cells[column]
	}
	return cells
}

func risesStrictly(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] > values[i-1]) {
			return false
		}
	}
	return true
}

func neverFalls(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] >= values[i-1]) {
			return false
		}
	}
	return true
}

// sortedSet returns each distinct item once, in rising order.
func sortedSet[T cmp.Ordered](items []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(items)))
}

func countDistinct[T cmp.Ordered](items []T) int { return len(sortedSet(items)) }

func reversed(values []float64) []float64 {
	values = slices.Clone(values)
	slices.Reverse(values)
	return values
}

func evenlySpaced(values []float64) bool {
	for i := 2; i < len(values); i++ {
		if roundDecibels(values[i]-values[i-1]) != roundDecibels(values[1]-values[0]) {
			return false
		}
	}
	return true
}

// periodOf returns after how many items a sequence repeats itself, starting with
// its first item, or 0 if it does not.
func periodOf[T comparable](items []T) int {
	if len(items) < 2 {
		return 0
	}
	period := slices.Index(items[1:], items[0]) + 1
	if period == 0 || !slices.Equal(items[period:], items[:len(items)-period]) {
		return 0
	}
	return period
}

// runLengthOf returns how long the runs of equal items are, if there are several
// and all but the last are equally long, and else 0.
func runLengthOf[T comparable](items []T) int {
	length := slices.IndexFunc(items, func(item T) bool { return item != items[0] })
	for i := 1; i < len(items) && length > 0; i++ {
		if changes := items[i] != items[i-1]; changes != (i%length == 0) {
			return 0
		}
	}
	return max(length, 0)
}

// isCountOrTime reports whether rising numbers are plainly not frequencies or
// channel numbers: they start next to 0, or are a clock's seconds since 1970.
func isCountOrTime(values []float64) bool {
	distinct := sortedSet(values)
	if len(distinct) < 2 {
		return false
	}
	first := distinct[0]
	step := (distinct[len(distinct)-1] - first) / float64(len(distinct)-1)
	return first <= 1 || first <= 1.5*step && first < largestPower || isEpoch(distinct)
}

// isEpoch reports whether rising numbers are a clock's time since 1970.
func isEpoch(values []float64) bool {
	if len(values) < 2 {
		return false
	}
	first := values[0]
	step := (values[len(values)-1] - first) / float64(len(values)-1)
	for _, perSecond := range []float64{1e3, 1e6, 1e9} {
		if 1e9*perSecond <= first && first < 2.5e9*perSecond {
			return true
		}
	}
	// Frequencies in Hz can be as large as such seconds, but lie further apart.
	return 1e9 <= first && first < 2.5e9 && step <= 60
}

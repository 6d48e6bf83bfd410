// Package numeric answers questions about a row or a column of numbers, such as whether it repeats itself.
package numeric

import (
	"cmp"
	"math"
	"slices"
)

// LargestPower bounds a power in dB, on either side of 0. A larger number is a frequency or a time.
const LargestPower = 1000

// IsBit reports whether a value could be a state.
func IsBit(value float64) bool { return value == 0 || value == 1 }

// IsNegative reports whether a value is below 0, or is a failed reading (NaN).
func IsNegative(value float64) bool { return !(value >= 0) }

// Share returns the share of the values that pass a test.
func Share(values []float64, test func(float64) bool) float64 {
	passed := 0
	for _, value := range values {
		if test(value) {
			passed++
		}
	}
	return float64(passed) / float64(max(len(values), 1))
}

// NeverFalls reports whether each value is at least the one before. It is false if any of several values is NaN.
func NeverFalls(values []float64) bool {
	return len(values) < 2 || slices.IsSorted(values) && !math.IsNaN(values[0]) // NaN sorts first
}

// RisesStrictly reports whether each value is above the one before.
func RisesStrictly(values []float64) bool {
	return NeverFalls(values) && len(slices.Compact(slices.Clone(values))) == len(values)
}

// Column returns the value that each row has in a column.
func Column(rows [][]float64, column int) (values []float64) {
	for _, row := range rows {
		values = append(values, row[column])
	}
	return values
}

// NeverTurns reports whether the values never fall, or never rise.
func NeverTurns(values []float64) bool {
	return NeverFalls(values) || slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
}

// MostlyOneWay reports whether four in five of the changes between neighbours go in one direction,
// as those between the frequencies of one or more sweeps do.
func MostlyOneWay(values []float64) bool {
	balance, changes := 0, 0
	for i := 1; i < len(values); i++ {
		direction := cmp.Compare(values[i], values[i-1])
		balance += direction
		changes += direction * direction
	}
	return changes > 0 && 5*max(balance, -balance) >= 3*changes
}

// SortedSet returns each distinct item once, in rising order.
func SortedSet[T cmp.Ordered](items []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(items)))
}

// CountDistinct returns the number of different items.
func CountDistinct[T cmp.Ordered](items []T) int { return len(SortedSet(items)) }

// EvenlySpaced reports whether all steps between values are equal, apart from rounding errors.
func EvenlySpaced(values []float64) bool {
	for i := 2; i < len(values); i++ {
		if RoundDecibels(values[i]-values[i-1]) != RoundDecibels(values[1]-values[0]) {
			return false
		}
	}
	return true
}

// PeriodOf returns after how many items a sequence repeats itself, starting with
// its first item, or 0 if it does not.
func PeriodOf[T comparable](items []T) int {
	if len(items) < 2 {
		return 0
	}
	period := slices.Index(items[1:], items[0]) + 1
	if period == 0 || !slices.Equal(items[period:], items[:len(items)-period]) {
		return 0
	}
	return period
}

// Cycles reports whether several values come round in the same order, at least twice.
func Cycles(values []float64) bool {
	period := PeriodOf(values)
	return period > 1 && 2*period <= len(values)
}

// RunLengthOf returns the length of the runs of equal items. It returns 0 unless there are several
// runs, and all but the last are equally long.
func RunLengthOf[T comparable](items []T) int {
	length := slices.IndexFunc(items, func(item T) bool { return item != items[0] })
	for i := 1; i < len(items) && length > 0; i++ {
		if changes := items[i] != items[i-1]; changes != (i%length == 0) {
			return 0
		}
	}
	return max(length, 0)
}

// IsCountOrTime reports whether rising numbers are plainly not frequencies or
// channel numbers: they start next to 0, or are a clock's seconds since 1970.
func IsCountOrTime(values []float64) bool {
	distinct := SortedSet(values)
	if len(distinct) < 2 {
		return false
	}
	first := distinct[0]
	step := (distinct[len(distinct)-1] - first) / float64(len(distinct)-1)
	return first <= 1 || first <= 1.5*step && first < LargestPower || IsEpoch(distinct)
}

// IsEpoch reports whether rising numbers are a clock's time since 1970.
func IsEpoch(values []float64) bool {
	if len(values) < 2 {
		return false
	}
	first := values[0]
	step := (values[len(values)-1] - first) / float64(len(values)-1)
	isRecent := func(perSecond float64) bool { return 1e9*perSecond <= first && first < 2.5e9*perSecond }
	// Frequencies in Hz can be as large as such seconds, but lie further apart.
	return isRecent(1) && step <= 60 || isRecent(1e3) || isRecent(1e6) || isRecent(1e9)
}

// RoundDecibels drops arithmetic noise, so that a power equal to the threshold is not above it.
func RoundDecibels(power float64) float64 { return math.Round(power*1e9) / 1e9 }

// Outranks reports whether a row can only be one of frequencies or channel numbers: each of its values
// is above all those of the other rows, which are powers or states. Copies of the row do not count.
func Outranks(row []float64, rows [][]float64) bool {
	lowest := slices.Min(row)
	var others []float64
	for _, other := range rows {
		if slices.Equal(other, row) {
			continue
		}
		if slices.ContainsFunc(other, func(value float64) bool { return value >= min(lowest, LargestPower) }) {
			return false
		}
		others = append(others, other...)
	}
	areUnlike := lowest > LargestPower || Share(others, IsNegative) > 0.9 || Share(others, IsBit) == 1 && lowest > 1
	return len(others) > 0 && lowest >= 0 && areUnlike
}

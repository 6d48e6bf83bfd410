package form

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"handoffsim/radio/trace/internal/numeric"
)

// Every row and column is used because the file or a flag says what it is, or the user is told what was assumed.

// Advise returns the end of a message, with the flags under which the file can be read: each layout,
// and each of some choices of columns. It is empty if there are none.
func (f *File) Advise(choices ...[]int) string {
	var flags []string
	for _, columns := range choices {
		other := f.Options
		other.Columns = listOf(columns)
		if len(columns) > 0 && f.Reads(other) {
			flags = append(flags, "--trace-columns "+other.Columns)
		}
	}
	for _, layout := range []string{ReadingRows, ChannelRows, SlotRows} {
		other := f.Options
		other.Layout = layout
		if f.Options.Layout == "" && f.Reads(other) {
			flags = append(flags, "--trace-layout "+layout)
		}
	}
	if len(flags) == 0 {
		return ""
	}
	return "; to settle it, give " + strings.Join(slices.Compact(flags), " or ")
}

// WarnOfBareTable is for a table in which nothing names either axis.
func (f *File) WarnOfBareTable(row string) {
	if f.Options.Layout == "" {
		f.Warn("nothing names the rows or columns, so a row is taken as %s%s", row, f.Advise())
	}
}

// kindOfColumn returns what the channels of one table have in common: they are states, counts, negative
// powers or positive ones. It is empty if the values do not show that.
func kindOfColumn(values []float64) string {
	values = slices.DeleteFunc(values, math.IsNaN)
	switch negative := numeric.Share(values, numeric.IsNegative); {
	case len(values) < 3:
		return ""
	case negative > 0.9:
		return "negative"
	case negative > 0:
		return ""
	case numeric.Share(values, numeric.IsBit) == 1:
		return "states"
	case numeric.Share(values, func(v float64) bool { return v == math.Trunc(v) }) == 1:
		return "counts"
	}
	return "positive"
}

// oddOnes returns the places of the kinds that are not the commonest, which is the first of equally common ones.
func oddOnes(kinds []string) (odd []int, commonest string) {
	counts := map[string]int{}
	for _, kind := range kinds {
		counts[kind]++
	}
	delete(counts, "")
	for _, kind := range kinds {
		if counts[kind] > counts[commonest] {
			commonest = kind
		}
	}
	for place, kind := range kinds {
		if kind != "" && kind != commonest {
			odd = append(odd, place)
		}
	}
	return odd, commonest
}

// oddColumns returns those of a sample that differ from most in their values, or are not numbered as most are.
func oddColumns(names []string, sample [][]float64) []int {
	kinds, stems := make([]string, len(names)), make([]string, len(names))
	for column, name := range names {
		values := make([]float64, len(sample))
		for i := range sample {
			values[i] = sample[i][column]
		}
		kinds[column] = kindOfColumn(values)
		stems[column] = fmt.Sprint(strings.ContainsFunc(name, unicode.IsDigit))
	}
	odd, _ := oddOnes(kinds)
	if unnumbered, areNumbered := oddOnes(stems); areNumbered == "true" && 2*len(unnumbered) < len(names) {
		odd = append(odd, unnumbered...)
	}
	return numeric.SortedSet(odd)
}

// AccountForChannels warns of the columns, and of a row, that are unlike the other channels or slots.
// The channels are the last columns of the selection.
func (f *File) AccountForChannels(sample [][]float64, read Selection, describeRow func(int) string) {
	odd := oddColumns(f.Names, sample)
	if len(odd) > 0 && f.Options.Columns == "" {
		for i := range odd {
			odd[i] += len(read.Columns) - len(f.Names)
		}
		f.Doubt = fmt.Sprintf("unlike the other columns, but read as a channel: %s; to leave that out, give --trace-columns %s",
			read.Describe(odd...), listOf(read.Without(odd...)))
		f.Warn("%s", f.Doubt)
	}
	if numeric.Share(slices.Concat(sample...), numeric.IsNegative) < 0.4 {
		return
	}
	for i, values := range sample {
		if len(values) > 2 && numeric.Share(values, numeric.IsNegative) == 0 && (numeric.RisesStrictly(values) || numeric.Outranks(values, sample)) {
			f.Warn("%s is read as a slot, but looks like a row of frequencies; if it is one, remove it", describeRow(i))
			return
		}
	}
}

// WarnOfSameTime is for a line that has a channel, or all, at a time for which it was read already.
func (f *File) WarnOfSameTime(line int, what string) {
	f.Warn("line %d has %s again at the same time; each reading is taken as a slot of its own; "+
		"if they are of several sensors, keep one with a record function", line, what)
}

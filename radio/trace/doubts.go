package trace

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
)

// Every row and column is used because the file or a flag says what it is, or the user is told what was assumed.

// warnOfBareTable is for a table in which nothing names either axis.
func (f *file) warnOfBareTable(row string) {
	if f.guessesLayout() {
		f.recording.warn("nothing names the rows or columns, so a row is taken as %s; %s", row, layoutChoices)
	}
}

// kindOfColumn returns what the channels of one table have in common: they are states, counts, negative
// powers or positive ones. It is empty if the values do not show that.
func kindOfColumn(values []float64) string {
	values = slices.DeleteFunc(values, math.IsNaN)
	switch negative := share(values, isNegative); {
	case len(values) < 3:
		return ""
	case negative > 0.9:
		return "negative"
	case negative > 0:
		return ""
	case share(values, isBit) == 1:
		return "states"
	case share(values, func(v float64) bool { return v == math.Trunc(v) }) == 1:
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
	return sortedSet(odd)
}

// accountForChannels warns of the columns, and of a row, that are unlike the other channels or slots.
func (f *file) accountForChannels(sample [][]float64, describe, describeRow func(int) string) {
	odd := oddColumns(f.recording.Names, sample)
	if len(odd) > 0 && f.options.Columns == "" {
		var described []string
		for _, channel := range odd[:min(len(odd), 5)] {
			described = append(described, describe(channel))
		}
		f.doubt = fmt.Sprintf("unlike the other columns, but read as a channel: %s; if that is wrong, %s",
			strings.Join(described, ", ")+strings.Repeat(", …", min(1, len(odd)-len(described))), columnChoices)
		f.recording.warn("%s", f.doubt)
	}
	isHeaderLike := func(values []float64) bool { return len(values) > 2 && values[0] >= 0 && risesStrictly(values) }
	if i := slices.IndexFunc(sample, isHeaderLike); i >= 0 && share(slices.Concat(sample...), isNegative) >= 0.4 {
		f.recording.warn("%s is read as a slot, but looks like a row of frequencies; if it is one, remove it", describeRow(i))
	}
}

// accountForReadings warns of the columns that a table of readings does not use.
func (f *file) accountForReadings(used readingColumns) {
	s := &f.sheet
	var unused []string
	for column, role := range s.roles[:min(s.width, maxNamedColumns)] {
		isUsed := column == used.key || column == used.value || slices.Contains(used.time, column)
		if !isUsed && (role == noRole || role == valueRole) {
			unused = append(unused, s.describe(column))
		}
	}
	if len(unused) > 0 {
		f.doubt = fmt.Sprintf("the readings are taken from %s, and this is not used: %s; %s, or %s",
			s.describe(used.value), strings.Join(unused, ", "), columnChoices, layoutChoices)
		f.recording.warn("%s", f.doubt)
	}
}

func (r *Recording) warnOfSameTime(line int, what string) {
	r.warn("line %d has %s again at the same time; each reading is taken as a slot of its own; "+
		"if they are of several sensors, keep one with a record function", line, what)
}

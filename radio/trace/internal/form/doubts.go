package form

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"handoffsim/radio/trace/internal/numeric"
)

// A row or column is used because the file or a flag says what it is. Otherwise a warning says what was assumed.

// Offer returns a sentence that advises a layout and any columns, with the shape of the recording that they make.
// It is empty if they do not suit the file, or if the user has already given a layout.
func (f *File) Offer(layout string, columns ...int) string {
	other := f.Options
	other.Layout = layout
	flags := "--trace-layout " + layout
	if columns != nil {
		other.Columns = listOf(columns)
		flags += " --trace-columns " + other.Columns
	}
	if shape, suits := f.Try(other); suits {
		return fmt.Sprintf(". If a row is a %s, give %s%s", strings.TrimSuffix(layout, "s"), flags, shape)
	}
	return ""
}

// OfferLayouts returns the offers of all layouts that suit the file.
func (f *File) OfferLayouts() string {
	return f.Offer(SlotRows) + f.Offer(ReadingRows) + f.Offer(ChannelRows)
}

// WarnOfBareTable warns that nothing names either axis of a table, and says what a row is taken to be.
func (f *File) WarnOfBareTable(row string) {
	if f.Options.Layout == "" {
		f.Warn("nothing names the rows or columns, so a row is taken as %s%s", row, f.OfferLayouts())
	}
}

// kindOfColumn says whether a column holds states, labels, counts, negative powers or positive ones. The
// channels of one table are all of one kind. The result is empty if the values do not show their kind.
func kindOfColumn(values []float64) string {
	values = slices.DeleteFunc(values, math.IsNaN)
	// The sample may hold less than two sweeps.
	comesRound := numeric.Cycles(values) || numeric.PeriodOf(values) > 1 && numeric.MostlyOneWay(values)
	switch negative := numeric.Share(values, numeric.IsNegative); {
	case len(values) < 3, 0 < negative && negative <= 0.9:
		return ""
	case negative > 0:
		return "negative"
	case numeric.Share(values, numeric.IsBit) == 1:
		return "states"
	case len(values) >= 8 && numeric.CountDistinct(values) > 1 && (numeric.NeverTurns(values) || comesRound):
		return labelKind
	case numeric.Share(values, func(v float64) bool { return v == math.Trunc(v) }) == 1:
		return "counts"
	}
	return "positive"
}

// labelKind is the kind of a column of times, frequencies or channel numbers, which is never a channel.
const labelKind = "labels"

// oddOnes returns the commonest kind, and the places of all other kinds. Of equally common kinds, the first wins.
func oddOnes(kinds []string) (odd []int, commonest string) {
	counts := map[string]int{}
	for _, kind := range kinds {
		counts[kind]++
	}
	delete(counts, "")
	delete(counts, labelKind)
	for _, kind := range kinds {
		if counts[kind] > counts[commonest] {
			commonest = kind
		}
	}
	for place, kind := range kinds {
		if kind != "" && kind != commonest && commonest != "" {
			odd = append(odd, place)
		}
	}
	return odd, commonest
}

// oddColumns returns the columns of a sample whose values are of another kind than most. It also returns those whose names
// have no number in them, if most names have one.
func oddColumns(names []string, sample [][]float64) []int {
	kinds, stems := make([]string, len(names)), make([]string, len(names))
	for column, name := range names {
		kinds[column] = kindOfColumn(numeric.Column(sample, column))
		stems[column] = fmt.Sprint(strings.ContainsFunc(name, unicode.IsDigit))
	}
	odd, _ := oddOnes(kinds)
	if unnumbered, areNumbered := oddOnes(stems); areNumbered == "true" && 2*len(unnumbered) < len(names) {
		odd = append(odd, unnumbered...)
	}
	return numeric.SortedSet(odd)
}

// AccountForColumns warns of the columns that are unlike the others, unless the user has chosen them.
// The sample holds the last columns of the selection, and names has their names.
func (f *File) AccountForColumns(sample [][]float64, names []string, read Selection, readAs string) {
	odd := oddColumns(names, sample)
	if len(odd) == 0 || f.Options.Columns != "" {
		return
	}
	for i := range odd {
		odd[i] += len(read.Columns) - len(names)
	}
	f.Suspect("the columns that are read as %s are not all alike, so check %s%s", readAs, read.Number(odd), read.AskForColumns(odd...))
}

// AccountForChannels warns of the columns that are unlike the other channels, and of a row that is unlike the other slots.
func (f *File) AccountForChannels(sample [][]float64, read Selection, describeRow func(int) string) {
	f.AccountForColumns(sample, f.Names, read, "channels")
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

// WarnOfSameTime warns that a line has one channel, or all of them, at a time for which they were already read.
func (f *File) WarnOfSameTime(line int, what string) {
	f.Warn("line %d has %s again at the same time. Each reading is taken as a slot of its own. "+
		"If the readings come from several sensors, keep those of one sensor with a record function", line, what)
}

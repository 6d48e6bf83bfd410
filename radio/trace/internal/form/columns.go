package form

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"handoffsim/radio/trace/internal/numeric"
)

// ErrColumns marks a mistake in the list of columns to keep.
var ErrColumns = errors.New("--trace-columns")

// A Selection is the columns of a file that are read. Its methods take places in the selection, counted from 0.
type Selection struct {
	Columns []int    // the place of each column in the file, counted from 0
	Header  []string // nil if there is none
	HasKey  bool     // the header names a column as the frequency or channel
	// FirstValues lists up to [ShownRows] values from the top of a column.
	FirstValues func(column int) string
}

// ChooseColumns returns the columns that a list asks for, counted from 0. An empty list asks for all.
func ChooseColumns(list string, header []string, width int) (columns []int, err error) {
	reader := csv.NewReader(strings.NewReader(cmp.Or(list, fmt.Sprint("1:", width))))
	reader.LazyQuotes = true
	items, _ := reader.Read() // lazy quotes cannot fail
	for _, item := range items {
		item = strings.TrimSpace(item)
		from, to, isRange := strings.Cut(item, ":")
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(cmp.Or(to, from))
		if first < 1 || last < first || last > width || isRange && to == "" {
			first = 1 + slices.Index(header, item)
			last = first
		}
		if first == 0 || item == "" {
			return nil, fmt.Errorf("%w: there is no column %.60q; use numbers from 1 to %d, ranges such as 2:9, "+
				"or names of the header, which has %.200q", ErrColumns, item, width, strings.Join(header, ","))
		}
		for column := first - 1; column < last; column++ {
			columns = append(columns, column)
		}
	}
	if numeric.CountDistinct(columns) < len(columns) {
		return nil, fmt.Errorf("%w: %.60q has a column twice", ErrColumns, list)
	}
	return columns, nil
}

// Pick returns some columns of a row.
func Pick[T any](row []T, columns []int) []T { return PickInto(make([]T, len(columns)), row, columns) }

// PickInto is [Pick] without allocating.
func PickInto[T any](room, row []T, columns []int) []T {
	for i, column := range columns {
		room[i] = row[column]
	}
	return room
}

// Describe names a column as the file has it.
func (s Selection) Describe(column int) string {
	description := fmt.Sprint("column ", s.Columns[column]+1)
	if s.Header != nil && s.Header[column] != "" {
		description += fmt.Sprintf(" (%.40s)", s.Header[column])
	}
	return description
}

// Number names some columns by their numbers in the file.
func (s Selection) Number(columns []int) string {
	return map[bool]string{false: "column ", true: "columns "}[len(columns) > 1] + listOf(Pick(s.Columns, columns))
}

// ShownRows is how many values of a column a message shows.
const ShownRows = 4

// AskForColumns returns the end of a message, which shows the columns and says how to choose among them.
// It advises no list of columns, because a file can be read with the wrong column as easily as with the right one.
// Of a wide table it shows only the doubted columns, if any are given. They must be in rising order.
func (s Selection) AskForColumns(doubted ...int) string {
	const narrow, mostShown = 12, 100
	var shown []string
	for column := range s.Columns {
		_, isDoubted := slices.BinarySearch(doubted, column)
		if len(shown) < mostShown && (isDoubted || doubted == nil || len(s.Columns) <= narrow) {
			shown = append(shown, s.Describe(column)+" starts with "+s.FirstValues(column))
		}
	}
	layout := map[bool]string{false: "give --trace-layout readings too, and "}[s.HasKey]
	return ". In the file, " + strings.Join(shown, "; ") + ". Choose the columns with --trace-columns. If a row is one reading, " +
		layout + "list the time (if there is one), then the frequency or channel, then the power or state"
}

// listOf writes columns as --trace-columns takes them. It is the inverse of [ChooseColumns].
func listOf(columns []int) string {
	var items []string
	for first, last := 0, 0; last < len(columns); last++ {
		if last+1 < len(columns) && columns[last+1] == columns[last]+1 {
			continue
		}
		item := strconv.Itoa(columns[first] + 1)
		if last > first {
			item += ":" + strconv.Itoa(columns[last]+1)
		}
		items = append(items, item)
		first = last + 1
	}
	return strings.Join(items, ",")
}

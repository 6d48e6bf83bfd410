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

// A Selection is the columns of a file that are read. Its methods count them from 0, in its own order.
type Selection struct {
	Columns []int    // where each is in the file
	Header  []string // nil if there is none
}

// ChooseColumns returns the columns, from 0, that a list asks for; all if it is empty.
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

// Describe names some columns as the file has them.
func (s Selection) Describe(columns ...int) string {
	const most = 5
	var described []string
	for _, column := range columns[:min(len(columns), most)] {
		description := fmt.Sprint("column ", s.Columns[column]+1)
		if s.Header != nil && s.Header[column] != "" {
			description += fmt.Sprintf(" (%.40s)", s.Header[column])
		}
		described = append(described, description)
	}
	if len(columns) > most {
		described = append(described, "…")
	}
	return strings.Join(described, ", ")
}

// Without returns where the other columns are in the file. Those left out must be in rising order.
func (s Selection) Without(leftOut ...int) (others []int) {
	for column, inFile := range s.Columns {
		if _, isLeftOut := slices.BinarySearch(leftOut, column); !isLeftOut {
			others = append(others, inFile)
		}
	}
	return others
}

// listOf is the inverse of chooseColumns.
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

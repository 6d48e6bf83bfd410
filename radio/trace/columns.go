package trace

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// columnChoices ends every message about a column that may not belong.
const columnChoices = "choose the columns with --trace-columns"

var errColumns = errors.New("trace-columns")

// chooseColumns returns the columns, from 0, that a list asks for; all if it is empty.
func chooseColumns(list string, header []string, width int) (columns []int, err error) {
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
				"or names of the header, which has %.200q", errColumns, item, width, strings.Join(header, ","))
		}
		for column := first - 1; column < last; column++ {
			columns = append(columns, column)
		}
	}
	if countDistinct(columns) < len(columns) {
		return nil, fmt.Errorf("%w: %.60q has a column twice", errColumns, list)
	}
	return columns, nil
}

func pick[T any](row []T, columns []int) []T { return pickInto(make([]T, len(columns)), row, columns) }

func pickInto[T any](room, row []T, columns []int) []T {
	for i, column := range columns {
		room[i] = row[column]
	}
	return room
}

func describeColumn(columns []int, names []string, column int) string {
	if names == nil || names[column] == "" {
		return fmt.Sprint("column ", columns[column]+1)
	}
	return fmt.Sprintf("column %d (%.40s)", columns[column]+1, names[column])
}

// Package assignment solves the assignment problem.
package assignment

import (
	"math"
	"slices"
)

// Unassigned stands in the result of [Best] for a column that was given to no row.
const Unassigned = -1

// Best gives each row a column of its own, so that the sum of their worth is highest, and returns
// each column's row. There must be no more rows than columns. This is Kuhn's Hungarian method.
func Best(rows, columns int, worth func(row, column int) float64) (rowOf []int) {
	start := columns // an extra column, which holds the row that is being added
	rowOf = slices.Repeat([]int{Unassigned}, columns+1)
	rowPrice := make([]float64, rows)
	columnPrice := make([]float64, columns+1)
	cameFrom := make([]int, columns)
	for row := range rows {
		rowOf[start] = row
		slack := slices.Repeat([]float64{math.Inf(1)}, columns+1)
		visited := make([]bool, columns+1)
		at := start
		for rowOf[at] != Unassigned {
			visited[at] = true
			nearest := start
			for column := range columns {
				if visited[column] {
					continue
				}
				if gap := rowPrice[rowOf[at]] + columnPrice[column] - worth(rowOf[at], column); gap < slack[column] {
					slack[column] = gap
					cameFrom[column] = at
				}
				if nearest == start || slack[column] < slack[nearest] {
					nearest = column
				}
			}
			step := slack[nearest]
			for column, isVisited := range visited {
				if isVisited {
					rowPrice[rowOf[column]] -= step
					columnPrice[column] += step
				} else {
					slack[column] -= step
				}
			}
			at = nearest
		}
		for ; at != start; at = cameFrom[at] {
			rowOf[at] = rowOf[cameFrom[at]]
		}
	}
	return rowOf[:columns]
}

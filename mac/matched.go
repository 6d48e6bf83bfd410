package mac

import (
	"fmt"
	"math"
	"slices"
)

// matched has each pair's channel, or NoChannel, in the assignment with the highest sum of free share × success.
type matched []int

func newMatched(setup Setup) Selector {
	worth := func(pair, channel int) float64 {
		return float64(setup.freeShare(channel) * setup.Success(pair, channel))
	}
	if setup.Pairs > setup.Channels {
		return matched(assign(setup.Channels, setup.Pairs, func(channel, pair int) float64 { return worth(pair, channel) }))
	}
	channels := slices.Repeat(matched{NoChannel}, setup.Pairs)
	for channel, pair := range assign(setup.Pairs, setup.Channels, worth) {
		if pair != unassigned {
			channels[pair] = channel
		}
	}
	return channels
}

func (m matched) Select(_ *View, requests []Request) {
	for i := range requests {
		requests[i].Channel = m[requests[i].Pair()]
	}
}

func limitAssignment(pairs, channels int) error {
	const limit = 1e9
	if float64(pairs)*float64(channels)*float64(min(pairs, channels)) > limit {
		return fmt.Errorf("finding the best assignment of %d pairs to %d channels takes too long", pairs, channels)
	}
	return nil
}

const unassigned = NoChannel

// assign gives each row a column of its own, so that the sum of their worth is highest, and returns
// each column's row. There must be no more rows than columns. This is Kuhn's Hungarian method.
func assign(rows, columns int, worth func(row, column int) float64) (rowOf []int) {
	start := columns // an extra column, which holds the row that is being added
	rowOf = slices.Repeat([]int{unassigned}, columns+1)
	rowPrice := make([]float64, rows)
	columnPrice := make([]float64, columns+1)
	cameFrom := make([]int, columns)
	for row := range rows {
		rowOf[start] = row
		slack := slices.Repeat([]float64{math.Inf(1)}, columns+1)
		visited := make([]bool, columns+1)
		at := start
		for rowOf[at] != unassigned {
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

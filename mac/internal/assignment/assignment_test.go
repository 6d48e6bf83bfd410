package assignment

import (
	"math"
	"slices"
	"testing"

	"handoffsim/stats/random"
)

// bestSum tries every assignment of the rows from one on.
func bestSum(worth [][]float64, row int, taken []int) (best float64) {
	if row == len(worth) {
		return 0
	}
	best = bestSum(worth, row+1, taken)
	for column, value := range worth[row] {
		if !slices.Contains(taken, column) {
			best = max(best, value+bestSum(worth, row+1, append(taken, column)))
		}
	}
	return best
}

func TestAssignAgreesWithTryingAllAssignments(t *testing.T) {
	stream := random.Seed(2).Stream()
	for range 1000 {
		worth := make([][]float64, 1+stream.IntN(5))
		columns := len(worth) + stream.IntN(3)
		for row := range worth {
			for range columns {
				worth[row] = append(worth[row], float64(stream.IntN(6))/5)
			}
		}
		sum, rows := 0.0, map[int]bool{}
		for column, row := range Best(len(worth), columns, func(row, column int) float64 { return worth[row][column] }) {
			if row != Unassigned {
				sum += worth[row][column]
				rows[row] = true
			}
		}
		if want := bestSum(worth, 0, nil); math.Abs(sum-want) > 1e-9 || len(rows) != len(worth) {
			t.Fatalf("%v: %v with %d rows, want %v", worth, sum, len(rows), want)
		}
	}
}

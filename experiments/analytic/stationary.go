package analytic

import "gonum.org/v1/gonum/floats"

// stationary returns the long-run distribution of a chain that starts in state
// 0, and destroys its matrix. It is the elimination of Grassmann, Taksar and
// Heyman, which never subtracts: unlike LU it stays accurate when frames are very
// long, and it copes with the absorbing states of p = 1 or a single channel.
func stationary(matrix [][]float64) []float64 {
	leaves := make([]float64, len(matrix)) // the probability of going to a lower state
	for k := len(matrix) - 1; k > 0; k-- {
		down := matrix[k][:k]
		leaves[k] = floats.Sum(down)
		if leaves[k] == 0 {
			continue
		}
		for i := range down {
			down[i] /= leaves[k]
		}
		for _, row := range matrix[:k] {
			if row[k] != 0 {
				floats.AddScaled(row[:k], row[k], down)
			}
		}
	}
	pi := make([]float64, len(matrix))
	pi[0] = 1
	for k := 1; k < len(matrix); k++ {
		enters := 0.0
		for i, row := range matrix[:k] {
			enters += pi[i] * row[k]
		}
		if enters > leaves[k] { // rescale, or the weights could overflow
			floats.Scale(leaves[k]/enters, pi[:k])
			pi[k] = 1
		} else if enters > 0 {
			pi[k] = enters / leaves[k]
		}
	}
	floats.Scale(1/floats.Sum(pi), pi)
	return pi
}

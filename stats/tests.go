package stats

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"sync"

	"gonum.org/v1/gonum/mathext"
)

// StudentTail returns the chance that Student's t lies at least as far from 0 as t does.
func StudentTail(t float64, freedom int) float64 {
	nu := float64(freedom)
	return mathext.RegIncBeta(nu/2, 0.5, nu/(float64(t*t)+nu))
}

// PValue returns the p-value of the two-sided t-test of whether the true value is 0.
// It returns 1 if there are too few runs for a standard error.
func (s Sample) PValue() float64 {
	stdErr, runs := s.stdErr()
	if math.IsNaN(stdErr) || math.IsNaN(s.mean) || s.mean == 0 {
		return 1
	}
	return StudentTail(s.mean/stdErr, runs-1)
}

// Holm says which of several tests reject their hypothesis, such that the chance
// of any false rejection is at most level. This is Holm's step-down method: of m p-values,
// it compares the smallest with level/m, the next with level/(m − 1), and so on until one is larger.
func Holm(pValues []float64, level float64) (rejected []bool) {
	order := make([]int, len(pValues))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(pValues[a], pValues[b]) })
	rejected = make([]bool, len(pValues))
	for passed, test := range order {
		if pValues[test] > level/float64(len(order)-passed) {
			break
		}
		rejected[test] = true
	}
	return rejected
}

var criticalValues sync.Map

// StudentCritical returns the 97.5% quantile of Student's t.
// The half-width of a 95% interval is that many standard errors.
func StudentCritical(freedom int) float64 {
	cached, _ := criticalValues.Load(freedom)
	if t, ok := cached.(float64); ok {
		return t
	}
	nu := float64(freedom)
	x := mathext.InvRegIncBeta(nu/2, 0.5, 0.05)
	t := math.Sqrt(nu * (1 - x) / x)
	// The value is rounded to eight digits, since the later ones depend on the processor.
	t, _ = strconv.ParseFloat(strconv.FormatFloat(t, 'g', 8, 64), 64)
	criticalValues.Store(freedom, t)
	return t
}

package dice

import (
	"math"
	"testing"
)

func TestTwoRollsAreUniformAndIndependent(t *testing.T) {
	const rounds, p = 70_000, 1.0 / 35
	d := New(1)
	var counts [35]float64
	for range rounds {
		d.Prepare(5)
		first := d.Roll(5)
		d.Prepare(7)
		counts[7*first+d.Roll(7)]++
	}
	for outcome, count := range counts {
		if math.Abs(count-rounds*p) > 4.5*math.Sqrt(rounds*p*(1-p)) {
			t.Errorf("outcome %d came %v times", outcome, count)
		}
	}
}

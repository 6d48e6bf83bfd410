package markov

import (
	"math"
	"testing"
)

func TestWhittlesIndexHasItsKnownValues(t *testing.T) {
	c := Chain{Free: 0.5, Memory: 0.6} // p01 = 0.2 and p11 = 0.8
	for belief, want := range map[float64]float64{0.32: 0.392857, 0.392: 0.518987, 0.68: 0.772727, 0.1: 0.1} {
		if got := c.WhittleIndex(belief); math.Abs(got-want) > 1e-6 {
			t.Errorf("at %v it is %v, want %v", belief, got, want)
		}
	}
}

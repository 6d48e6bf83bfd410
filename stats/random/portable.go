package random

import "math"

// The last bits of math.Log and math.Exp depend on the processor, so the
// samplers use these. Here and in the rest of the package, float64(a*b) keeps
// the compiler from fusing the product with an addition.

// Log returns the natural logarithm of x > 0, from the series of atanh. Unlike
// math.Log it gives the same bits on every processor.
func Log(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = fraction+fraction, exponent-1
	}
	z := (fraction - 1) / (fraction + 1)
	square, sum := z*z, 0.0
	for _, c := range [...]float64{2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2} {
		sum = float64(sum*square) + c
	}
	return float64(z*sum) + float64(float64(exponent)*math.Ln2)
}

// exp returns e^x, from its Taylor series around the nearest power of two.
func exp(x float64) float64 {
	x = max(-700, min(x, 700))
	twos := math.Round(x / math.Ln2)
	rest, sum := x-float64(twos*math.Ln2), 1.0
	for k := 13.0; k > 0; k-- {
		sum = 1 + float64(sum*(rest/k))
	}
	return math.Ldexp(sum, int(twos))
}

// root returns the n-th root of x ≥ 0.
func root(x, n float64) float64 {
	if x == 0 {
		return 0
	}
	return exp(Log(x) / n)
}

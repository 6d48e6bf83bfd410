package random

import "math"

// The last bits of math.Log and math.Exp depend on the processor, so the
// samplers use the functions of this file instead. Here and in the rest of the
// package, float64(a*b) keeps the compiler from fusing the product with an addition.

// Log returns the natural logarithm of x > 0, from the series of atanh. Unlike
// math.Log it gives the same bits on every processor.
func Log(x float64) float64 {
	fraction, exponent := nearOne(x)
	z := (fraction - 1) / (fraction + 1)
	square := z * z
	sum := 2. / 19
	sum = float64(sum*square) + 2./17
	sum = float64(sum*square) + 2./15
	sum = float64(sum*square) + 2./13
	sum = float64(sum*square) + 2./11
	sum = float64(sum*square) + 2./9
	sum = float64(sum*square) + 2./7
	sum = float64(sum*square) + 2./5
	sum = float64(sum*square) + 2./3
	sum = float64(sum*square) + 2
	return float64(z*sum) + float64(float64(exponent)*math.Ln2)
}

// nearOne splits x > 0 into a power of two and a fraction in [√½, √2).
func nearOne(x float64) (fraction float64, exponent int64) {
	if x < 0x1p-1022 { // a subnormal number must be scaled up before its exponent can be read
		x *= 0x1p64
		exponent = -64
	}
	const mantissaBits = 52
	bits := int64(math.Float64bits(x))
	twos := (bits - int64(math.Float64bits(math.Sqrt2/2))) >> mantissaBits
	return math.Float64frombits(uint64(bits - twos<<mantissaBits)), exponent + twos
}

// exp returns e^x, from its Taylor series around the nearest power of two.
func exp(x float64) float64 {
	power, rest := nearestPowerOfTwo(x)
	sum := 1.0
	for k := expTerms; k > 0; k-- {
		sum = 1 + float64(sum*(rest/k))
	}
	return sum * power
}

const expTerms = 13.0

// nearestPowerOfTwo splits e^x into power × e^rest.
func nearestPowerOfTwo(x float64) (power, rest float64) {
	const bias, mantissaBits = 1023, 52
	x = max(-700, min(x, 700))
	twos := math.Round(x / math.Ln2)
	return math.Float64frombits(uint64(int64(twos)+bias) << mantissaBits), x - float64(twos*math.Ln2)
}

// expAll replaces each value with its exp, to the last bit. It adds one term to all series before the next.
func expAll(values *[32]float64) {
	var powers, rests [32]float64
	for i, x := range values {
		powers[i], rests[i] = nearestPowerOfTwo(x)
		values[i] = 1
	}
	for k := expTerms; k > 0; k-- {
		for i := range values {
			values[i] = 1 + float64(values[i]*(rests[i]/k))
		}
	}
	for i := range values {
		values[i] *= powers[i]
	}
}

// root returns the n-th root of x ≥ 0.
func root(x, n float64) float64 {
	if x == 0 {
		return 0
	}
	return exp(Log(x) / n)
}

// Power returns x to the n ≥ 0, by squaring. Unlike math.Pow it gives the same bits on every processor.
func Power(x float64, n int64) float64 {
	result := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result *= x
		}
		x *= x
	}
	return result
}

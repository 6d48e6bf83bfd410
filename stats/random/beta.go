package random

import "math"

// Beta returns a draw from the beta distribution with shapes a, b ≥ 1.
func (s *Stream) Beta(a, b float64) float64 {
	normalA, normalB := s.normals()
	x := s.gamma(a, normalA)
	return x / (x + s.gamma(b, normalB))
}

// gamma returns a draw from the gamma distribution, by Marsaglia and Tsang's rejection
// method. normal is the standard normal draw for the method's first attempt.
func (s *Stream) gamma(shape, normal float64) float64 {
	d := shape - 1.0/3
	spread := math.Sqrt(9 * d)
	for ; ; normal, _ = s.normals() {
		v := 1 + normal/spread
		if v <= 0 {
			continue
		}
		cube := float64(v * v * v)
		square := float64(normal * normal)
		u := s.positive()
		if surelyAccepts(u, square, v, d) || accepts(u, square, cube, d) {
			return float64(d * cube)
		}
	}
}

// accepts is Marsaglia and Tsang's test of an attempt. It tries their quick bound, and then the exact condition.
func accepts(u, square, cube, d float64) bool {
	return u < 1-float64(0.0331*square*square) || Log(u) < float64(square/2)+float64(d*(1-cube+Log(cube)))
}

// surelyAccepts is a cheap test that saves the logarithms of accepts. It passes only attempts that
// accepts would pass too, and for a large shape it passes nearly all of those.
// The exact test's right side is at least −square² / (108·d·min(v, 1)), and ln u ≤ u − 1.
func surelyAccepts(u, square, v, d float64) bool {
	rounding := float64(d * 1e-12) // a margin far above the rounding error of the exact test
	return square*square < (1-u-rounding)*108*d*min(v, 1)
}

// normals returns two independent standard normal draws, by the polar method.
func (s *Stream) normals() (float64, float64) {
	for {
		x := float64(2*s.Float64()) - 1
		y := float64(2*s.Float64()) - 1
		if r := float64(x*x) + float64(y*y); r > 0 && r < 1 {
			scale := math.Sqrt(-2 * Log(r) / r)
			return x * scale, y * scale
		}
	}
}

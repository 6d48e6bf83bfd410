package random

import "math"

// Beta returns a draw from the beta distribution with shapes a, b ≥ 1.
func (s *Stream) Beta(a, b float64) float64 {
	normalA, normalB := s.normals()
	x := s.gamma(a, normalA)
	return x / (x + s.gamma(b, normalB))
}

// gamma is Marsaglia and Tsang's method, given its first normal draw.
func (s *Stream) gamma(shape, normal float64) float64 {
	d := shape - 1.0/3
	spread := math.Sqrt(9 * d)
	for ; ; normal, _ = s.normals() {
		v := 1 + normal/spread
		if v <= 0 {
			continue
		}
		cube, square, u := float64(v*v*v), float64(normal*normal), s.positive()
		if u < 1-float64(0.0331*square*square) || Log(u) < float64(square/2)+float64(d*(1-cube+Log(cube))) {
			return float64(d * cube)
		}
	}
}

// normals returns two independent standard normal draws, by the polar method.
func (s *Stream) normals() (float64, float64) {
	for {
		x, y := float64(2*s.Float64())-1, float64(2*s.Float64())-1
		if r := float64(x*x) + float64(y*y); r > 0 && r < 1 {
			scale := math.Sqrt(-2 * Log(r) / r)
			return x * scale, y * scale
		}
	}
}

package random

import "math"

// Beta returns a draw from the beta distribution with shapes a, b ≥ 1.
func (s *Stream) Beta(a, b float64) float64 {
	normalA, normalB := s.normals()
	x := s.gamma(a, normalA)
	return x / (x + s.gamma(b, normalB))
}

// Betas fills draws with what [Stream.Beta] would return for each pair of shapes in turn, but is faster.
func (s *Stream) Betas(draws []float64, shapes [][2]float64) {
	for done := 0; done < len(draws); {
		done += s.betasUntilRejection(draws[done:min(done+betasAtOnce, len(draws))], shapes[done:])
	}
}

const betasAtOnce = 12

// betasUntilRejection takes the random numbers for all draws as if no attempt were rejected, so that the processor
// can overlap their logarithms. At a rejection it goes back in the stream, finishes that draw, and returns how many it made.
func (s *Stream) betasUntilRejection(draws []float64, shapes [][2]float64) int {
	var room [betasAtOnce]struct {
		before             Stream
		x, y, r, scale     float64
		uniformX, uniformY float64
	}
	attempts := room[:len(draws)]
	for i := range attempts {
		a := &attempts[i]
		a.before = *s
		a.x, a.y, a.r = s.inDisc()
		a.uniformX = s.positive()
		a.uniformY = s.positive()
	}
	for i := range attempts {
		attempts[i].scale = polarScale(attempts[i].r)
	}
	for i := range attempts {
		a := &attempts[i]
		x, isXAccepted := attemptGamma(shapes[i][0], a.x*a.scale, a.uniformX)
		y, isYAccepted := attemptGamma(shapes[i][1], a.y*a.scale, a.uniformY)
		if !isXAccepted || !isYAccepted {
			*s = a.before
			draws[i] = s.Beta(shapes[i][0], shapes[i][1])
			return i + 1
		}
		draws[i] = x / (x + y)
	}
	return len(draws)
}

// gamma returns a draw from the gamma distribution, by Marsaglia and Tsang's rejection
// method. normal is the standard normal draw for the method's first attempt.
func (s *Stream) gamma(shape, normal float64) float64 {
	for ; ; normal, _ = s.normals() {
		if _, v := gammaTerms(shape, normal); v <= 0 { // such an attempt uses no uniform draw
			continue
		}
		if draw, isAccepted := attemptGamma(shape, normal, s.positive()); isAccepted {
			return draw
		}
	}
}

// gammaTerms returns the method's d, and the v of which an attempt's draw is d·v³.
func gammaTerms(shape, normal float64) (d, v float64) {
	d = shape - 1.0/3
	return d, 1 + normal/math.Sqrt(9*d)
}

// attemptGamma makes one attempt of the method, from a standard normal draw and a uniform one.
func attemptGamma(shape, normal, u float64) (draw float64, isAccepted bool) {
	d, v := gammaTerms(shape, normal)
	cube := float64(v * v * v)
	square := float64(normal * normal)
	return float64(d * cube), v > 0 && (surelyAccepts(u, square, v, d) || accepts(u, square, cube, d))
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
	x, y, r := s.inDisc()
	scale := polarScale(r)
	return x * scale, y * scale
}

// inDisc returns a uniform point of the unit disc, and the square of its radius, which is never 0.
func (s *Stream) inDisc() (x, y, r float64) {
	for r == 0 || r >= 1 {
		x = float64(2*s.Float64()) - 1
		y = float64(2*s.Float64()) - 1
		r = float64(x*x) + float64(y*y)
	}
	return x, y, r
}

func polarScale(r float64) float64 { return math.Sqrt(-2 * Log(r) / r) }

package analytic

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

// A systemChain is the paper's chain of the whole network under the random
// scheme. Its state is (B, C), the backlogged and the collided pairs.
type systemChain struct {
	n         int
	p, sigma  float64   // that a transmitting pair collides, and that it finishes its packet
	ends      float64   // that a collided frame ends
	available []float64 // Pr(θ)
}

func newSystemChain(in Params, free float64) systemChain {
	c := float64(in.FrameSlots)
	return systemChain{in.Pairs, in.PUArrival, 1 / (c * float64(in.Frames)), 1 / c, binomial(in.Channels, free)}
}

// state returns the number of a state. State 0 has all pairs backlogged, which is where a run starts.
func (s systemChain) state(backlogged, collided int) int {
	rest := s.n - backlogged
	return rest*(rest+1)/2 + collided
}

func (s systemChain) clashProbability() float64 {
	pi := stationary(s.transitions())
	q := 0.0
	for k := 2; k <= s.n; k++ {
		rho := floats.Sum(pi[s.state(k, 0):s.state(k-1, 0)])
		for theta := 1; theta < len(s.available); theta++ {
			q += rho * s.available[theta] * float64(k-1) / float64(theta+k-2)
		}
	}
	return min(q, 1)
}

func (s systemChain) transitions() [][]float64 {
	wins := winners(s.n, s.available)
	finish := binomials(s.n, s.sigma)
	collide := binomials(s.n, s.p)
	end := binomials(s.n, s.ends)
	states := s.state(-1, 0)
	matrix := make([][]float64, states)
	beforeWins := make([]float64, states)
	for b := 0; b <= s.n; b++ {
		for c := 0; b+c <= s.n; c++ {
			clear(beforeWins)
			t := s.n - b - c
			for w, pw := range finish[t] {
				for e, pe := range end[c] {
					floats.AddScaled(beforeWins[s.state(b+w+e, c-e):][:t-w+1], pw*pe, collide[t-w])
				}
			}
			row := make([]float64, states)
			for next := b; next <= s.n; next++ {
				before := beforeWins[s.state(next, 0):s.state(next-1, 0)]
				for d, pd := range wins[b] {
					after := row[s.state(next-d, 0):][:s.n-next+1]
					floats.AddScaled(after, pd, before)
				}
			}
			matrix[s.state(b, c)] = row
		}
	}
	return matrix
}

// winners returns the probability that d of n backlogged pairs win a channel, as
// [n][d]: the paper's T_d(n, θ), averaged over θ.
func winners(pairs int, available []float64) [][]float64 {
	wins, pascal := make([][]float64, pairs+1), make([][]float64, pairs+1)
	for n := range wins {
		wins[n] = make([]float64, n+1)
		pascal[n] = choices(n, pairs)
		wins[n][0] = available[0]
	}
	for theta := 1; theta < len(available); theta++ {
		if available[theta] < 1e-20 {
			continue
		}
		alone, outcomes := choices(theta, pairs), make([]float64, pairs+1)
		outcomes[0] = 1
		for n := 1; n <= pairs; n++ {
			outcomes[n] = outcomes[n-1] * float64(theta+n-1) / float64(n)
		}
		for d := 0; d <= min(pairs, theta); d++ {
			crowded := choices(theta-d, pairs)
			for r := 0; d+r <= pairs; r++ {
				ways := 0.0
				if r == 0 {
					ways = 1
				}
				for j := 1; j <= r/2; j++ {
					ways += crowded[j] * pascal[r-j-1][j-1]
				}
				wins[d+r][d] += available[theta] * alone[d] * ways / outcomes[d+r]
			}
		}
	}
	return wins
}

// choices returns C(n, 0) to C(n, upTo). They overflow an integer, but not a float.
func choices(n, upTo int) []float64 {
	row := make([]float64, upTo+1)
	row[0] = 1
	for k := 1; k <= min(n, upTo); k++ {
		row[k] = row[k-1] * float64(n-k+1) / float64(k)
	}
	return row
}

func binomials(upTo int, p float64) [][]float64 {
	rows := make([][]float64, upTo+1)
	for n := range rows {
		rows[n] = binomial(n, p)
	}
	return rows
}

func binomial(n int, p float64) []float64 {
	row := make([]float64, n+1)
	if p == 0 || p == 1 {
		row[int(math.Round(p))*n] = 1
		return row
	}
	for k := range row {
		logWays := combin.LogGeneralizedBinomial(float64(n), float64(k))
		row[k] = math.Exp(logWays + float64(k)*math.Log(p) + float64(n-k)*math.Log(1-p))
	}
	floats.Scale(1/floats.Sum(row), row)
	return row
}

package ucb

import (
	"math"

	"handoffsim/stats/random"
)

// The kl-UCB index of Garivier and Cappé (arXiv:1102.2490) is the largest q with n·kl(f/n, q) ≤ ln k.
//
// It is so nearly linear in ln k that an arm keeps only its tangent, at an anchor that all arms
// of a bandit share. So a pick solves for one arm, and ranks the arms as it does by UCB index.

// tangentReach is how far ln k may grow beyond the anchor, as a share of it, for an error under 3e-5.
const tangentReach = 0.008

// setKL makes the arm's index the tangent at ln k = anchor.
func (a *arm) setKL(anchor float64) {
	n := float64(a.picks)
	mean := float64(a.frees) / n
	q := klBound(mean, anchor/n)
	a.slope = 0
	if q > mean {
		a.slope = q * (1 - q) / (n * (q - mean))
	}
	a.base = q - float64(a.slope*anchor)
}

// klBound returns the largest q with kl(mean, q) ≤ room, to within 2e-5.
func klBound(mean, room float64) float64 {
	if mean == 1 || room == 0 {
		return mean
	}
	variance := mean * (1 - mean)
	if room < 0.1*variance {
		// The series in z = √(2·room) needs no logarithm, and serves nearly all picks of a long run.
		z, sigma, skew := math.Sqrt(2*room), math.Sqrt(variance), 1-float64(2*mean)
		sum := -skew * (1 + float64(23*variance)) / (270 * variance)
		sum = float64(sum*z) + (1-float64(13*variance))/(36*sigma)
		sum = float64(sum*z) + skew/3
		sum = float64(sum*z) + sigma
		return mean + float64(sum*z)
	}
	return solveKL(mean, room)
}

// solveKL is Newton's method, which halves its bracket instead wherever a step would leave it.
func solveKL(mean, room float64) float64 {
	target := room - float64((1-mean)*random.Log(1-mean))
	if mean > 0 {
		target -= float64(mean * random.Log(mean))
	}
	low, high := mean, min(1, mean+math.Sqrt(room/2))
	q := float64((low + high) / 2)
	for high-low > 1e-9 {
		excess := -float64(mean*random.Log(q)) - float64((1-mean)*random.Log(1-q)) - target
		if excess > 0 {
			high = q
		} else {
			low = q
		}
		step := excess * q * (1 - q) / (q - mean)
		if math.Abs(step) < 1e-3*min(q-mean, 1-q) { // the next would be some thousand times shorter
			return q - step
		}
		q -= step
		if q <= low || q >= high {
			q = float64((low + high) / 2)
		}
	}
	return q
}

// updateKL gives a bandit's last arm its new index, and all arms theirs if ln k has left the anchor behind.
func (b *Bandit) updateKL() {
	b.reanchored = b.boost > b.anchor*(1+tangentReach)
	if !b.reanchored {
		b.arms[b.Place].setKL(b.anchor)
		return
	}
	b.anchor = b.boost
	for i := range b.arms {
		a := &b.arms[i]
		b.lastIndices[a.channel] = a.index(b.lastBoost)
		if a.picks > 0 {
			a.setKL(b.anchor)
		}
	}
}

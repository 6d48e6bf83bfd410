package ucb

import (
	"math"

	"handoffsim/stats/random"
)

// The kl-UCB index of Garivier and Cappé (arXiv:1102.2490) is the largest q with n·kl(f/n, q) ≤ ln k.
// The player has made k picks, n of them on this arm, and f of those were a success.
// kl is the Kullback–Leibler divergence of two Bernoulli laws.
//
// The index is nearly linear in ln k. So an arm keeps only the tangent of its index at one value of ln k,
// the anchor, which all arms of a bandit share. After a pick, only the picked arm's equation must be
// solved again, and the same code can rank the arms by either index.

// tangentReach is how far ln k may grow beyond the anchor, as a share of the anchor.
// Within that reach, a tangent is less than 3e-5 off the true index.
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

// solveKL solves kl(mean, q) = room for q > mean by Newton's method.
// If a step would leave the interval that is known to hold q, it bisects that interval instead.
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
		if math.Abs(step) < 1e-3*min(q-mean, 1-q) { // the next step would be about a thousand times shorter still
			return q - step
		}
		q -= step
		if q <= low || q >= high {
			q = float64((low + high) / 2)
		}
	}
	return q
}

// updateKL gives the arm that was picked last its new tangent. If ln k has grown
// beyond tangentReach, it moves the anchor and gives every arm a new tangent.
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

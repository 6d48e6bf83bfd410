// Package markov has Whittle's index for a channel that is a two-state Markov chain.
package markov

import "handoffsim/stats/random"

// A Chain is a channel that is free or busy as a two-state Markov chain.
// A belief is the probability that the channel is free, given what has been seen of it.
type Chain struct {
	Free   float64 // the share of slots in which the channel is free
	Memory float64 // the factor by which a belief's distance from Free shrinks in each slot
}

// later returns what the belief w becomes after one slot in which the channel is not sensed.
func (c *Chain) later(w float64) float64 { return c.Free + float64((w-c.Free)*c.Memory) }

// WhittleIndex returns Whittle's index of the belief w, by Liu and Zhao (arXiv:0810.4658).
// As in their paper, p11 is the probability of a free slot after a free one, and p01 after a busy one.
func (c *Chain) WhittleIndex(w float64) float64 {
	p11, p01 := c.later(1), c.later(0)
	const rounding = 1e-12
	switch {
	case w <= min(p01, p11) || w >= max(p01, p11):
		return w
	case p11 < p01 && w < c.Free:
		return (w + p01 - c.later(w)) / (1 + p01 - c.later(p11) + c.later(w) - w)
	case p11 < p01:
		return p01 / (1 + p01 - max(c.later(p11), w))
	case w >= c.Free-rounding || c.Memory == 1:
		return w / (1 - p11 + w)
	}
	// After a busy slot the belief starts at p01 and rises. It first exceeds w after so many slots, and is then x.
	slots := int64(random.Log((c.Free-w)/(c.Free-p01))/random.Log(c.Memory)) + 1
	x := c.Free - float64((c.Free-p01)*random.Power(c.Memory, slots))
	d := w - c.later(w)
	return (float64(d*float64(slots+1)) + x) / (1 - p11 + float64(d*float64(slots)) + x)
}

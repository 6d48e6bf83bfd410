// Package markov has Whittle's index for a channel that is a two-state Markov chain.
package markov

import "handoffsim/stats/random"

// A Chain is a channel that is free or busy as a two-state Markov chain.
type Chain struct {
	Free   float64 // the share of slots in which the channel is free
	Memory float64 // how much of a belief's distance from that share is left a slot later
}

// later returns the belief that the channel is free, a slot after it was w.
func (c *Chain) later(w float64) float64 { return c.Free + float64((w-c.Free)*c.Memory) }

// WhittleIndex returns Whittle's index of the belief w, by Liu and Zhao (arXiv:0810.4658).
// As there, p11 and p01 are the chances of a free slot after a free and after a busy one.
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
	// A belief of p01 passes w after so many slots, and is then x.
	slots := int64(random.Log((c.Free-w)/(c.Free-p01))/random.Log(c.Memory)) + 1
	x := c.Free - float64((c.Free-p01)*random.Power(c.Memory, slots))
	d := w - c.later(w)
	return (float64(d*float64(slots+1)) + x) / (1 - p11 + float64(d*float64(slots)) + x)
}

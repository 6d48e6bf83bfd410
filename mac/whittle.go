package mac

import "handoffsim/stats/random"

func newWhittle(setup Setup) Selector { return newByBelief(setup, true) }

// later returns the belief that the channel is free, a slot after it was w.
func (c *chain) later(w float64) float64 { return c.free + float64((w-c.free)*c.memory) }

// whittleIndex returns Whittle's index of the belief w, by Liu and Zhao (arXiv:0810.4658).
// As there, p11 and p01 are the chances of a free slot after a free and after a busy one.
func (c *chain) whittleIndex(w float64) float64 {
	p11, p01 := c.later(1), c.later(0)
	const rounding = 1e-12
	switch {
	case w <= min(p01, p11) || w >= max(p01, p11):
		return w
	case p11 < p01 && w < c.free:
		return (w + p01 - c.later(w)) / (1 + p01 - c.later(p11) + c.later(w) - w)
	case p11 < p01:
		return p01 / (1 + p01 - max(c.later(p11), w))
	case w >= c.free-rounding || c.memory == 1:
		return w / (1 - p11 + w)
	}
	// A belief of p01 passes w after so many slots, and is then x.
	slots := int64(random.Log((c.free-w)/(c.free-p01))/random.Log(c.memory)) + 1
	x := c.free - float64((c.free-p01)*random.Power(c.memory, slots))
	d := w - c.later(w)
	return (float64(d*float64(slots+1)) + x) / (1 - p11 + float64(d*float64(slots)) + x)
}

package radio

import "math/bits"

// foresight bounds the look ahead, so that a channel that is never busy does
// not cost a scan of the whole run. It is longer than the longest frame.
const foresight = 1 << 20

// A lookahead is a second copy of a channel's activity, which runs ahead of the block.
type lookahead struct {
	activity Activity
	word     [1]uint64
	end      int64 // the slot after the last one in word
	free     int64 // the channel is known to be free from the slot of the last question until just before this slot
}

// Foresee returns the first truly busy slot of the channel after slot. It looks
// no further than 2^20 slots or the run's end, and returns that bound if it
// finds none. slot must not decrease from one call to the next.
func (s *Spectrum) Foresee(channel int, slot int64) int64 {
	if s.lookaheads == nil {
		s.lookaheads = make([]lookahead, len(s.activities))
		for i, activity := range openAll(nil, s.source, s.seed) {
			s.lookaheads[i].activity = activity
		}
	}
	c := &s.lookaheads[channel]
	bound := min(slot+1+foresight, s.slots)
	for c.free = max(c.free, slot+1); c.free < bound; c.free = c.end {
		for ; c.end <= c.free; c.end += 64 {
			c.activity.Fill(c.word[:])
		}
		if rest := c.word[0] >> (c.free & 63); rest != 0 {
			c.free += int64(bits.TrailingZeros64(rest))
			break
		}
	}
	return min(c.free, bound)
}

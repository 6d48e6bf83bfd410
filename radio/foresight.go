package radio

// foresight bounds the look ahead, so that a channel that is never busy does
// not cost a scan of the whole run. It is longer than the longest frame.
const foresight = 1 << 20

// A scout is a second copy of a channel's activity, which runs ahead of the block.
type scout struct {
	activity Activity
	row      [4]uint64
	end      int64 // of row
	free     int64 // the slots from the last question up to this one are free
}

// Foresee returns the first truly busy slot of the channel after slot. It looks
// no further than 2^20 slots or the run's end, and returns that bound if it
// finds none. slot must not fall from one call to the next.
func (s *Spectrum) Foresee(channel int, slot int64) int64 {
	if s.scouts == nil {
		s.scouts = make([]scout, len(s.activities))
		for i, activity := range openAll(s.source, s.seed) {
			s.scouts[i].activity = activity
		}
	}
	c, bound := &s.scouts[channel], min(slot+1+foresight, s.slots)
	const rowSlots = len(c.row) * 64
	ahead := grid{c.row[:], 1}
	for c.free = max(c.free, slot+1); c.free < bound; {
		for c.end <= c.free {
			c.activity.Fill(c.row[:])
			c.end += int64(rowSlots)
		}
		start := c.end - int64(rowSlots)
		if c.free = start + int64(ahead.first(0, int(c.free-start), rowSlots)); c.free < c.end {
			break
		}
	}
	return min(c.free, bound)
}

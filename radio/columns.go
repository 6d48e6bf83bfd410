package radio

// columns holds 64 slots of up to 64 channels, turned to be read slot by slot.
type columns struct {
	rows [64]uint64
	end  int64 // the slot after them
	// With up to 16 channels, four slots share a row.
	rowBits, shiftBits int64
	mask               uint64
}

// SensedFree returns a bit for each of the channels from 64·group on, set if the
// channel exists and is sensed free in the slot. slot must not fall from one
// call to the next.
func (s *Spectrum) SensedFree(group int, slot int64) uint64 {
	c := &s.columns[group]
	if slot >= c.end {
		s.turn(group, slot)
	}
	return c.rows[slot&c.rowBits&63] >> (slot & c.shiftBits & 63) & c.mask
}

func (s *Spectrum) turn(group int, slot int64) {
	c, channels, size := &s.columns[group], min(len(s.activities)-64*group, 64), 64
	if channels <= 16 {
		size = 16
	}
	c.end, c.rowBits, c.shiftBits, c.mask = slot|63+1, int64(size-1), int64(64-size), lowBits(channels)
	for i, busy := range s.sensed.words[int(slot-s.start)>>6*s.sensed.stride+64*group:][:channels] {
		c.rows[i&63] = ^busy
	}
	transposeSquares(&c.rows, size)
}

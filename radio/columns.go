package radio

// columns holds 64 slots of up to 64 channels, with a word for each slot and a bit for each channel.
// It is the transpose of a piece of a grid, and shows all free channels of a slot at once.
type columns struct {
	rows [64]uint64
	end  int64 // the slot after the last of the 64
}

// SensedFree returns a word for each of the 64 slots from slot − slot mod 64 on.
// Bit i of a word is set if channel 64·group + i exists and is sensed free in that slot.
// For any one group, slot must not decrease from one call to the next.
func (s *Spectrum) SensedFree(group int, slot int64) *[64]uint64 {
	c := &s.columns[group]
	if slot >= c.end {
		s.transpose(group, slot)
	}
	return &c.rows
}

// transpose fills a group's columns with the 64 slots around the slot.
func (s *Spectrum) transpose(group int, slot int64) {
	s.columns[group].end = slot | 63 + 1
	rows := &s.columns[group].rows
	channels := min(len(s.activities)-64*group, 64)
	sensed := s.sensed
	start := int(slot-s.start) &^ 63
	for i := range channels {
		rows[i&63] = ^sensed.window(64*group+i, start)
	}
	if channels > 16 {
		clear(rows[channels:])
		transposeSquares(rows, 64)
		return
	}
	transposeSquares(rows, 16)
	exist := lowBits(channels)
	for i, four := range rows[:16] {
		rows[i] = four & exist
		rows[i+16] = four >> 16 & exist
		rows[i+32] = four >> 32 & exist
		rows[i+48] = four >> 48 & exist
	}
}

package radio

// A history is what was sensed on a channel before the present block.
type history struct {
	freeSince   int64 // the slot after the last busy slot of the earlier blocks
	busySlots   int64 // the busy slots of all earlier blocks
	busyInBlock int64 // the busy slots of the whole present block, which the next block adds to busySlots
}

// remember adds the block that is about to be replaced to the channel's history.
func (s *Spectrum) remember(channel int) {
	h := &s.history[channel]
	h.freeSince = s.end - s.FreeFor(channel, s.end-1)
	h.busySlots += h.busyInBlock
}

// FreeFor returns for how many slots in a row, up to and including slot, the
// channel was sensed free.
func (s *Spectrum) FreeFor(channel int, slot int64) int64 {
	offset := int(slot - s.start)
	if busy := s.sensed.last(channel, offset); busy >= 0 {
		return int64(offset - busy)
	}
	return slot + 1 - s.history[channel].freeSince
}

// BusySlots returns in how many slots, up to and including slot, the channel
// was sensed busy.
func (s *Spectrum) BusySlots(channel int, slot int64) int64 {
	return s.history[channel].busySlots + s.sensed.count(channel, 0, int(slot-s.start)+1)
}

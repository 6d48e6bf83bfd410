package radio

// A history is what was sensed on a channel before the present block.
type history struct {
	freeSince   int64 // the slot after the last busy slot of the earlier blocks
	busySlots   int64 // the busy slots of all earlier blocks
	busyInBlock int64 // the busy slots of the whole present block, which the next block adds to busySlots

	// These are the slot of the last call of FreeFor, and the first slot of the free period that it found.
	// They save the next call from searching the whole of a long free period again.
	askedIn, foundSince int64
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
	h := &s.history[channel]
	if h.askedIn < s.start || h.askedIn > slot {
		h.askedIn = s.start
		h.foundSince = h.freeSince
	}
	if busy := s.sensed.last(channel, int(h.askedIn-s.start), int(slot-s.start)); busy >= 0 {
		h.foundSince = s.start + int64(busy) + 1
	}
	h.askedIn = slot
	return slot + 1 - h.foundSince
}

// BusySlots returns in how many slots, up to and including slot, the channel
// was sensed busy.
func (s *Spectrum) BusySlots(channel int, slot int64) int64 {
	return s.history[channel].busySlots + s.sensed.count(channel, 0, int(slot-s.start)+1)
}

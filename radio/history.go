package radio

import "math/bits"

// A history is what was sensed on a channel before the present block.
type history struct {
	freeSince   int64 // the slot after the last busy slot of the earlier blocks
	busySlots   int64 // the busy slots of all earlier blocks
	busyInBlock int64 // the busy slots of the whole present block, which the next block adds to busySlots

	// The slots [knownFrom, knownTo) are the start of the free period that FreeFor found last. They may reach past
	// the slot that it was asked about, so that the next calls need no search.
	knownFrom, knownTo int64

	// BusySlots has counted so many busy slots before the slot countedTo, and its next call goes on from there.
	counted, countedTo int64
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
	if slot < h.knownFrom || slot >= h.knownTo {
		s.findFreePeriod(channel, slot)
	}
	return slot + 1 - h.knownFrom
}

// findFreePeriod makes the known period the one that holds the slot. If the slot is busy, it is an empty one just after it.
func (s *Spectrum) findFreePeriod(channel int, slot int64) {
	h := &s.history[channel]
	if h.knownTo <= s.start || slot < h.knownFrom {
		h.knownFrom = h.freeSince
		h.knownTo = s.start
	}
	if busy := s.sensed.last(channel, int(h.knownTo-s.start), int(slot-s.start)); busy >= 0 {
		h.knownFrom = s.start + int64(busy) + 1
	}
	freeAhead := bits.TrailingZeros64(s.sensed.window(channel, int(slot-s.start)) | 1<<WindowSlots)
	h.knownTo = min(slot+int64(max(freeAhead, 1)), s.end)
}

// BusySlots returns in how many slots, up to and including slot, the channel
// was sensed busy.
func (s *Spectrum) BusySlots(channel int, slot int64) int64 {
	h := &s.history[channel]
	if h.countedTo < s.start || h.countedTo > slot+1 {
		h.counted = h.busySlots
		h.countedTo = s.start
	}
	h.counted += s.sensed.count(channel, int(h.countedTo-s.start), int(slot+1-s.start))
	h.countedTo = slot + 1
	return h.counted
}

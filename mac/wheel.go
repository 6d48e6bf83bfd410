package mac

const (
	wheelSlots = 2048
	// longestStretch keeps a stretch, whose end is a slot too, from wrapping onto itself.
	longestStretch = wheelSlots / 2
)

// A wheel holds, for each slot of the present stretch, the list of the pairs that
// wake in it. A pair is in at most one list, and NoPair ends each. The pair that
// was added last comes first, and the numbers of a seed depend on that order.
type wheel struct {
	first [wheelSlots]int32 // by slot
	after []int32           // by pair
}

func (w *wheel) reset(pairs int) {
	for slot := range w.first {
		w.first[slot] = NoPair
	}
	w.after = zeroed(w.after, pairs)
}

func (w *wheel) add(slot int64, id int32) {
	first := &w.first[uint64(slot)%wheelSlots]
	w.after[id] = *first
	*first = id
}

// take empties the slot, and returns the first pair of its list.
func (w *wheel) take(slot int64) int32 {
	id := w.first[uint64(slot)%wheelSlots]
	w.first[uint64(slot)%wheelSlots] = NoPair
	return id
}

// nextDue returns the first slot from slot on in which a pair wakes, or end.
func (w *wheel) nextDue(slot, end int64) int64 {
	for w.first[uint64(slot)%wheelSlots] == NoPair && slot < end {
		slot++
	}
	return slot
}

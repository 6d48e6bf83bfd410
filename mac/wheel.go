package mac

const (
	wheelSlots = 2048
	// longestStretch keeps a stretch, whose end is a slot too, from wrapping onto itself.
	longestStretch = wheelSlots / 2
)

// A wheel holds, for each slot of the present stretch, the pairs that wake in
// it, as a list through the pairs themselves.
type wheel [wheelSlots]*pair

func (w *wheel) add(slot int64, p *pair) {
	first := &w[uint64(slot)%wheelSlots]
	p.next, *first = *first, p
}

// take empties the slot, and returns the first pair of its list.
func (w *wheel) take(slot int64) (first *pair) {
	first, w[uint64(slot)%wheelSlots] = w[uint64(slot)%wheelSlots], nil
	return first
}

// nextDue returns the first slot from slot on in which a pair wakes, or end.
func (w *wheel) nextDue(slot, end int64) int64 {
	for w[uint64(slot)%wheelSlots] == nil && slot < end {
		slot++
	}
	return slot
}

package mac

import "math/bits"

// wheelSlots is how far ahead the wheel reaches.
const wheelSlots = 4096

// nobody ends a list of pairs.
const nobody = -1

// A wheel holds, for each slot of the present stretch, the pairs that wake in
// it, as a list through the pairs themselves.
type wheel struct {
	first [2 * wheelSlots]int32 // a pair's number plus 1, so that zero is empty
	due   [2 * wheelSlots / 64]uint64
}

// place keeps a stretch, whose end is a slot too, from wrapping onto itself.
func place(slot int64) uint64 { return uint64(slot) % (2 * wheelSlots) }

func (w *wheel) add(slot int64, p *pair) {
	at := place(slot)
	p.next, w.first[at] = w.first[at]-1, p.id+1
	w.due[at/64] |= 1 << (at % 64)
}

// visit makes the slot due even if nobody wakes in it.
func (w *wheel) visit(slot int64) { w.due[place(slot)/64] |= 1 << (place(slot) % 64) }

// take empties the slot, and returns the first pair of its list.
func (w *wheel) take(slot int64) int32 {
	first := w.first[place(slot)] - 1
	w.first[place(slot)] = 0
	return first
}

// nextDue returns the first due slot from slot on. There must be one.
func (w *wheel) nextDue(slot int64) int64 {
	for {
		if rest := w.due[place(slot)/64] >> (slot & 63); rest != 0 {
			return slot + int64(bits.TrailingZeros64(rest))
		}
		slot = slot | 63 + 1
	}
}

// restart readies a wheel whose pairs have all woken for a stretch up to end.
func (w *wheel) restart(end int64) {
	clear(w.due[:])
	w.visit(end)
}

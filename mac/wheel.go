package mac

import "math/bits"

// wheelSlots is how far ahead the wheel reaches.
const wheelSlots = 4096

// nobody ends a list of pairs.
const nobody = -1

// A wheel holds, for each slot of the present stretch, the pairs that wake in
// it. Slots count from the stretch's start, and its end is a slot too.
type wheel struct {
	first [wheelSlots + 1]int32 // a pair's number plus 1, so that zero is empty
	due   [wheelSlots/64 + 1]uint64
	next  []int32
}

func (w *wheel) add(slot int, pair int32) {
	w.next[pair], w.first[slot] = w.first[slot], pair+1
	w.visit(slot)
}

// visit makes the slot due even if nobody wakes in it.
func (w *wheel) visit(slot int) { w.due[slot>>6] |= 1 << (slot & 63) }

// pop removes and returns a pair that wakes in the slot, or nobody.
func (w *wheel) pop(slot int) int32 {
	pair := w.first[slot] - 1
	if pair != nobody {
		w.first[slot] = w.next[pair]
	}
	return pair
}

// nextDue returns the first due slot from slot on. There must be one.
func (w *wheel) nextDue(slot int) int {
	for {
		if rest := w.due[slot>>6] >> (slot & 63); rest != 0 {
			return slot + bits.TrailingZeros64(rest)
		}
		slot = slot | 63 + 1
	}
}

// restart readies a wheel whose pairs have all woken for a stretch of so many slots.
func (w *wheel) restart(slots int) {
	clear(w.due[:])
	w.visit(slots)
}

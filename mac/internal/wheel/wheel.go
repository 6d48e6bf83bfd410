// Package wheel is a timing wheel: a calendar in which adding an entry and finding those of a slot take constant time.
package wheel

const (
	// None ends a list.
	None       = -1
	wheelSlots = 2048
	// Reach is the greatest distance between two slots that may have entries at the same time.
	Reach = wheelSlots / 2
)

// A Wheel holds, for each slot of the near future, the list of the ids that are due in it.
// An id is in at most one list. The id that was added last comes first, and the numbers of a seed
// depend on that order.
type Wheel struct {
	first [wheelSlots]int32 // by slot, the head of its list
	After []int32           // by id, the next id in its list, or None
}

// Reset empties the wheel, for the ids from 0 to count − 1.
func (w *Wheel) Reset(count int) {
	for slot := range w.first {
		w.first[slot] = None
	}
	w.After = append(w.After[:0], make([]int32, count)...)
}

// Add makes an id due in the slot.
func (w *Wheel) Add(slot int64, id int32) {
	first := &w.first[uint64(slot)%wheelSlots]
	w.After[id] = *first
	*first = id
}

// Take empties the slot, and returns the first id of its list.
func (w *Wheel) Take(slot int64) int32 {
	id := w.first[uint64(slot)%wheelSlots]
	w.first[uint64(slot)%wheelSlots] = None
	return id
}

// NextDue returns the first slot from slot on in which an id is due. It returns end if there is none before that.
func (w *Wheel) NextDue(slot, end int64) int64 {
	for w.first[uint64(slot)%wheelSlots] == None && slot < end {
		slot++
	}
	return slot
}

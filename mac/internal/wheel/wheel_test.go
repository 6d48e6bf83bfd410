package wheel

import (
	"slices"
	"testing"
)

func TestIDsComeDueInTheirSlotLastFirst(t *testing.T) {
	var w Wheel
	w.Reset(3)
	const start = 3*wheelSlots - 5
	w.Add(start+Reach, 0)
	w.Add(start+7, 1)
	w.Add(start+7, 2)
	var due [][2]int64
	for slot := int64(start); slot <= start+Reach; slot++ {
		slot = w.NextDue(slot, start+Reach)
		for id := w.Take(slot); id != None; id = w.After[id] {
			due = append(due, [2]int64{slot - start, int64(id)})
		}
	}
	if !slices.Equal(due, [][2]int64{{7, 2}, {7, 1}, {Reach, 0}}) {
		t.Errorf("got %v", due)
	}
}

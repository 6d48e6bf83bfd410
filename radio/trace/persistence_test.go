package trace

import (
	"fmt"
	"math"
	"testing"
)

func TestFastChannelsDoNotHideASlowOne(t *testing.T) {
	const blocks = 100
	// A block is one slot. The first channel changes once, and the other four change in every second slot.
	r := read(t, "a,b,c,d,e\n"+join(blocks, "", func(slot int) string {
		return fmt.Sprintf("%d,%d,%[2]d,%[2]d,%[2]d\n", 2*slot/blocks, slot/2%2)
	}), Options{})
	// Of the slow channel's 99 pairs of neighbours, 98 agree and one differs. Pooled, all channels have about 0.2.
	want := (98.0-1)/blocks - 2/math.Sqrt(blocks)
	if got := r.Persistence(0, 1, blocks); math.Abs(got-want) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}

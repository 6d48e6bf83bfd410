package setbits

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestNthBitAndListBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	words := []uint64{1, 1 << 63, math.MaxUint64, 0xff00}
	for range 3000 {
		words = append(words, rng.Uint64()>>rng.IntN(64))
	}
	for _, x := range words {
		list, count := List(uint16(x))
		n := 0
		for position := range 64 {
			if position == 16 && count != n {
				t.Fatalf("%#x: %d low bits, want %d", x, count, n)
			}
			if x>>position&1 == 0 {
				continue
			}
			if Nth(x, n) != position || position < 16 && list.Nth(n) != position {
				t.Fatalf("%#x: set bit %d is at %d", x, n, position)
			}
			n++
		}
	}
}

package mac

import "handoffsim/stats/random"

// dice roll small integers for less than a call to the stream costs: they draw
// ahead, and spend 32 bits on each. A roll below n has a bias under n/2^32.
type dice struct {
	stream random.Stream
	ahead  [64]uint32
	left   int
}

// next returns the bits for a roll.
func (d *dice) next() uint32 {
	if d.left--; d.left < 0 {
		d.refill()
	}
	return d.ahead[d.left&63]
}

//go:noinline
func (d *dice) refill() {
	for i := 0; i < len(d.ahead); i += 2 {
		bits := d.stream.Uint64()
		d.ahead[i], d.ahead[i+1] = uint32(bits), uint32(bits>>32)
	}
	d.left = len(d.ahead) - 1
}

// below turns the bits into an integer in [0, n).
func below(n int, bits uint32) int { return int(uint64(bits) * uint64(n) >> 32) }

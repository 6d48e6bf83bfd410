// Package dice draws small random integers, several from each draw of a stream.
package dice

import (
	"math/bits"

	"handoffsim/stats/random"
)

// Dice roll several small integers from each 64 random bits. They read the bits as a fraction in [0, 1).
// A roll multiplies the fraction by the number of sides, returns the whole part, and keeps the rest.
// A new fraction is drawn before 32 of the bits are used up, so the bias is under 2^-32.
type Dice struct {
	Stream   random.Stream // for draws that need all 64 bits
	fraction uint64
	outcomes uint64 // the product of the sides of all rolls from this fraction
}

// New returns the dice of a seed.
func New(seed random.Seed) Dice { return Dice{Stream: *seed.Stream(), outcomes: 1 << 32} }

// Prepare makes sure that enough random bits are left for one roll. Call it before each [Dice.Roll].
// The two are separate because together they would be too large for the compiler to inline.
func (d *Dice) Prepare(sides int) {
	d.outcomes *= uint64(sides)
	if d.outcomes >= 1<<32 {
		d.refill(sides)
	}
}

func (d *Dice) refill(sides int) {
	d.fraction = d.Stream.Uint64()
	d.outcomes = uint64(sides)
}

// Roll returns an integer in [0, sides).
func (d *Dice) Roll(sides int) int {
	digit, rest := bits.Mul64(d.fraction, uint64(sides))
	d.fraction = rest
	return int(digit)
}

package mac

import (
	"math/bits"

	"handoffsim/stats/random"
)

// dice roll several small integers from each 64 random bits, as the digits of a
// fraction. They use only the first 32 bits' worth, so the bias is under 2^-32.
type dice struct {
	stream   random.Stream
	fraction uint64
	outcomes uint64 // of the rolls so far from this fraction
}

func newDice(seed random.Seed) dice { return dice{stream: *seed.Stream(), outcomes: 1 << 32} }

// prepare makes sure that the fraction has the bits for one roll, and must come before each.
// They are apart so that each is inlined.
func (d *dice) prepare(sides int) {
	d.outcomes *= uint64(sides)
	if d.outcomes >= 1<<32 {
		d.refill(sides)
	}
}

func (d *dice) refill(sides int) {
	d.fraction = d.stream.Uint64()
	d.outcomes = uint64(sides)
}

// roll returns an integer in [0, sides).
func (d *dice) roll(sides int) int {
	digit, rest := bits.Mul64(d.fraction, uint64(sides))
	d.fraction = rest
	return int(digit)
}

// deal gives each of many requests one of the channels at random.
func (d *dice) deal(channels []int, requests []Request) {
	rolls := 32 / bits.Len(uint(len(channels)-1)|1) // from each fraction, which then stays in a register
	for len(requests) > 0 {
		fraction := d.stream.Uint64()
		hand := requests[:min(rolls, len(requests))]
		for i := range hand {
			var digit uint64
			digit, fraction = bits.Mul64(fraction, uint64(len(channels)))
			hand[i].Channel = channels[digit]
		}
		requests = requests[len(hand):]
	}
}

// Package setbits finds the n-th set bit of a word without a loop.
package setbits

import "math/bits"

// Nth returns the position of the set bit that has n set bits below it. It
// counts all eight bytes at once to find the right one, and looks up the rest.
func Nth(x uint64, n int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	inTwoBits := x - x>>1&(0x55*ones)
	inFourBits := inTwoBits&(0x33*ones) + inTwoBits>>2&(0x33*ones)
	inByte := (inFourBits + inFourBits>>4) & (0x0f * ones)
	upToByte := inByte * ones
	overN := (upToByte + uint64(127-n)*ones) & highs
	shift := bits.TrailingZeros64(overN|1<<63) & 56
	belowByte := int(uint8(upToByte << 8 >> shift))
	return shift + bitsOfByte[uint8(x>>shift)].list().Nth(n-belowByte)
}

// Positions is a list of up to 16 bit positions in rising order, packed into four bits each.
type Positions uint64

// Nth returns item n of the list, counting from 0.
func (l Positions) Nth(n int) int { return int(l >> (4 * n & 63) & 15) }

// List returns the positions of the set bits, and their number.
func List(x uint16) (Positions, int) {
	low, high := bitsOfByte[uint8(x)], bitsOfByte[x>>8]
	highList := high.list() | 0x88888888 // adds 8 to each position
	return low.list() | highList<<(4*low.count&63), int(low.count + high.count)
}

type byteBits struct{ positions, count uint32 }

func (b byteBits) list() Positions { return Positions(b.positions) }

var bitsOfByte = func() (table [256]byteBits) {
	for b := range table {
		for rest := uint8(b); rest != 0; rest &= rest - 1 {
			table[b].positions |= uint32(bits.TrailingZeros8(rest)) << (4 * table[b].count)
			table[b].count++
		}
	}
	return table
}()

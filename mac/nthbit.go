package mac

import "math/bits"

// nthBit returns the position of the set bit that has n set bits below it. It
// counts all eight bytes at once to find the right one, and looks up the rest.
func nthBit(x uint64, n int) int {
	if x < 1<<16 { // the usual few channels need less
		low := int(bitsInByte[uint8(x)])
		high := (low - 1 - n) >> 63 // all ones if the bit is in the second byte
		return high&8 + int(nthBitOfByte[uint8(x>>(high&8))][(n-high&low)&7])
	}
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	counts := x - x>>1&(0x55*ones)
	counts = counts&(0x33*ones) + counts>>2&(0x33*ones)
	upTo := (counts + counts>>4) & (0x0f * ones) * ones
	shift := bits.TrailingZeros64((upTo+uint64(127-n)*ones)&highs|1<<63) & 56
	return shift + int(nthBitOfByte[uint8(x>>shift)][(uint64(n)-upTo<<8>>shift)&7])
}

var bitsInByte, nthBitOfByte = func() (counts [256]uint8, positions [256][8]uint8) {
	for b := range counts {
		for rest := uint8(b); rest != 0; rest &= rest - 1 {
			positions[b][counts[b]] = uint8(bits.TrailingZeros8(rest))
			counts[b]++
		}
	}
	return counts, positions
}()

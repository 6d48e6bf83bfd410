package mac

import "math/bits"

// nthBit returns the position of the set bit that has n set bits below it. It
// counts all eight bytes at once to find the right one, and looks up the rest.
func nthBit(x uint64, n int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	counts := x - x>>1&(0x55*ones)
	counts = counts&(0x33*ones) + counts>>2&(0x33*ones)
	upTo := (counts + counts>>4) & (0x0f * ones) * ones
	shift := bits.TrailingZeros64((upTo+uint64(127-n)*ones)&highs|1<<63) & 56
	return shift + bitsOfByte[uint8(x>>shift)].list().nth(n-int(uint8(upTo<<8>>shift)))
}

// A bitList is up to 16 positions of set bits, four bits for each.
type bitList uint64

func (l bitList) nth(n int) int { return int(l >> (4 * n & 63) & 15) }

// listBits returns the positions of the set bits, and their number.
func listBits(x uint16) (bitList, int) {
	low, high := bitsOfByte[uint8(x)], bitsOfByte[x>>8]
	return low.list() | (high.list()|0x88888888)<<(4*low.count&63), int(low.count + high.count)
}

type byteBits struct{ positions, count uint32 }

func (b byteBits) list() bitList { return bitList(b.positions) }

var bitsOfByte = func() (table [256]byteBits) {
	for b := range table {
		for rest := uint8(b); rest != 0; rest &= rest - 1 {
			table[b].positions |= uint32(bits.TrailingZeros8(rest)) << (4 * table[b].count)
			table[b].count++
		}
	}
	return table
}()

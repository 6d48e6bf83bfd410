package radio

// lowBits returns a word whose lowest n bits are set, for n from 1 to 64.
func lowBits(n int) uint64 { return ^uint64(0) >> (-n & 63) }

// transposeSquares transposes each of the size×size bit squares that lie side
// by side in the first size rows. size is 16 or 64, so that a few channels cost
// far less than many. Each pass is spelled out to keep its four rows in
// registers and its shifts constant.
func transposeSquares(rows *[64]uint64, size int) {
	for i := 0; i < size; i += 4 {
		r := rows[i&60:]
		a, b := swapBits(r[0], r[1], 1, 0x5555555555555555)
		c, d := swapBits(r[2], r[3], 1, 0x5555555555555555)
		r[0], r[2] = swapBits(a, c, 2, 0x3333333333333333)
		r[1], r[3] = swapBits(b, d, 2, 0x3333333333333333)
	}
	for i := 0; i < size; i = (i + 13) &^ 12 {
		r := rows[i&51:]
		a, b := swapBits(r[0], r[4], 4, 0x0f0f0f0f0f0f0f0f)
		c, d := swapBits(r[8], r[12], 4, 0x0f0f0f0f0f0f0f0f)
		r[0], r[8] = swapBits(a, c, 8, 0x00ff00ff00ff00ff)
		r[4], r[12] = swapBits(b, d, 8, 0x00ff00ff00ff00ff)
	}
	for i := 0; i < 16 && size == 64; i++ {
		r := rows[i:]
		a, b := swapBits(r[0], r[16], 16, 0x0000ffff0000ffff)
		c, d := swapBits(r[32], r[48], 16, 0x0000ffff0000ffff)
		r[0], r[32] = swapBits(a, c, 32, 0x00000000ffffffff)
		r[16], r[48] = swapBits(b, d, 32, 0x00000000ffffffff)
	}
}

// swapBits exchanges the bits of high that are in mask with the bits of low that are in mask<<shift.
func swapBits(low, high uint64, shift uint, mask uint64) (uint64, uint64) {
	swap := (low>>shift ^ high) & mask
	return low ^ swap<<shift, high ^ swap
}

package radio

// prefixXOR turns marks at the slots where a state flips into the state itself.
func prefixXOR(x uint64) uint64 {
	x ^= x << 1
	x ^= x << 2
	x ^= x << 4
	x ^= x << 8
	x ^= x << 16
	return x ^ x<<32
}

// spanMask returns the bits of a word that lie in the slots [from, to), which
// count from bit 0 of word 0. The span must touch the word.
func spanMask(word, from, to int) uint64 {
	return ^uint64(0) << (max(from-word*64, 0) & 63) & (^uint64(0) >> (max(word*64+64-to, 0) & 63))
}

var transposeMasks = [...]uint64{
	0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
	0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff,
}

// transposeSquares transposes each of the size×size bit squares that lie side
// by side in the first size rows. size is a power of two, so a few channels
// cost far less than the full 64×64.
func transposeSquares(rows *[64]uint64, size int) {
	for level, mask := range transposeMasks {
		step := 1 << level
		if step >= size {
			return
		}
		for i := 0; i < size; i = (i + step + 1) &^ step {
			low, high := &rows[i&63], &rows[(i+step)&63]
			swap := (*low>>(step&63) ^ *high) & mask
			*low ^= swap << (step & 63)
			*high ^= swap
		}
	}
}

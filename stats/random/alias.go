package random

const (
	aliasBits = 8
	aliasSize = 1 << aliasBits
)

// An aliasTable draws one of 256 outcomes from 64 random bits (Walker's method).
// The low 8 random bits choose a cell. A cell holds a threshold in its high 56 bits, and another outcome,
// its alias, in its low 8. The draw is the cell's own number if the other random bits are under the
// threshold, and else the alias.
type aliasTable [aliasSize]uint64

func (t *aliasTable) draw(bits uint64) int64 {
	own := bits % aliasSize
	cell := t[own]
	outcome := cell % aliasSize
	if bits|(aliasSize-1) < cell {
		outcome = own
	}
	return int64(outcome)
}

// drawHalf is like draw, but needs only 32 random bits. It uses only the top 24 bits of each threshold.
func (t *aliasTable) drawHalf(bits uint32) int64 {
	own := uint64(uint8(bits))
	cell := t[own]
	outcome := cell % aliasSize
	if bits|(aliasSize-1) < uint32(cell>>32) {
		outcome = own
	}
	return int64(outcome)
}

// newAliasTable builds the table by Vose's algorithm. The weights may have any positive sum.
func newAliasTable(weights [aliasSize]float64) *aliasTable {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	var table aliasTable
	small, large := make([]int, 0, aliasSize), make([]int, 0, aliasSize)
	for i := range weights {
		table[i] = uint64(i)
		weights[i] = weights[i] * aliasSize / total
		if weights[i] < 1 {
			small = append(small, i)
		} else {
			large = append(large, i)
		}
	}
	for len(small) > 0 && len(large) > 0 {
		poor, rich := small[len(small)-1], large[len(large)-1]
		small = small[:len(small)-1]
		table[poor] = uint64(int64(weights[poor]*0x1p56))<<aliasBits | uint64(rich)
		weights[rich] -= 1 - weights[poor]
		if weights[rich] < 1 {
			small = append(small, rich)
			large = large[:len(large)-1]
		}
	}
	return &table
}

package radio

import "math/bits"

// A grid holds a bit for each channel and each slot of a block. A word is 64
// slots of one channel, and the words of the same slots lie together, since the
// engine works on all channels near the present.
type grid struct {
	words    []uint64
	channels int
}

func newGrid(channels, wordsPerChannel int) grid {
	return grid{make([]uint64, channels*wordsPerChannel), channels}
}

func (g *grid) word(channel, word int) uint64 { return g.words[word*g.channels+channel] }

// tile returns one word of every channel.
func (g *grid) tile(word int) []uint64 { return g.words[word*g.channels:][:g.channels] }

func (g *grid) setRow(channel int, row []uint64) {
	for word, slots := range row {
		g.words[word*g.channels+channel] = slots
	}
}

// first returns the channel's first set slot in [from, to), or to.
func (g *grid) first(channel, from, to int) int {
	for from < to {
		if rest := g.word(channel, from>>6) >> (from & 63); rest != 0 {
			return min(from+bits.TrailingZeros64(rest), to)
		}
		from = from | 63 + 1
	}
	return to
}

// last returns the channel's last set slot up to and including slot, or -1.
func (g *grid) last(channel, slot int) int {
	for ; slot >= 0; slot = slot&^63 - 1 {
		if rest := g.word(channel, slot>>6) << (63 - slot&63); rest != 0 {
			return slot - bits.LeadingZeros64(rest)
		}
	}
	return -1
}

// count returns how many of the channel's slots before to are set.
func (g *grid) count(channel, to int) (n int) {
	for word := 0; word*64 < to; word++ {
		n += bits.OnesCount64(g.word(channel, word) & spanMask(word, 0, to))
	}
	return n
}

// set sets the channel's slots [from, to).
func (g *grid) set(channel, from, to int) {
	for ; from < to; from = from | 63 + 1 {
		g.words[from>>6*g.channels+channel] |= spanMask(from>>6, from, to)
	}
}

package radio

import "math/bits"

// A grid holds a bit for each channel and each slot of a block. A word is 64
// slots of one channel, and the words of the same slots lie together, since the
// engine works on all channels near the present.
type grid struct {
	words  []uint64
	stride int
}

func newGrid(channels, wordsPerChannel int) grid {
	// An odd stride spreads a channel's words over the cache. Two tiles of zeros
	// let a window start anywhere up to the block's end.
	stride := channels | 1
	if channels >= 64 {
		stride += 8
	}
	return grid{make([]uint64, stride*(wordsPerChannel+2)), stride}
}

func (g *grid) word(channel, word int) uint64 { return g.words[word*g.stride+channel] }

// window returns the channel's 64 slots from slot on.
func (g *grid) window(channel, slot int) uint64 {
	at := slot>>6*g.stride + channel
	return g.words[at]>>(slot&63) | g.words[at+g.stride]<<1<<(^slot&63)
}

// setRow replaces the channel's slots, and returns how many are set.
func (g *grid) setRow(channel int, row []uint64) (set int64) {
	words, stride := g.words, g.stride
	for _, slots := range row {
		words[channel] = slots
		channel += stride
		set += int64(bits.OnesCount64(slots))
	}
	return set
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

// count returns how many of the channel's slots [from, to) are set.
func (g *grid) count(channel, from, to int) (n int64) {
	for ; from < to; from += 64 {
		n += int64(bits.OnesCount64(g.window(channel, from) & lowBits(to-from)))
	}
	return n
}

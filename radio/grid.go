package radio

import (
	"encoding/binary"
	"math/bits"
)

// WindowSlots is how many slots [Spectrum.Busy] shows at once.
const WindowSlots = 56

// A grid holds a bit for each channel and each slot of a block. It is made of
// bytes, so that one unaligned load gives a window from any slot on.
type grid struct {
	bytes  []byte
	stride int // the bytes of one channel
}

func (g *grid) reset(channels, words int) {
	// A word of zeros lets a window start anywhere up to the block's end.
	g.stride = 8 * (words + 1)
	g.bytes = zeroed(g.bytes, (channels*g.stride+31)&^31)
}

// at returns the eight bytes that start with the one that holds the slot.
func (g *grid) at(channel, slot int) []byte {
	start := channel*g.stride + slot>>3
	return g.bytes[start : start+8 : start+8]
}

// window returns the channel's slots from slot on, lowest bit first.
// At least 57 of the bits are valid, and all 64 if slot is a multiple of 8.
func (g *grid) window(channel, slot int) uint64 {
	return load(g.at(channel, slot)) >> (slot & 7)
}

// setRow replaces the channel's slots, and returns how many are set.
func (g *grid) setRow(channel int, row []uint64) (set int64) {
	bytes := g.bytes[channel*g.stride:]
	for _, slots := range row {
		if len(bytes) <= 8 { // this is never true, but it lets the compiler drop the bounds checks
			break
		}
		binary.LittleEndian.PutUint64(bytes, slots)
		bytes = bytes[8:]
		set += int64(bits.OnesCount64(slots))
	}
	return set
}

// last returns the channel's last set slot up to and including slot. It searches back
// only as far as the word that holds from, and returns -1 if it finds none.
func (g *grid) last(channel, from, slot int) int {
	for ; slot >= from; slot = slot&^63 - 1 {
		if rest := g.window(channel, slot&^63) << (63 - slot&63); rest != 0 {
			return slot - bits.LeadingZeros64(rest)
		}
	}
	return -1
}

// count returns how many of the channel's slots [from, to) are set.
func (g *grid) count(channel, from, to int) (n int64) {
	for ; from < to; from += WindowSlots {
		n += int64(bits.OnesCount64(g.window(channel, from) & lowBits(min(to-from, WindowSlots))))
	}
	return n
}

// drain clears the grid, and returns how many of its bits were set in other too.
func (g *grid) drain(other *grid) (both int64) {
	for at := 0; at+32 <= len(g.bytes); at += 32 {
		// In a wide band nearly all words are zero, so they are tested four at a time.
		if a := (*[32]byte)(g.bytes[at : at+32]); load(a[:])|load(a[8:])|load(a[16:])|load(a[24:]) != 0 {
			b := (*[32]byte)(other.bytes[at : at+32])
			both += int64(bits.OnesCount64(load(a[:])&load(b[:])) + bits.OnesCount64(load(a[8:])&load(b[8:])) +
				bits.OnesCount64(load(a[16:])&load(b[16:])) + bits.OnesCount64(load(a[24:])&load(b[24:])))
			*a = [32]byte{}
		}
	}
	return both
}

func load(bytes []byte) uint64 { return binary.LittleEndian.Uint64(bytes) }

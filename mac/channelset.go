package mac

import "math/bits"

// A channelSet is a set of channels that finds its n-th member quickly.
type channelSet struct {
	groups  []channelGroup
	size    int
	members []int // room for list
}

// A channelGroup is 64 channels of a set.
type channelGroup struct {
	bits   uint64
	before int // members in earlier groups
}

func newChannelSet(channels int) channelSet {
	return channelSet{groups: make([]channelGroup, (channels+63)/64), members: make([]int, channels)}
}

// put replaces a group's members. Groups must be put in order, from 0.
func (s *channelSet) put(group int, members uint64) {
	if group == 0 {
		s.size = 0
	}
	s.groups[group] = channelGroup{members, s.size}
	s.size += bits.OnesCount64(members)
}

func (s *channelSet) has(channel int) bool {
	group := uint(channel) >> 6
	return group < uint(len(s.groups)) && s.groups[group].bits>>(channel&63)&1 != 0
}

// nth returns the member that has n members below it.
func (s *channelSet) nth(n int) int {
	group := 0
	for span := len(s.groups); span > 1; span -= span / 2 {
		// A mask, not a branch: the processor cannot predict this search.
		group += span / 2 &^ ((n - s.groups[group+span/2].before) >> 63)
	}
	g := s.groups[group]
	return group*64 + nthBit(g.bits, n-g.before)
}

func (s *channelSet) list() []int {
	members := s.members[:0]
	for group, g := range s.groups {
		for rest := g.bits; rest != 0; rest &= rest - 1 {
			members = append(members, group*64+bits.TrailingZeros64(rest))
		}
	}
	return members
}

// nthBit returns the position of the set bit that has n set bits below it. It
// counts all eight bytes at once to find the right one, and looks up the rest.
func nthBit(x uint64, n int) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	counts := x - x>>1&(0x55*ones)
	counts = counts&(0x33*ones) + counts>>2&(0x33*ones)
	upTo := (counts + counts>>4) & (0x0f * ones) * ones
	shift := bits.TrailingZeros64((upTo+uint64(127-n)*ones)&highs|1<<63) & 56
	return shift + int(nthBitOfByte[uint8(x>>shift)][(uint64(n)-upTo<<8>>shift)&7])
}

var nthBitOfByte = func() (table [256][8]uint8) {
	for b := range table {
		for n, rest := 0, uint8(b); rest != 0; n, rest = n+1, rest&(rest-1) {
			table[b][n] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return table
}()

package radio

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"handoffsim/stats/random"
)

// A Spectrum is the PU activity of one run, made ahead of the clock a block of
// slots at a time. The engine uses it; schemes see only a view of its past.
//
// Blocks follow each other without a gap, and what a slot holds does not depend on
// their length. Slots given to the methods must lie in the block that Reach last covered.
type Spectrum struct {
	source     Source
	seed       random.Seed
	slots      int64
	activities []Activity
	sensor     sensor
	row        []uint64 // room for one channel's block

	start, end  int64 // the present block is the slots [start, end)
	busy        grid
	sensed      grid  // the same grid as busy if sensing is perfect, and else the sensor's grid
	carried     grid  // the slots in which a channel carries SU data
	busyCount   int64 // the set bits of busy
	history     []history
	predictions []prediction // nil until StaysFree needs them
	lookaheads  []lookahead

	columns []columns // one for each group of 64 channels
}

// NewSpectrum returns the spectrum of a run of so many slots. Its true state
// depends on the source and the seed alone.
func NewSpectrum(source Source, sensing Sensing, seed random.Seed, slots int64) *Spectrum {
	s := new(Spectrum)
	s.Reset(source, sensing, seed, slots)
	return s
}

// Reset makes the spectrum what [NewSpectrum] would return, and reuses its memory.
func (s *Spectrum) Reset(source Source, sensing Sensing, seed random.Seed, slots int64) {
	channels := source.Channels()
	words := blockWords(channels, slots)
	s.source = source
	s.predictions = nil
	s.seed = seed.Split("pu", 0)
	s.slots = slots
	s.activities = openAll(s.activities, source, s.seed)
	s.row = zeroed(s.row, words)
	s.start, s.end = 0, 0
	s.busy.reset(channels, words)
	s.carried.reset(channels, words)
	s.history = zeroed(s.history, channels)
	s.columns = zeroed(s.columns, (channels+63)/64)
	s.lookaheads = nil

	s.sensor.reset(sensing, channels, words, seed)
	s.sensed = s.busy
	if s.sensor.errs() {
		s.sensed = s.sensor.sensed
	}
}

// blockWords returns the length of a block, in words of 64 slots. Many channels get short
// blocks, which fit into the processor's cache. Few channels get long blocks, whose ends cut fewer frames in two.
func blockWords(channels int, slots int64) int {
	words := min(max(1<<16/channels, 32), 64)
	return int(min(int64(words), slots/64+1))
}

// zeroed returns n zero items. It reuses the memory of items if that is large enough.
func zeroed[Item any](items []Item, n int) []Item {
	return append(items[:0], make([]Item, n)...)
}

// openAll opens every channel of the source, reusing what it can of the old activities.
func openAll(old []Activity, source Source, seed random.Seed) []Activity {
	channels := source.Channels()
	activities := slices.Grow(old[:0], channels)[:channels]
	model, isModel := source.(onOff)
	for channel := range activities {
		if a, reusable := activities[channel].(*alternation); isModel && reusable && model[channel].queueing == nil {
			model.restart(a, channel, seed)
		} else {
			activities[channel] = source.Open(channel, seed)
		}
	}
	return activities
}

// Source returns the source of the PU activity.
func (s *Spectrum) Source() Source { return s.source }

// Reach moves on to the block that holds slot, and returns the block's end.
func (s *Spectrum) Reach(slot int64) (end int64) {
	for slot >= s.end {
		s.busyCount = 0
		for channel := range s.activities {
			if s.end > 0 {
				s.remember(channel)
			}
			s.fill(channel)
		}
		s.start = s.end
		s.end += int64(len(s.row)) * 64
	}
	return s.end
}

// fill makes the channel's next block.
func (s *Spectrum) fill(channel int) {
	s.activities[channel].Fill(s.row)
	busy := s.busy.setRow(channel, s.row)
	s.busyCount += busy
	if s.sensor.errs() {
		s.sensor.distort(channel, s.row)
		busy = s.sensed.setRow(channel, s.row)
	}
	s.history[channel].busyInBlock = busy
}

// Busy returns the true state of the channel from slot on, lowest bit first. The
// first [WindowSlots] bits are valid, and those past the block's end are 0.
func (s *Spectrum) Busy(channel int, slot int64) uint64 {
	return s.busy.window(channel, int(slot-s.start))
}

// FirstBusy returns the channel's first truly busy slot in [from, to), or to if there is none.
func (s *Spectrum) FirstBusy(channel int, from, to int64) int64 {
	for ; from < to; from += WindowSlots {
		if busy := s.Busy(channel, from) & (1<<WindowSlots - 1); busy != 0 {
			return min(from+int64(bits.TrailingZeros64(busy)), to)
		}
	}
	return to
}

// Carry records that the channel carries SU data in so many slots, starting at from. They must be at most [WindowSlots].
func (s *Spectrum) Carry(channel int, from, slots int64) {
	bytes := s.carried.at(channel, int(from-s.start))
	binary.LittleEndian.PutUint64(bytes, load(bytes)|(1<<(slots&63)-1)<<(from&7))
}

// Count returns how many channel-slots in [from, to) are truly busy. It also returns how many
// truly busy channel-slots were passed to [Spectrum.Carry] since the last call of Count.
func (s *Spectrum) Count(from, to int64) (busy, interfered int64) {
	interfered = s.carried.drain(&s.busy)
	if from == s.start && to == s.end {
		return s.busyCount, interfered
	}
	for channel := range s.activities {
		busy += s.busy.count(channel, int(from-s.start), int(to-s.start))
	}
	return busy, interfered
}

// Sensed returns 1 if the channel is sensed busy in the slot, and else 0.
func (s *Spectrum) Sensed(channel int, slot int64) uint64 {
	return uint64(s.sensed.bytes[channel*s.sensed.stride+int(slot-s.start)>>3]) >> (slot & 7) & 1
}

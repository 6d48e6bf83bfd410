package radio

import (
	"math/bits"

	"handoffsim/stats/random"
)

// A Spectrum is the PU activity of one run, made ahead of the clock a block of
// slots at a time. The engine uses it; schemes see only a view of its past.
//
// Slots given to its methods must lie in the block that Reach last covered.
type Spectrum struct {
	source     Source
	seed       random.Seed
	slots      int64
	activities []Activity
	sensor     *sensor // nil when sensing is perfect
	row        []uint64

	start, end int64 // of the block
	busy       grid
	sensed     grid // shares the words of busy when sensing is perfect
	carried    grid // SU data
	history    []history
	scouts     []scout

	columns     [][64]uint64 // one tile of sensed, turned to be read slot by slot
	columnsTile int
	square      int // channels that are transposed together
}

// NewSpectrum returns the spectrum of a run of so many slots. Its true state
// depends on the source and the seed alone.
func NewSpectrum(source Source, sensing Sensing, seed random.Seed, slots int64) *Spectrum {
	channels := source.Channels()
	// Short blocks keep many channels in the cache; long ones cut fewer frames.
	words := int(min(int64(min(max(16384/channels, 16), 64)), slots/64+1))
	s := &Spectrum{
		source:  source,
		seed:    seed.Split("pu", 0),
		slots:   slots,
		row:     make([]uint64, words),
		busy:    newGrid(channels, words),
		carried: newGrid(channels, words),
		history: make([]history, channels),
		columns: make([][64]uint64, (channels+63)/64),
		square:  min(1<<bits.Len(uint(channels-1)), 64),
	}
	s.activities, s.sensed = openAll(source, s.seed), s.busy
	if sensing != (Sensing{}) {
		s.sensor, s.sensed = newSensor(sensing, channels, words, seed), newGrid(channels, words)
	}
	return s
}

func openAll(source Source, seed random.Seed) []Activity {
	activities := make([]Activity, source.Channels())
	for channel := range activities {
		activities[channel] = source.Open(channel, seed)
	}
	return activities
}

// Source returns the source of the PU activity.
func (s *Spectrum) Source() Source { return s.source }

// Reach moves on to the block that holds slot, and returns the block's end.
func (s *Spectrum) Reach(slot int64) (end int64) {
	for slot >= s.end {
		for channel, activity := range s.activities {
			if s.end > 0 {
				s.remember(channel)
			}
			activity.Fill(s.row)
			s.busy.setRow(channel, s.row)
			if s.sensor != nil {
				s.sensor.distort(channel, s.row)
				s.sensed.setRow(channel, s.row)
			}
		}
		clear(s.carried.words)
		s.start, s.end, s.columnsTile = s.end, s.end+int64(len(s.row))*64, -1
	}
	return s.end
}

// FirstBusy returns the channel's first truly busy slot in [from, to), or to.
func (s *Spectrum) FirstBusy(channel int, from, to int64) int64 {
	return s.start + int64(s.busy.first(channel, int(from-s.start), int(to-s.start)))
}

// Carry records that the channel carries SU data in the slots [from, to).
func (s *Spectrum) Carry(channel int, from, to int64) {
	s.carried.set(channel, int(from-s.start), int(to-s.start))
}

// Interference counts the busy channel-slots in [from, to), and those of them
// that carry SU data.
func (s *Spectrum) Interference(from, to int64) (busy, interfered int64) {
	first, end := int(from-s.start), int(to-s.start)
	for word := first >> 6; word*64 < end; word++ {
		mask, carried := spanMask(word, first, end), s.carried.tile(word)
		for channel, slots := range s.busy.tile(word) {
			busy += int64(bits.OnesCount64(slots & mask))
			interfered += int64(bits.OnesCount64(slots & mask & carried[channel]))
		}
	}
	return busy, interfered
}

// SensedFree returns a bit for each of the channels from 64·group on, set if the
// channel exists and is sensed free in the slot.
func (s *Spectrum) SensedFree(group int, slot int64) uint64 {
	offset := int(slot - s.start)
	if offset>>6 != s.columnsTile {
		s.turn(offset >> 6)
	}
	return s.columns[group][offset&63]
}

// turn fills columns from a tile.
func (s *Spectrum) turn(tile int) {
	s.columnsTile = tile
	sensed, size := s.sensed.tile(tile), s.square
	for group := range s.columns {
		rows, channels := &s.columns[group], sensed[group*64:min(group*64+64, len(sensed))]
		for i, busy := range channels {
			rows[i&63] = ^busy
		}
		clear(rows[len(channels):size])
		transposeSquares(rows, size)
		for slot := 63; slot >= 0 && size < 64; slot-- {
			rows[slot] = rows[slot&(size-1)&63] >> (slot &^ (size - 1) & 63) & (1<<(size&63) - 1)
		}
	}
}

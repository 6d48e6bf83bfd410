package radio

import (
	"encoding/binary"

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
	sensed     grid // shares the bytes of busy when sensing is perfect
	carried    grid // SU data
	busyCount  int64
	history    []history
	scouts     []scout

	columns []columns // for each 64 channels
}

// NewSpectrum returns the spectrum of a run of so many slots. Its true state
// depends on the source and the seed alone.
func NewSpectrum(source Source, sensing Sensing, seed random.Seed, slots int64) *Spectrum {
	channels := source.Channels()
	// Short blocks keep many channels in the cache; long ones cut fewer frames.
	words := int(min(int64(min(max(1<<16/channels, 32), 64)), slots/64+1))
	s := &Spectrum{
		source:  source,
		seed:    seed.Split("pu", 0),
		slots:   slots,
		row:     make([]uint64, words),
		busy:    newGrid(channels, words),
		carried: newGrid(channels, words),
		history: make([]history, channels),
		columns: make([]columns, (channels+63)/64),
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
		s.busyCount = 0
		for channel, activity := range s.activities {
			if s.end > 0 {
				s.remember(channel)
			}
			activity.Fill(s.row)
			busy := s.busy.setRow(channel, s.row)
			if s.busyCount += busy; s.sensor != nil {
				s.sensor.distort(channel, s.row)
				busy = s.sensed.setRow(channel, s.row)
			}
			s.history[channel].busyInBlock = busy
		}
		s.start, s.end = s.end, s.end+int64(len(s.row))*64
	}
	return s.end
}

// Busy returns the true state of the channel from slot on, lowest bit first. The
// first [WindowSlots] bits are valid, and those past the block's end are 0.
func (s *Spectrum) Busy(channel int, slot int64) uint64 {
	return s.busy.window(channel, int(slot-s.start))
}

// Carry records that the channel carries SU data in up to [WindowSlots] slots.
func (s *Spectrum) Carry(channel int, from, slots int64) {
	bytes := s.carried.at(channel, int(from-s.start))
	binary.LittleEndian.PutUint64(bytes, load(bytes)|(1<<(slots&63)-1)<<(from&7))
}

// Count returns how many channel-slots in [from, to) are truly busy, and how
// many busy ones were given data to carry since the last count.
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

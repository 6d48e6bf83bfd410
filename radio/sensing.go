package radio

import "handoffsim/stats/random"

// Sensing gives the probabilities of sensing errors. They are drawn for each
// channel and slot, and all pairs sense alike. The zero value is perfect.
type Sensing struct {
	FalseAlarm      float64 // a free channel is sensed busy
	MissedDetection float64 // a busy channel is sensed free
}

// A sensor applies sensing errors to the true state.
type sensor struct {
	Sensing
	falseAlarms, misses []Activity // by channel; a set bit marks a slot in which that error occurs
	alarmRow, missRow   []uint64
	sensed              grid
}

func (s *sensor) errs() bool { return s.Sensing != Sensing{} }

func (s *sensor) reset(sensing Sensing, channels, words int, seed random.Seed) {
	s.Sensing = sensing
	if !s.errs() {
		return
	}
	// With packets of one slot, the ON/OFF model is a coin toss in each slot.
	tosses := func(p float64) Source { return NewOnOff(Band{Channels: channels, Arrival: p, Length: 1}) }
	s.falseAlarms = openAll(s.falseAlarms, tosses(s.FalseAlarm), seed.Split("false alarm", 0))
	s.misses = openAll(s.misses, tosses(s.MissedDetection), seed.Split("missed detection", 0))
	s.alarmRow = zeroed(s.alarmRow, words)
	s.missRow = zeroed(s.missRow, words)
	s.sensed.reset(channels, words)
}

// distort turns the channel's next true slots into sensed ones.
func (s *sensor) distort(channel int, row []uint64) {
	s.falseAlarms[channel].Fill(s.alarmRow)
	s.misses[channel].Fill(s.missRow)
	for i, busy := range row {
		row[i] = busy&^s.missRow[i] | s.alarmRow[i]&^busy
	}
}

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
	falseAlarms, misses []Activity
	alarmRow, missRow   []uint64
}

func newSensor(s Sensing, channels, words int, seed random.Seed) *sensor {
	// With packets of one slot, the ON/OFF model is a coin toss in each slot.
	tosses := func(purpose string, p float64) []Activity {
		return openAll(NewOnOff(Band{Channels: channels, Arrival: p, Length: 1}), seed.Split(purpose, 0))
	}
	return &sensor{
		falseAlarms: tosses("false alarm", s.FalseAlarm),
		misses:      tosses("missed detection", s.MissedDetection),
		alarmRow:    make([]uint64, words),
		missRow:     make([]uint64, words),
	}
}

// distort turns the channel's next true slots into sensed ones.
func (s *sensor) distort(channel int, row []uint64) {
	s.falseAlarms[channel].Fill(s.alarmRow)
	s.misses[channel].Fill(s.missRow)
	for i, busy := range row {
		row[i] = busy&^s.missRow[i] | s.alarmRow[i]&^busy
	}
}

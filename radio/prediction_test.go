package radio

import (
	"math/rand/v2"
	"testing"
)

// FreeFor, BusySlots and StaysFree remember earlier questions, so this asks in a random order within each block.
// The longer questions lie beyond the table of the law.
func TestAnswersDoNotDependOnEarlierQuestions(t *testing.T) {
	const slots = 20000
	source := NewOnOff(Band{2, 0.001, 5, Pareto, 1.5}, Band{1, 0.1, 2, Uniform, 0}, Band{1, 0.002, 2, Fixed, 0})
	s := NewSpectrum(source, Sensing{}, 1, slots)
	ages := make([][]int64, source.Channels())
	busySlots := make([][]int64, source.Channels())
	rng := rand.New(rand.NewPCG(1, 1))
	for start := int64(0); start < slots; {
		end := s.Reach(start)
		for channel := range ages {
			for slot := start; slot < end; slot++ {
				age := int64(1 - s.Sensed(channel, slot))
				busy := 1 - age
				if age > 0 && slot > 0 {
					age += ages[channel][slot-1]
				}
				if slot > 0 {
					busy += busySlots[channel][slot-1]
				}
				busySlots[channel] = append(busySlots[channel], busy)
				ages[channel] = append(ages[channel], age)
			}
		}
		for range 2000 {
			channel, slot, more := rng.IntN(len(ages)), start+rng.Int64N(end-start), rng.Int64N(1<<rng.IntN(20))
			age, atLeast := ages[channel][slot], freeLawOf(source, channel, 1).atLeast
			want := 0.0
			if age > 0 {
				want = atLeast(age+more) / atLeast(age)
			}
			if got := s.FreeFor(channel, slot); got != age {
				t.Fatalf("channel %d in slot %d: free for %d slots, want %d", channel, slot, got, age)
			}
			if got, want := s.BusySlots(channel, slot), busySlots[channel][slot]; got != want {
				t.Fatalf("channel %d in slot %d: %d busy slots, want %d", channel, slot, got, want)
			}
			if got := s.StaysFree(channel, slot, more); got != want {
				t.Fatalf("channel %d in slot %d: stays free for %d with probability %v, want %v", channel, slot, more, got, want)
			}
		}
		start = end
	}
}

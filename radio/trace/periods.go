package trace

import "slices"

// freePeriods returns the sorted lengths of the channel's free periods, as a replay
// that wraps around meets them. It has none if the channel is never busy.
func (r *Recording) freePeriods(channel int) (lengths []int64) {
	first := 0
	for first < r.Slots && !r.Busy(channel, first) {
		first++
	}
	var length int64
	for i := 1; i <= r.Slots && first < r.Slots; i++ {
		if !r.Busy(channel, (first+i)%r.Slots) {
			length++
		} else if length > 0 {
			lengths = append(lengths, length)
			length = 0
		}
	}
	slices.Sort(lengths)
	return lengths
}

func (r replay) FreeAtLeast(channel int, slots int64) float64 {
	lengths := r.recording.periods[channel]()
	if len(lengths) == 0 {
		return 1
	}
	shorter, _ := slices.BinarySearch(lengths, slots)
	return float64(len(lengths)-shorter) / float64(len(lengths))
}

package trace

import (
	"cmp"
	"fmt"
	"slices"
)

// bySlot returns the values slot after slot, each in the order of the keys, or
// says why the readings are no grid.
func (r *readings) bySlot(recording *Recording) ([]float64, error) {
	if r.splitOverlaps() {
		recording.warn(overlapWarning)
	}
	if r.timed && isNewestFirst(r.all) {
		recording.note("the newest reading comes first, so the order is reversed")
		slices.Reverse(r.all)
	}
	repeat := r.firstRepeat()
	switch {
	case repeat < 0:
	case r.isByChannel():
		return r.fromChannels()
	case r.timed:
		slices.SortStableFunc(r.all, func(a, b reading) int { return cmp.Compare(a.time, b.time) })
		repeat = r.firstRepeat()
	}
	if repeat >= 0 {
		at := r.all[repeat]
		return nil, noGrid(at, "%s is read again before all %d channels have had their turn",
			r.keys[at.key], len(r.keys))
	}
	return r.fromSweeps(recording)
}

const overlapWarning = "rows overlap in frequency, so some signals count in two channels; --channel-width joins those"

func noGrid(at reading, format string, args ...any) error {
	return fmt.Errorf("line %d: the table is no grid, with one reading of each channel in each slot: %s; "+
		"if a row is not a reading, %s", at.line, fmt.Sprintf(format, args...), layoutChoices)
}

// splitOverlaps gives a key to each place in the sweep, if every sweep has the
// same frequencies twice. It reports whether it did.
func (r *readings) splitOverlaps() bool {
	sequence := make([]int32, len(r.all))
	for i, one := range r.all {
		sequence[i] = one.key
	}
	period := periodOf(sequence)
	if r.overlaps && !slices.Contains(sequence[1:], sequence[0]) {
		period = len(sequence)
	}
	if period <= len(r.keys) || !r.overlaps && (r.timed || len(sequence) < 2*period) {
		return false
	}
	keys := make([]key, period)
	for i := range r.all {
		keys[i%period] = r.keys[sequence[i]]
		r.all[i].key = int32(i % period)
	}
	r.keys = keys
	return true
}

func isNewestFirst(all []reading) bool {
	falls := slices.IsSortedFunc(all, func(a, b reading) int { return cmp.Compare(b.time, a.time) })
	return falls && all[0].time > all[len(all)-1].time
}

// firstRepeat returns the first reading whose channel has been read before in its sweep, or -1.
func (r *readings) firstRepeat() int {
	lastSweep := slices.Repeat([]int{-1}, len(r.keys))
	for i, one := range r.all {
		sweep := i / len(r.keys)
		if lastSweep[one.key] == sweep {
			return i
		}
		lastSweep[one.key] = sweep
	}
	return -1
}

func (r *readings) isByChannel() bool {
	changes := 0
	for i := 1; i < len(r.all); i++ {
		if r.all[i].key != r.all[i-1].key {
			changes++
		}
	}
	return changes == len(r.keys)-1
}

func (r *readings) fromSweeps(recording *Recording) ([]float64, error) {
	width := len(r.keys)
	complete := len(r.all) / width * width
	if complete == width {
		if at, scattered := r.scatter(); scattered {
			return nil, noGrid(at, "the frequencies start over here, but are not those of the readings before")
		}
	}
	if complete < len(r.all) {
		recording.warn(stoppedInSweep, r.all[complete].line)
	}
	values := make([]float64, complete)
	for i, one := range r.all[:complete] {
		values[i/width*width+int(one.key)] = one.value
	}
	return values, nil
}

// scatter finds where what passes for one sweep is several, whose frequencies differ:
// both the time moves on and the frequency turns back.
func (r *readings) scatter() (at reading, found bool) {
	if !r.timed || len(r.keys) < 3 {
		return reading{}, false
	}
	number := func(i int) float64 { return r.keys[r.all[i].key].number }
	rising := number(1) > number(0)
	for i := 2; i < len(r.keys); i++ {
		if number(i) > number(i-1) != rising && r.all[i].time != r.all[i-1].time {
			return r.all[i], true
		}
	}
	return reading{}, false
}

func (r *readings) fromChannels() ([]float64, error) {
	width := len(r.keys)
	slots := slices.IndexFunc(r.all, func(one reading) bool { return one.key != r.all[0].key })
	var series [][]reading
	for start := 0; start < len(r.all); start += slots {
		one := r.all[start:min(start+slots, len(r.all))]
		overruns := start+slots < len(r.all) && r.all[start+slots].key == one[0].key
		if len(one) < slots || one[slots-1].key != one[0].key || overruns {
			return nil, noGrid(one[0], "%s has %d readings, and %s has another number",
				r.keys[r.all[0].key], slots, r.keys[one[0].key])
		}
		if isNewestFirst(one) {
			slices.Reverse(one)
		}
		series = append(series, one)
	}
	values := make([]float64, len(r.all))
	for _, one := range series {
		for slot, at := range one {
			if !inStep(one, series[0], slot) {
				return nil, noGrid(at, "%s is read at other times than %s", r.keys[at.key], r.keys[series[0][0].key])
			}
			values[slot*width+int(at.key)] = at.value
		}
	}
	return values, nil
}

// inStep reports whether a channel's reading is nearer in time to the same slot of another channel than a slot away.
func inStep(one, other []reading, slot int) bool {
	time := one[slot].time
	switch {
	case time == other[slot].time:
		return true
	case time > other[slot].time:
		return slot+1 == len(other) || time <= other[slot+1].time && one[slot+1].time > other[slot+1].time
	}
	return slot == 0 || time >= other[slot-1].time && one[slot-1].time < other[slot-1].time
}

package form

import (
	"cmp"
	"fmt"
	"slices"

	"handoffsim/radio/trace/internal/numeric"
)

// bySlot returns the values slot after slot, each in the order of the keys, or
// says why the readings are no grid.
func (r *Readings) bySlot(f *File) ([]float64, error) {
	if r.splitOverlaps() {
		f.Warn(OverlapWarning)
	}
	if r.Timed && isNewestFirst(r.All) {
		f.Note("the newest reading comes first, so the order is reversed")
		slices.Reverse(r.All)
	}
	repeat := r.firstRepeat()
	switch {
	case repeat < 0:
	case r.isByChannel():
		return r.fromChannels()
	case r.Timed:
		slices.SortStableFunc(r.All, func(a, b reading) int { return cmp.Compare(a.time, b.time) })
		repeat = r.firstRepeat()
	}
	if repeat >= 0 {
		at := r.All[repeat]
		return nil, noGrid(at, "%s is read again before all %d channels have had their turn",
			r.keys[at.key], len(r.keys))
	}
	return r.fromSweeps(f)
}

func noGrid(at reading, format string, args ...any) error {
	return fmt.Errorf("line %d: the table is no grid, which would have one reading of each channel in each slot: %s",
		at.line, fmt.Sprintf(format, args...))
}

// splitOverlaps handles sweeps that all read the same frequencies twice, by making a channel of each
// place in the sweep. It reports whether the sweeps were of that kind.
func (r *Readings) splitOverlaps() bool {
	sequence := make([]int32, len(r.All))
	for i, one := range r.All {
		sequence[i] = one.key
	}
	period := numeric.PeriodOf(sequence)
	if r.Overlaps && !slices.Contains(sequence[1:], sequence[0]) {
		period = len(sequence)
	}
	if period <= len(r.keys) || !r.Overlaps && (r.Timed || len(sequence) < 2*period) {
		return false
	}
	keys := make([]Key, period)
	for i := range r.All {
		keys[i%period] = r.keys[sequence[i]]
		r.All[i].key = int32(i % period)
	}
	r.keys = keys
	return true
}

func isNewestFirst(all []reading) bool {
	falls := slices.IsSortedFunc(all, func(a, b reading) int { return cmp.Compare(b.time, a.time) })
	return falls && all[0].time > all[len(all)-1].time
}

// firstRepeat returns the first reading whose channel has been read before in its sweep, or -1.
func (r *Readings) firstRepeat() int {
	lastSweep := slices.Repeat([]int{-1}, len(r.keys))
	for i, one := range r.All {
		sweep := i / len(r.keys)
		if lastSweep[one.key] == sweep {
			return i
		}
		lastSweep[one.key] = sweep
	}
	return -1
}

func (r *Readings) isByChannel() bool {
	changes := 0
	for i := 1; i < len(r.All); i++ {
		if r.All[i].key != r.All[i-1].key {
			changes++
		}
	}
	return changes == len(r.keys)-1
}

func (r *Readings) fromSweeps(f *File) ([]float64, error) {
	width := len(r.keys)
	complete := len(r.All) / width * width
	if complete == width {
		if at, scattered := r.scatter(); scattered {
			return nil, noGrid(at, "the frequencies start over here, but are not those of the readings before")
		}
	}
	if complete < len(r.All) {
		f.Warn(StoppedInSweep, r.All[complete].line)
	}
	values := make([]float64, complete)
	for i, one := range r.All[:complete] {
		values[i/width*width+int(one.key)] = one.value
	}
	return values, nil
}

// scatter detects several sweeps over different frequencies, which would otherwise pass for one sweep.
// It returns the first reading at which the time moves on and the frequency turns back.
func (r *Readings) scatter() (at reading, found bool) {
	if !r.Timed || len(r.keys) < 3 {
		return reading{}, false
	}
	number := func(i int) float64 { return r.keys[r.All[i].key].Number }
	rising := number(1) > number(0)
	for i := 2; i < len(r.keys); i++ {
		if number(i) > number(i-1) != rising && r.All[i].time != r.All[i-1].time {
			return r.All[i], true
		}
	}
	return reading{}, false
}

func (r *Readings) fromChannels() ([]float64, error) {
	width := len(r.keys)
	slots := slices.IndexFunc(r.All, func(one reading) bool { return one.key != r.All[0].key })
	var series [][]reading
	for start := 0; start < len(r.All); start += slots {
		one := r.All[start:min(start+slots, len(r.All))]
		overruns := start+slots < len(r.All) && r.All[start+slots].key == one[0].key
		if len(one) < slots || one[slots-1].key != one[0].key || overruns {
			return nil, noGrid(one[0], "%s has %d readings, but %s has more or fewer",
				r.keys[r.All[0].key], slots, r.keys[one[0].key])
		}
		if isNewestFirst(one) {
			slices.Reverse(one)
		}
		series = append(series, one)
	}
	values := make([]float64, len(r.All))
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

// inStep reports whether two channels' readings for a slot are less than one slot apart in time.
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

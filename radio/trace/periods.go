package trace

import (
	"slices"
	"sort"

	"handoffsim/stats/random"
)

// freePeriods are the free periods of one channel. Their lengths serve as the distribution from which schemes predict.
type freePeriods struct {
	inOrder []period
	sorted  []int64 // their lengths
	slots   int64   // the sum of their lengths
	// shorter[n] is how many periods have fewer than n slots. The table saves a search for the usual lengths.
	shorter []int32
}

// A period is the slots [end − length, end).
type period struct{ length, end int64 }

// freePeriods returns the free periods of a channel. It joins the recording's end to its start, as a
// replay that wraps around does. There are none if the channel is never busy.
func (r *Recording) freePeriods(channel int) (all freePeriods) {
	var length int64
	for length < int64(r.Slots) && !r.Busy(channel, r.Slots-1-int(length)) {
		length++
	}
	for slot := range r.Slots {
		switch {
		case !r.Busy(channel, slot):
			length++
		case length > 0:
			all.add(period{length, int64(slot)})
			length = 0
		}
	}
	all.index()
	return all
}

// wholeFreePeriods returns the free periods of a channel, without those that the recording's start and end cut short.
func (r *Recording) wholeFreePeriods(channel int) (whole freePeriods) {
	for _, p := range r.freePeriods(channel).inOrder {
		if p.length < p.end {
			whole.add(p)
		}
	}
	whole.index()
	return whole
}

func (f *freePeriods) add(p period) {
	f.inOrder = append(f.inOrder, p)
	f.sorted = append(f.sorted, p.length)
	f.slots += p.length
}

// index sorts the lengths and fills the table shorter, which it keeps to the memory that the periods take.
func (f *freePeriods) index() {
	slices.Sort(f.sorted)
	if len(f.sorted) == 0 {
		return
	}
	longest := f.sorted[len(f.sorted)-1]
	f.shorter = make([]int32, min(int64(6*len(f.sorted)), 2*longest))
	for slots := range f.shorter {
		count, _ := slices.BinarySearch(f.sorted, int64(slots))
		f.shorter[slots] = int32(count)
	}
}

// lengthAt returns the length of the period that holds a slot, or follows it if it is busy. It is 0 if there is none.
func (f *freePeriods) lengthAt(slot int64) int64 {
	if len(f.inOrder) == 0 {
		return 0
	}
	next := sort.Search(len(f.inOrder), func(i int) bool { return f.inOrder[i].end > slot })
	return f.inOrder[next%len(f.inOrder)].length
}

// atLeast counts the periods of so many slots or more, without one of the length leftOut.
func (f *freePeriods) atLeast(slots, leftOut int64) float64 {
	var shorter int
	if slots < int64(len(f.shorter)) {
		shorter = int(f.shorter[slots])
	} else {
		shorter, _ = slices.BinarySearch(f.sorted, slots)
	}
	count := len(f.sorted) - shorter
	if leftOut >= slots {
		count--
	}
	return float64(count)
}

// staysFree returns the share of the periods that reach an age, at least 1, which last so many slots more.
// It does not count one period of the length leftOut, which is 0 for none.
func (f *freePeriods) staysFree(age, slots, leftOut int64) float64 {
	if reached := f.atLeast(age, leftOut); reached > 0 {
		return f.atLeast(age+min(slots, random.Never), leftOut) / reached
	}
	// This period has outlasted all known ones, which does not mean that it is about to end.
	// So each further slot is taken to end it at the mean rate: the periods divided by the free slots.
	hazard := f.atLeast(1, leftOut) / float64(f.slots-leftOut+age)
	return random.Power(1-hazard, slots)
}

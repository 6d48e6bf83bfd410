package form

import (
	"fmt"
	"math"
	"slices"

	"handoffsim/radio/trace/internal/numeric"
)

// A reading is the power or state of one channel at one time.
type reading struct {
	time, value float64
	key         int32 // an index into the keys
	line        int32
}

// Readings gathers the readings of a file, in its order.
type Readings struct {
	All     []reading
	Timed   bool
	keys    []Key
	indexOf map[Key]int32
	// Overlaps says that a sweep may have a frequency twice, where its hops overlap.
	Overlaps bool
}

// NewReadings returns an empty set of readings, with or without times.
func NewReadings(timed bool) *Readings { return &Readings{Timed: timed, indexOf: map[Key]int32{}} }

// Add appends a reading. Its time is ignored unless the readings are timed.
func (r *Readings) Add(k Key, time, value float64, line int) {
	index, known := r.indexOf[k]
	if !known {
		index = int32(len(r.keys))
		r.indexOf[k] = index
		r.keys = append(r.keys, k)
	}
	r.All = append(r.All, reading{time, value, index, int32(line)})
}

// findSameTime warns of the first reading whose channel was last read at the same time.
func (r *Readings) findSameTime(f *File) {
	lastTime := slices.Repeat([]float64{math.NaN()}, len(r.keys))
	for _, one := range r.All {
		if r.Timed && lastTime[one.key] == one.time {
			f.WarnOfSameTime(int(one.line), r.keys[one.key].String())
			return
		}
		lastTime[one.key] = one.time
	}
}

// Grid puts the readings in order, and checks their values.
func (r *Readings) Grid(f *File, unit float64) (*Grid, error) {
	bits, numbers := 0, 0
	for _, one := range r.All {
		if numeric.IsBit(one.value) {
			bits++
		}
		if !math.IsNaN(one.value) {
			numbers++
		}
	}
	powers := f.Options.HoldsPowers(float64(bits) / float64(max(numbers, 1)))
	for _, one := range r.All {
		if problem := CheckValue(one.value, powers); problem != "" {
			return nil, fmt.Errorf("line %d: %v %s", one.line, one.value, problem)
		}
	}
	r.findSameTime(f)
	values, err := r.bySlot(f)
	if err != nil {
		return nil, err
	}
	width := len(r.keys)
	g := &Grid{Slots: len(values) / width, Keys: r.keys, Powers: powers}
	g.Value = func(key, slot int) float64 { return values[slot*width+key] }
	return g, g.NameChannels(f, unit)
}

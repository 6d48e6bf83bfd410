// Package trace reads recordings of real spectrum and replays them as PU activity.
//
// It reads 0/1 states or powers in dB: tables with a row for each slot, channel
// or reading, NumPy arrays, and what rtl_power, hackrf_sweep, soapy_power and RF
// Explorer write. The form is recognised from the content. A guess gets a
// warning, and damage an error that names the line.
package trace

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"
)

// A Recording says which channels were busy in each slot.
type Recording struct {
	Slots     int
	Names     []string // one for each channel
	Threshold *float64 // in dB; nil for a 0/1 matrix
	Digest    string   // identifies the busy and free slots, however the file spelled them
	Layout    string   // what kind of file it was
	Notes     []string // how the file was read
	Warnings  []string
	// ForRun, if set, makes a recording for each run, with the same channels, and this one only
	// stands for them. It gets the run's seed and its slots, those of the warm-up and of the fit included.
	ForRun func(ctx context.Context, seed uint64, slots int64) (*Recording, error)

	words    []uint64 // 64 slots of each channel, then the next 64
	fits     []Fit
	releases []float64
	periods  []func() freePeriods // for each channel, worked out when first needed
	// fitsAreOfThePast says that fits, releases and periods come from slots before the recording's first, as after FittedToFirst.
	fitsAreOfThePast bool
	rests            *sync.Map // what FittedToFirst returns, by its argument, so that all runs share one copy
}

// A Fit is the paper's ON/OFF model fitted to one channel.
type Fit struct {
	Occupancy float64 // share of busy slots
	Arrival   float64 // share of free slots that a busy one follows
	Length    float64 // mean PU packet length; NaN if no busy period ends
}

// Busy reports whether a PU held the channel in the slot.
func (r *Recording) Busy(channel, slot int) bool { return r.word(channel, slot/64)>>(slot%64)&1 != 0 }

// Fit returns the model fitted to the channel.
func (r *Recording) Fit(channel int) Fit { return r.fits[channel] }

// Release returns the share of the channel's busy slots that a free one follows, or 1 if there are none.
func (r *Recording) Release(channel int) float64 { return r.releases[channel] }

// Occupancy returns the share of all channel-slots that are busy.
func (r *Recording) Occupancy() float64 {
	sum := 0.0
	for _, fit := range r.fits {
		sum += fit.Occupancy
	}
	return sum / float64(len(r.fits))
}

func (r *Recording) word(channel, word int) uint64 { return r.words[word*len(r.Names)+channel] }

// fitChannels gives the recording the fits of some slots, which may be its own.
// periodsOf finds a channel's free periods in those slots.
func (r *Recording) fitChannels(to *Recording, periodsOf func(channel int) freePeriods) {
	r.fits = make([]Fit, len(r.Names))
	r.releases = make([]float64, len(r.Names))
	r.periods = make([]func() freePeriods, len(r.Names))
	for channel := range r.fits {
		r.fits[channel], r.releases[channel] = to.fit(channel)
		r.periods[channel] = sync.OnceValue(func() freePeriods { return periodsOf(channel) })
	}
}

// finish works out the fits and the digest, once all slots have been read.
func (r *Recording) finish() {
	r.fitChannels(r, r.freePeriods)
	r.rests = new(sync.Map)
	hash := sha256.New()
	fmt.Fprintf(hash, "%d %d\n", r.Slots, len(r.Names))
	var buffer []byte
	for words := range slices.Chunk(r.words, 1<<13) {
		buffer, _ = binary.Append(buffer[:0], binary.LittleEndian, words) // words always encode
		hash.Write(buffer)
	}
	r.Digest = hex.EncodeToString(hash.Sum(nil)[:16])
}

func (r *Recording) fit(channel int) (fit Fit, release float64) {
	var busy, flips int
	first, last := r.word(channel, 0)&1, uint64(0)
	before := first
	for word := 0; word*64 < r.Slots; word++ {
		slots, used := r.word(channel, word), min(64, r.Slots-word*64)
		busy += bits.OnesCount64(slots)
		flips += bits.OnesCount64((slots ^ (slots<<1 | before)) << (64 - used))
		last = slots >> (used - 1) & 1
		before = last
	}
	starts := (flips + int(last) - int(first)) / 2
	busyWithSuccessor := busy - int(last)
	fit = Fit{Occupancy: float64(busy) / float64(r.Slots), Arrival: 1, Length: math.NaN()}
	if freeWithSuccessor := r.Slots - 1 - busyWithSuccessor; freeWithSuccessor > 0 {
		fit.Arrival = float64(starts) / float64(freeWithSuccessor)
	}
	if busyWithSuccessor == 0 {
		return fit, 1
	}
	ends := flips - starts
	if ends > 0 {
		fit.Length = max(1, (1-fit.Arrival)*float64(busyWithSuccessor)/float64(ends))
	}
	return fit, float64(ends) / float64(busyWithSuccessor)
}

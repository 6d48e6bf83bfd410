package form

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"handoffsim/radio"
	"handoffsim/radio/trace/internal/numeric"
)

// A Bin is the range of frequencies that one reading is of.
type Bin struct{ Centre, Width float64 }

// IsFrequency rules out NaN and absurd sizes.
func IsFrequency(value float64) bool { return math.Abs(value) <= 1e15 }

// toHertz converts a frequency, and drops the noise of doing so.
func toHertz(value, unit float64) float64 { return math.Round(value*unit*1e3) / 1e3 }

// binsAround makes bins for a file that gives only their centres. Their width is the median gap between centres.
func binsAround(centres []float64) []Bin {
	distinct := numeric.SortedSet(centres)
	var gaps []float64
	for i := 1; i < len(distinct); i++ {
		gaps = append(gaps, distinct[i]-distinct[i-1])
	}
	slices.Sort(gaps)
	bins := make([]Bin, len(centres))
	for i, centre := range centres {
		bins[i].Centre = centre
		if len(gaps) > 0 {
			bins[i].Width = gaps[(len(gaps)-1)/2]
		}
	}
	return bins
}

// A ChannelPlan maps the bins of a sweep to channels.
type ChannelPlan struct {
	order    []int32 // the bins that are kept, by frequency
	ends     []int   // for each channel, the index in order that follows its last bin
	channels []float64
	linear   linearCache
}

// NewChannelPlan applies the frequency range and the channel width, and names the recording's channels.
func NewChannelPlan(bins []Bin, f *File) (*ChannelPlan, error) {
	p := new(ChannelPlan)
	lowest := math.Inf(1)
	for i, b := range bins {
		if f.Options.Keeps(b.Centre) {
			p.order = append(p.order, int32(i))
			lowest = min(lowest, b.Centre-b.Width/2)
		}
	}
	if len(p.order) == 0 {
		byCentre := func(a, b Bin) int { return cmp.Compare(a.Centre, b.Centre) }
		return nil, KeepsNoBin(slices.MinFunc(bins, byCentre).Centre, slices.MaxFunc(bins, byCentre).Centre)
	}
	slices.SortStableFunc(p.order, func(a, b int32) int { return cmp.Compare(bins[a].Centre, bins[b].Centre) })

	width := f.Options.ChannelWidth
	var centres []float64
	for i, index := range p.order {
		centre := bins[index].Centre
		if width > 0 {
			centre = lowest + float64((math.Floor((centre-lowest)/width)+0.5)*width)
		}
		if width == 0 || i == 0 || centre != centres[len(centres)-1] {
			centres = append(centres, centre)
			p.ends = append(p.ends, 0)
		}
		p.ends[len(p.ends)-1] = i + 1
	}
	if len(centres) > radio.MaxChannels {
		enough := math.Pow(10, math.Ceil(math.Log10((centres[len(centres)-1]-lowest)/(radio.MaxChannels-1))))
		return nil, fmt.Errorf("%d channels are %w of %d: join bins, as with --channel-width %.0f",
			len(centres), ErrOverLimit, radio.MaxChannels, max(enough, 1))
	}
	for _, centre := range centres {
		f.Names = append(f.Names, FormatHz(centre))
	}
	p.channels = make([]float64, len(centres))
	f.Note("%d bins are kept, as %d channels named by their centres", len(p.order), len(centres))
	return p, nil
}

// ErrNoBin marks a range of frequencies that the file does not cover.
var ErrNoBin = errors.New("--freq-range keeps no bin")

// KeepsNoBin returns the error for a --freq-range that misses a capture, which covers low to high.
func KeepsNoBin(low, high float64) error {
	return fmt.Errorf("%w: the capture covers %s to %s", ErrNoBin, FormatHz(low), FormatHz(high))
}

// Join returns each channel's mean linear power in dB, given the power of each bin.
func (p *ChannelPlan) Join(powers []float64) []float64 {
	start := 0
	for channel, end := range p.ends {
		power := powers[p.order[start]]
		if end-start > 1 {
			sum := 0.0
			for _, bin := range p.order[start:end] {
				sum += p.linear.of(powers[bin])
			}
			power = numeric.RoundDecibels(10 * math.Log10(sum/float64(end-start)))
		}
		p.channels[channel] = power
		start = end
	}
	return p.channels
}

// joinStates returns each channel's state, given the state of each bin. A channel is busy if any of its bins is.
func (p *ChannelPlan) joinStates(states []float64, busy float64) []float64 {
	start := 0
	for channel, end := range p.ends {
		state := 1 - busy
		for _, bin := range p.order[start:end] {
			if state != busy && states[bin] != 1-busy {
				state = states[bin] // busy, or a failed reading
			}
		}
		p.channels[channel] = state
		start = end
	}
	return p.channels
}

// A linearCache turns dB into linear power. Caching pays because a log's two decimals allow few distinct values.
type linearCache [1 << 13]struct{ decibels, linear float64 }

func (c *linearCache) of(decibels float64) float64 {
	entry := &c[uint64(int64(decibels*100))%uint64(len(c))]
	if entry.decibels != decibels || entry.linear == 0 {
		entry.decibels = decibels
		entry.linear = math.Exp(decibels * (math.Ln10 / 10))
	}
	return entry.linear
}

// FormatHz writes a frequency as channels are named.
func FormatHz(hz float64) string {
	if math.Abs(hz) < 1e6 {
		return strconv.FormatFloat(hz, 'g', 9, 64) + " Hz"
	}
	return strconv.FormatFloat(math.Round(hz)/1e6, 'f', -1, 64) + " MHz"
}

package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"handoffsim/radio"
)

var errTooManyBins = errors.New("join bins with --channel-width, or keep a part with --freq-range")

// A bin is the range of frequencies that one reading is of.
type bin struct{ centre, width float64 }

func isFrequency(value float64) bool { return math.Abs(value) <= 1e15 }

// toHertz converts a frequency, and drops the noise of doing so.
func toHertz(value, unit float64) float64 { return math.Round(value*unit*1e3) / 1e3 }

// binsAround makes bins of centres alone. They are as wide as most centres are apart.
func binsAround(centres []float64) []bin {
	distinct := sortedSet(centres)
	var gaps []float64
	for i := 1; i < len(distinct); i++ {
		gaps = append(gaps, distinct[i]-distinct[i-1])
	}
	slices.Sort(gaps)
	bins := make([]bin, len(centres))
	for i, centre := range centres {
		bins[i].centre = centre
		if len(gaps) > 0 {
			bins[i].width = gaps[(len(gaps)-1)/2]
		}
	}
	return bins
}

// A channelPlan maps the bins of a sweep to channels.
type channelPlan struct {
	order    []int32 // the bins that are kept, by frequency
	ends     []int   // where each channel ends in order
	channels []float64
	linear   linearCache
}

// newChannelPlan applies the frequency range and the channel width, and names the recording's channels.
func newChannelPlan(bins []bin, options Options, recording *Recording) (*channelPlan, error) {
	p := new(channelPlan)
	lowest := math.Inf(1)
	for i, b := range bins {
		if options.keeps(b.centre) {
			p.order = append(p.order, int32(i))
			lowest = min(lowest, b.centre-b.width/2)
		}
	}
	if len(p.order) == 0 {
		byCentre := func(a, b bin) int { return cmp.Compare(a.centre, b.centre) }
		return nil, keepsNoBin(slices.MinFunc(bins, byCentre).centre, slices.MaxFunc(bins, byCentre).centre)
	}
	slices.SortStableFunc(p.order, func(a, b int32) int { return cmp.Compare(bins[a].centre, bins[b].centre) })

	width := options.ChannelWidth
	var centres []float64
	for i, index := range p.order {
		centre := bins[index].centre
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
		return nil, fmt.Errorf("%d channels are over the limit of %d: %w",
			len(centres), radio.MaxChannels, errTooManyBins)
	}
	for _, centre := range centres {
		recording.Names = append(recording.Names, formatHz(centre))
	}
	p.channels = make([]float64, len(centres))
	recording.note("%d bins are kept, as %d channels named by their centres", len(p.order), len(centres))
	return p, nil
}

func keepsNoBin(low, high float64) error {
	return fmt.Errorf("freq-range keeps no bin: the capture covers %s to %s", formatHz(low), formatHz(high))
}

// join returns each channel's mean linear power in dB, given the power of each bin.
func (p *channelPlan) join(powers []float64) []float64 {
	start := 0
	for channel, end := range p.ends {
		power := powers[p.order[start]]
		if end-start > 1 {
			sum := 0.0
			for _, bin := range p.order[start:end] {
				sum += p.linear.of(powers[bin])
			}
			power = roundDecibels(10 * math.Log10(sum/float64(end-start)))
		}
		p.channels[channel] = power
		start = end
	}
	return p.channels
}

// joinStates is join for 0s and 1s: a channel is busy if any of its bins is.
func (p *channelPlan) joinStates(states []float64, busy float64) []float64 {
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

// A linearCache turns dB into linear power. A log's two decimals give few distinct values.
type linearCache [1 << 13]struct{ decibels, linear float64 }

func (c *linearCache) of(decibels float64) float64 {
	entry := &c[uint64(int64(decibels*100))%uint64(len(c))]
	if entry.decibels != decibels || entry.linear == 0 {
		entry.decibels = decibels
		entry.linear = math.Exp(decibels * (math.Ln10 / 10))
	}
	return entry.linear
}

func formatHz(hz float64) string {
	if math.Abs(hz) < 1e6 {
		return strconv.FormatFloat(hz, 'g', 9, 64) + " Hz"
	}
	return strconv.FormatFloat(math.Round(hz)/1e6, 'f', -1, 64) + " MHz"
}

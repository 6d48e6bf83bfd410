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

// Limits on one sweep, before its bins are joined into channels.
const (
	maxSweepBins = 1 << 22
	maxSweepRows = 1 << 19
)

var errTooManyBins = errors.New("join bins with --channel-width, or keep a part with --freq-range")

// A segment is the range of bins that one row of each sweep covers.
type segment struct {
	low, high, step float64
	bins            int
	values          int // in the first sweep: the bins and any spare values
	firstKept, kept int // the bins inside the frequency range
	offset          int // of the kept bins in the plan's powers
	sweep           int // the latest that had this row
}

func (s *segment) edge(bin float64) float64 { return s.low + float64(bin*s.step) }

// A channelPlan maps the bins of a sweep to channels.
type channelPlan struct {
	options  Options
	segments []*segment
	byLow    map[float64]*segment
	centres  []float64 // of the kept bins, in the order of the file
	powers   []float64 // likewise, in the present sweep

	order    []int32 // the kept bins by frequency
	ends     []int   // where each channel ends in order
	channels []float64
	linear   linearCache
}

func (p *channelPlan) add(seg *segment) error {
	seg.offset = len(p.centres)
	for bin := range min(seg.bins, seg.values) {
		centre := seg.edge(float64(bin) + 0.5)
		switch {
		case centre < p.options.LowHz:
			seg.firstKept++
		case p.options.HighHz == 0 || centre <= p.options.HighHz:
			p.centres, p.powers = append(p.centres, centre), append(p.powers, 0)
			seg.kept++
		}
	}
	p.segments, p.byLow[seg.low] = append(p.segments, seg), seg
	if len(p.centres) > maxSweepBins || len(p.segments) > maxSweepRows {
		return fmt.Errorf("a sweep is over the limit of %d bins or %d rows: capture less, or %w", maxSweepBins, maxSweepRows, errTooManyBins)
	}
	return nil
}

// assignChannels fixes and names the channels, once the first sweep is complete.
func (p *channelPlan) assignChannels(recording *Recording) error {
	lowest, captureLow, captureHigh := math.Inf(1), math.Inf(1), 0.0
	for _, seg := range p.segments {
		captureLow, captureHigh = min(captureLow, seg.low), max(captureHigh, seg.high)
		if seg.kept > 0 {
			lowest = min(lowest, seg.edge(float64(seg.firstKept)))
		}
	}
	if len(p.centres) == 0 {
		return fmt.Errorf("freq-range keeps no bin: the capture covers %s to %s", formatHz(captureLow), formatHz(captureHigh))
	}
	p.order = make([]int32, len(p.centres))
	for i := range p.order {
		p.order[i] = int32(i)
	}
	slices.SortStableFunc(p.order, func(a, b int32) int { return cmp.Compare(p.centres[a], p.centres[b]) })

	width := p.options.ChannelWidth
	var centres []float64
	for i, bin := range p.order {
		centre := p.centres[bin]
		if width > 0 {
			centre = lowest + float64((math.Floor((centre-lowest)/width)+0.5)*width)
		}
		if width == 0 || i == 0 || centre != centres[len(centres)-1] {
			centres, p.ends = append(centres, centre), append(p.ends, 0)
		}
		p.ends[len(p.ends)-1] = i + 1
	}
	if len(centres) > radio.MaxChannels {
		return fmt.Errorf("%d channels are over the limit of %d: %w", len(centres), radio.MaxChannels, errTooManyBins)
	}
	for _, centre := range centres {
		recording.Names = append(recording.Names, formatHz(centre))
	}
	p.channels = make([]float64, len(centres))
	recording.note("the capture covers %s to %s; %d bins are kept, as %d channels named by their centres",
		formatHz(captureLow), formatHz(captureHigh), len(p.centres), len(centres))
	return nil
}

// channelPowers returns each channel's mean linear power in the present sweep, in dB.
func (p *channelPlan) channelPowers() []float64 {
	start := 0
	for channel, end := range p.ends {
		power := p.powers[p.order[start]]
		if end-start > 1 {
			sum := 0.0
			for _, bin := range p.order[start:end] {
				sum += p.linear.of(p.powers[bin])
			}
			power = roundDecibels(10 * math.Log10(sum/float64(end-start)))
		}
		p.channels[channel], start = power, end
	}
	return p.channels
}

// A linearCache turns dB into linear power. A log's two decimals give few distinct values.
type linearCache [1 << 13]struct{ decibels, linear float64 }

func (c *linearCache) of(decibels float64) float64 {
	entry := &c[uint64(int64(decibels*100))%uint64(len(c))]
	if entry.decibels != decibels || entry.linear == 0 {
		entry.decibels, entry.linear = decibels, math.Exp(decibels*(math.Ln10/10))
	}
	return entry.linear
}

func formatHz(hz float64) string {
	if hz < 1e6 {
		return strconv.FormatFloat(hz, 'g', 9, 64) + " Hz"
	}
	return strconv.FormatFloat(math.Round(hz)/1e6, 'f', -1, 64) + " MHz"
}

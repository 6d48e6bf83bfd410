package radio

import "handoffsim/stats/random"

// A freeLaw is the distribution of the lengths of a channel's free periods.
type freeLaw struct {
	atLeast func(slots int64) float64 // nil if it is geometric
	stays   float64                   // if so, the chance of each further slot
	first   []float64                 // if not, atLeast of the lengths that have come up, as far as they are short
}

// tabledLengths bounds the table of each channel.
const tabledLengths = 512

func freeLawOf(source Source, channel int) freeLaw {
	switch source := source.(type) {
	case renumbered:
		return freeLawOf(source.Source, source.order[channel])
	case onOff:
		if period, ok := source[channel].periods[0].(interface{ AtLeast(int64) float64 }); ok {
			return freeLaw{atLeast: period.AtLeast}
		}
	case Predictor:
		return freeLaw{atLeast: func(slots int64) float64 { return source.FreeAtLeast(channel, slots) }}
	}
	return freeLaw{stays: 1 - source.Arrival(channel)}
}

// staysFor returns the chance that a free period which has lasted age slots lasts so many more.
func (l *freeLaw) staysFor(age, slots int64) float64 {
	end := age + min(slots, random.Never)
	for n := int64(len(l.first)); n <= end && end < tabledLengths; n++ {
		l.first = append(l.first, l.atLeast(n))
	}
	var reached, survives float64
	if end < int64(len(l.first)) {
		reached, survives = l.first[age], l.first[end]
	} else {
		reached, survives = l.atLeast(age), l.atLeast(end)
	}
	if reached == 0 {
		return 0
	}
	return survives / reached
}

// StaysFree returns the probability that a channel which is sensed free in the slot stays free for
// so many more, by the law of its free periods. It is 0 for a channel that is sensed busy.
func (s *Spectrum) StaysFree(channel int, slot, slots int64) float64 {
	for len(s.laws) <= channel {
		s.laws = append(s.laws, freeLawOf(s.source, len(s.laws)))
	}
	law := &s.laws[channel]
	switch {
	case s.Sensed(channel, slot) != 0:
		return 0
	case law.atLeast == nil:
		return random.Power(law.stays, slots)
	}
	return law.staysFor(s.FreeFor(channel, slot), slots)
}

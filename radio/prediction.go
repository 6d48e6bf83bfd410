package radio

import "handoffsim/stats/random"

// A freeLaw is the distribution of the lengths of a channel's free periods.
type freeLaw struct {
	atLeast func(slots int64) float64 // nil if it is geometric
	stays   float64                   // if so, the chance of each further slot
	answers *answers                  // if not, the latest ones, since schemes ask the same again and again
}

type answers [256]answer

type answer struct {
	age, slots int64 // an age of 0 marks a free place
	chance     float64
}

func freeLawOf(source Source, channel int) freeLaw {
	switch source := source.(type) {
	case renumbered:
		return freeLawOf(source.Source, source.order[channel])
	case onOff:
		if period, ok := source[channel].periods[0].(interface{ AtLeast(int64) float64 }); ok {
			return freeLaw{atLeast: period.AtLeast, answers: new(answers)}
		}
	case Predictor:
		atLeast := func(slots int64) float64 { return source.FreeAtLeast(channel, slots) }
		return freeLaw{atLeast: atLeast, answers: new(answers)}
	}
	return freeLaw{stays: 1 - source.Arrival(channel)}
}

// staysFor returns the chance that a free period which has lasted age slots, at least 1, lasts so many more.
func (l *freeLaw) staysFor(age, slots int64) float64 {
	a := &l.answers[uint8(age+83*slots)]
	if a.age != age || a.slots != slots {
		l.workOut(a, age, slots)
	}
	return a.chance
}

func (l *freeLaw) workOut(a *answer, age, slots int64) {
	*a = answer{age: age, slots: slots}
	if reached := l.atLeast(age); reached > 0 {
		a.chance = l.atLeast(age+min(slots, random.Never)) / reached
	}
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

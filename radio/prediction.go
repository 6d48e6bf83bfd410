package radio

import "handoffsim/stats/random"

// A forecaster is a source whose law depends on where a run is, as that of a recording does.
type forecaster interface {
	Forecast(channel int, seed random.Seed) func(slot, age, slots int64) float64
}

// A freeLaw is the distribution of the lengths of a channel's free periods.
type freeLaw struct {
	forecast func(slot, age, slots int64) float64 // if set, the other fields are unused
	atLeast  func(slots int64) float64            // the chance of a period of so many slots or more; nil for the geometric law
	stays    float64                              // under the geometric law, the chance of each further free slot
	traffic  *traffic                             // nil unless the source is modelled
	first    uint64                               // the first of the neighbouring channels that have this law
}

func freeLawOf(source Source, channel int, seed random.Seed) freeLaw {
	switch source := source.(type) {
	case renumbered:
		return freeLawOf(source.Source, source.order[channel], seed)
	case onOff:
		if period, ok := source[channel].periods[0].(interface{ AtLeast(int64) float64 }); ok {
			return freeLaw{atLeast: period.AtLeast, traffic: source[channel]}
		}
	case forecaster:
		return freeLaw{forecast: source.Forecast(channel, seed)}
	case Predictor:
		return freeLaw{atLeast: func(slots int64) float64 { return source.FreeAtLeast(channel, slots) }}
	}
	return freeLaw{stays: 1 - source.Arrival(channel)}
}

// staysFor returns the chance that a free period which has lasted age slots, at least 1, lasts so many more.
func (l *freeLaw) staysFor(age, slots int64) float64 {
	reached := l.atLeast(age)
	if reached == 0 {
		return 0
	}
	return l.atLeast(age+min(slots, random.Never)) / reached
}

// predictions holds the channels' laws, and the latest answers, since schemes ask the same again and again.
type predictions struct {
	laws    []freeLaw
	answers [1 << answerBits]answer
}

const (
	answerBits = 10
	lengthBits = 24 // of an age or a number of slots whose answer is kept
)

type answer struct {
	question uint64 // the law, the slots and the age; 0 in a free place
	chance   float64
}

func newPredictions(source Source, seed random.Seed) *predictions {
	p := &predictions{laws: make([]freeLaw, source.Channels())}
	for channel := range p.laws {
		law := freeLawOf(source, channel, seed)
		law.first = uint64(channel)
		if channel > 0 && law.traffic != nil && law.traffic == p.laws[channel-1].traffic {
			law.first = p.laws[channel-1].first
		}
		p.laws[channel] = law
	}
	return p
}

// PredictsBy reports what [Spectrum.StaysFree] goes by for a free channel, beside the number of slots: the
// age of its free period unless its law is geometric, and on a recording also where the run is.
func (s *Spectrum) PredictsBy(channel int) (age, slot bool) {
	law := freeLawOf(s.source, channel, s.seed)
	return law.atLeast != nil || law.forecast != nil, law.forecast != nil
}

// StaysFree returns the probability that a channel which is sensed free in the slot stays free for
// so many more, by the law of its free periods. It is 0 for a channel that is sensed busy.
func (s *Spectrum) StaysFree(channel int, slot, slots int64) float64 {
	if s.predictions == nil {
		s.predictions = newPredictions(s.source, s.seed)
	}
	law := &s.predictions.laws[channel]
	if law.atLeast == nil && law.forecast == nil {
		return float64(1-s.Sensed(channel, slot)) * random.Power(law.stays, slots)
	}
	age := s.FreeFor(channel, slot)
	switch {
	case age == 0:
		return 0
	case law.forecast != nil:
		return law.forecast(slot, age, slots)
	case (age|slots)>>lengthBits != 0:
		return law.staysFor(age, slots)
	}
	question := (law.first<<lengthBits|uint64(slots))<<lengthBits | uint64(age)
	const goldenRatio = 0x9e3779b97f4a7c15 // Fibonacci hashing
	a := &s.predictions.answers[question*goldenRatio>>(64-answerBits)]
	if a.question != question {
		*a = answer{question, law.staysFor(age, slots)}
	}
	return a.chance
}

package radio

import "handoffsim/stats/random"

// A forecaster is a source that predicts from a list of free periods, as a recording does. The period
// that a run is in may be on that list. A forecast must leave it out, or it would reveal the future.
type forecaster interface {
	// Forecast returns two functions for the channel in the run of that seed. leftOutIn gives the length
	// of the period to leave out in a slot, or 0 for none. staysFree gives the probability that a
	// period which has lasted age slots lasts so many more.
	Forecast(channel int, seed random.Seed) (leftOutIn func(slot int64) int64, staysFree func(age, slots, leftOut int64) float64)
}

// A freeLaw is the distribution of the lengths of a channel's free periods.
type freeLaw struct {
	stays   float64                   // under the geometric law, the probability of each further free slot
	atLeast func(slots int64) float64 // the probability that a period has so many slots or more
	traffic *traffic                  // the band that atLeast comes from, or nil for a user's own source

	// These two are what a forecaster returns.
	leftOutIn func(slot int64) int64
	forecast  func(age, slots, leftOut int64) float64
}

func (l *freeLaw) isGeometric() bool { return l.atLeast == nil && l.forecast == nil }

func freeLawOf(source Source, channel int, seed random.Seed) freeLaw {
	switch source := source.(type) {
	case renumbered:
		return freeLawOf(source.Source, source.order[channel], seed)
	case onOff:
		if period, ok := source[channel].periods[0].(interface{ AtLeast(int64) float64 }); ok {
			return freeLaw{atLeast: period.AtLeast, traffic: source[channel]}
		}
	case forecaster:
		leftOutIn, forecast := source.Forecast(channel, seed)
		return freeLaw{leftOutIn: leftOutIn, forecast: forecast}
	case Predictor:
		return freeLaw{atLeast: func(slots int64) float64 { return source.FreeAtLeast(channel, slots) }}
	}
	return freeLaw{stays: 1 - source.Arrival(channel)}
}

// A prediction is a channel's law, with what is cached of it.
type prediction struct {
	freeLaw
	table *lawTable // caches atLeast; the channels of a band share one

	slot    int64 // of the latest question to a forecaster
	leftOut int64 // leftOutIn(slot)
}

// leftOutAt returns leftOutIn(slot), or 0 without a forecaster. A scheme may ask dozens of times in one slot.
func (p *prediction) leftOutAt(slot int64) int64 {
	if p.slot != slot && p.leftOutIn != nil {
		p.slot = slot
		p.leftOut = p.leftOutIn(slot)
	}
	return p.leftOut
}

func newPredictions(source Source, seed random.Seed) []prediction {
	predictions := make([]prediction, source.Channels())
	tableOf := make(map[*traffic]*lawTable)
	var tables []*lawTable
	for channel := range predictions {
		law := freeLawOf(source, channel, seed)
		if law.atLeast != nil && (law.traffic == nil || tableOf[law.traffic] == nil) {
			tableOf[law.traffic] = &lawTable{atLeast: law.atLeast}
			tables = append(tables, tableOf[law.traffic])
		}
		predictions[channel] = prediction{freeLaw: law, table: tableOf[law.traffic], slot: -1}
	}
	for _, table := range tables {
		table.limit = lawTableRoom / len(tables)
	}
	return predictions
}

func (s *Spectrum) predictionOf(channel int) *prediction {
	if s.predictions == nil {
		s.predictions = newPredictions(s.source, s.seed)
	}
	return &s.predictions[channel]
}

// PredictsBy reports what [Spectrum.StaysFree] depends on for a free channel, apart from the number of slots.
// It depends on the age of the free period unless the law is geometric. On a recording it may also depend on the slot.
func (s *Spectrum) PredictsBy(channel int) (age, slot bool) {
	law := freeLawOf(s.source, channel, s.seed)
	return !law.isGeometric(), law.forecast != nil
}

// PredictionKey lets the engine cache what it computes from [Spectrum.StaysFree]. In any two slots
// in which the channel has the same key and the same [Spectrum.FreeFor], StaysFree gives the same answers.
func (s *Spectrum) PredictionKey(channel int, slot int64) int64 {
	return s.predictionOf(channel).leftOutAt(slot)
}

// StaysFree returns the probability that a channel which is sensed free in the slot stays free for
// so many more slots, by the law of its free periods. It is 0 for a channel that is sensed busy.
func (s *Spectrum) StaysFree(channel int, slot, slots int64) float64 {
	p := s.predictionOf(channel)
	if p.isGeometric() {
		return float64(1-s.Sensed(channel, slot)) * random.Power(p.stays, slots)
	}
	age := s.FreeFor(channel, slot)
	switch {
	case age == 0:
		return 0
	case p.forecast != nil:
		return p.forecast(age, slots, p.leftOutAt(slot))
	}
	return p.table.staysFree(age, min(slots, random.Never))
}

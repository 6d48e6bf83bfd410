package radio

import (
	"cmp"

	"handoffsim/stats/random"
)

// A Law is the distribution of the ON and OFF periods of a channel. Every law
// has the means of the geometric one.
type Law string

// The laws.
const (
	Geometric Law = "geometric" // memoryless, as in the paper
	Fixed     Law = "fixed"     // one of the two whole lengths around the mean
	Uniform   Law = "uniform"   // from 1 to twice the mean less 1
	Pareto    Law = "pareto"    // heavy-tailed
)

// A Band is a group of independent channels with the same PU traffic.
type Band struct {
	Channels int
	Arrival  float64 // probability that a PU packet arrives on a free channel in a slot
	Length   float64 // mean PU packet length in slots, at least 1
	Law      Law     // geometric if empty
	Shape    float64 // of the Pareto law, above 1
}

// NewOnOff returns the source whose channels are those of the bands, in order.
// Each channel starts at a stationary point of its ON/OFF cycle.
func NewOnOff(bands ...Band) Source {
	general := make([]MarkovBand, len(bands))
	for i, band := range bands {
		general[i].Band = band
	}
	return NewMarkov(general...)
}

// A MarkovBand is a [Band] with further options. With Release, it can be given by its
// two transition probabilities, as a Gilbert–Elliott channel usually is.
type MarkovBand struct {
	Band
	// Release, if above 0, is the probability that a free slot follows a busy one. It takes the place of Length.
	Release float64
	// BusyLaw, if set, is the law of the busy periods, and Law is then that of the free ones alone.
	BusyLaw Law
	// Queue makes a PU packet that arrives on a busy channel wait its turn. Arrival × Length
	// must then be under 1, Release must be 0, and both laws must be geometric.
	Queue bool
}

// NewMarkov is like [NewOnOff], but takes bands with the further options of a [MarkovBand].
func NewMarkov(bands ...MarkovBand) Source {
	var source onOff
	for _, band := range bands {
		// A packet may be followed by another at once, which prolongs the ON period.
		release := cmp.Or(band.Release, (1-band.Arrival)/band.Length)
		if band.Queue {
			release = (1 - float64(band.Arrival*band.Length)) / band.Length
		}
		traffic := &traffic{
			arrival:   band.Arrival,
			release:   release,
			occupancy: band.Arrival / (band.Arrival + release),
			periods: [2]random.Period{
				band.period(band.Law, band.Arrival), band.period(cmp.Or(band.BusyLaw, band.Law), release),
			},
		}
		if band.Queue {
			traffic.queueing = newQueueing(band.Band)
		}
		for range band.Channels {
			source = append(source, traffic)
		}
	}
	return source
}

// period returns the distribution of the ON or the OFF periods, with the given law and the mean 1/rate.
func (b Band) period(law Law, rate float64) random.Period {
	switch {
	case rate == 0:
	case law == Fixed:
		return random.Fixed(1 / rate)
	case law == Uniform:
		return random.Uniform(1 / rate)
	case law == Pareto:
		return random.Pareto(1/rate, b.Shape)
	}
	return random.NewGeometric(rate)
}

// traffic is the PU activity that the channels of one band have in common.
type traffic struct {
	arrival, release, occupancy float64
	periods                     [2]random.Period // the lengths of the OFF periods, and of the ON periods
	queueing                    *queueing        // if set, it takes the place of the ON periods
}

type onOff []*traffic

func (o onOff) Channels() int { return len(o) }

func (o onOff) Arrival(channel int) float64 { return o[channel].arrival }

func (o onOff) Release(channel int) float64 { return o[channel].release }

func (o onOff) Open(channel int, seed random.Seed) Activity {
	if o[channel].queueing != nil {
		return newQueue(o[channel], seed.Split("channel", channel))
	}
	a := new(alternation)
	o.restart(a, channel, seed)
	return a
}

// restart sets a to the activity that Open would return for the channel and the seed.
// It lets a run reuse the memory of an earlier run, where Open would allocate.
func (o onOff) restart(a *alternation, channel int, seed random.Seed) {
	*a = alternation{traffic: o[channel], stream: *seed.Split("channel", channel).Stream()}
	if a.stream.Float64() < a.occupancy {
		a.busy = 1
	}
	a.first = a.busy ^ 1
	a.untilFlip = a.periods[a.busy].Residual(&a.stream)
}

// An alternation is one channel going ON and OFF. It has a stream of its own, so
// its slots do not depend on how many are asked for at a time.
type alternation struct {
	*traffic
	stream    random.Stream
	busy      uint64    // 1 if the last slot that Fill made was busy, and else 0
	first     uint64    // the value of busy during the period lengths[0]; the later periods alternate
	untilFlip int64     // how many more slots the present period lasts
	lengths   [32]int64 // the lengths of the next periods, which are drawn ahead
	unused    int       // how many of lengths are left
}

// Fill implements [Activity]. A flip is a slot in which the channel changes between ON and OFF.
// Each flip inverts the bits from its slot to the end of its word, and carryFlips does the rest.
func (a *alternation) Fill(words []uint64) {
	clear(words)
	flip := a.untilFlip
	next := len(a.lengths) - a.unused
	for uint64(flip>>6) < uint64(len(words)) {
		if next == len(a.lengths) {
			random.Alternate(&a.stream, a.periods[a.first], a.periods[a.first^1], &a.lengths)
			next = 0
		}
		for ; uint(next) < uint(len(a.lengths)) && uint64(flip>>6) < uint64(len(words)); next++ {
			words[flip>>6] ^= ^uint64(0) << (flip & 63)
			flip += a.lengths[next]
		}
	}
	a.untilFlip = flip - int64(len(words))*64
	a.unused = len(a.lengths) - next
	a.busy = carryFlips(words, a.busy)
}

// carryFlips completes words in which each flip has inverted the bits up to the end of its own word.
// Such a word is right if the slot before it is free, so carryFlips inverts those that follow a busy slot.
// busy is 1 if the slot before the first word is busy. The result is 1 if the last slot is.
func carryFlips(words []uint64, busy uint64) uint64 {
	carry := -busy // all ones after a busy slot
	for i := range words {
		words[i] ^= carry
		carry = -(words[i] >> 63)
	}
	return carry & 1
}

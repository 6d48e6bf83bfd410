package mac

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A start is a way in which a visit to a channel can begin.
type start int

const (
	resuming start = iota // a backlogged pair picks the channel that it is tuned to
	moving                // a backlogged pair picks another channel
	staying               // a pair between two frames keeps its channel
	movingOn              // a pair between two frames leaves for another channel
	starts
)

// An appraiser keeps the worth of each channel up to date for the scheme payoff.
// scheme_payoff_worth.go defines worth and price, and has the formulas.
type appraiser struct {
	setup    Setup
	delays   [starts]int64 // the slots from a decision to the visit's first data slot
	winSlots float64       // the mean slots that a pair needs to win a channel, if no other pair interferes
	hitSlots float64       // the mean slots that a frame takes if a PU comes during it

	// rivalry is the share of a channel's worth that other pairs lose when one pair waits for it. Under
	// Exclusive it is 1 − 1/N, the probability that another of the N pairs would have got the channel.
	rivalry float64

	price     float64
	prospects [][]prospect // by pair and channel; one row serves all pairs unless their links differ

	// known caches forecastVisit, since a channel comes to the same age again and again.
	// Each prospect has knownAges places in it, which is a power of two.
	known     []knownWorth
	knownAges int64
}

// A prospect is what one channel is worth to a pair, at the present price.
type prospect struct {
	id        int // its number among the prospects of all pairs
	channel   int
	success   float64 // the probability that a clean frame is received
	goneAgain float64 // the probability that a PU which comes during a switch has left by its end

	afterHit float64         // what a pair gains after a hit from being tuned to this channel, and not to none
	fresh    [starts]float64 // the worth of a visit if the free periods were geometric
	byLaw    [starts]float64 // what the true law adds to fresh, for a free period that has just begun
	waiting  [starts]float64 // the worth of waiting for the PU to leave, and then visiting the channel

	byAge        bool // StaysFree depends on the age of the free period, so the law is not geometric
	bySlot       bool // StaysFree may also depend on the slot, as on a recording
	wasSeenFresh bool // byLaw has been worked out since the price last changed
}

// A knownWorth holds the worth of visits to one channel at one age of its free period.
type knownWorth struct {
	age   int64           // 0 if this place in the cache is empty
	key   int64           // what else the worth depends on; see worthNow
	worth [starts]float64 // 0 where it has not been worked out
}

func newAppraiser(setup Setup) appraiser {
	handshake := oneIf(setup.Rendezvous != NoRendezvous)
	retries := min(1/setup.RTSProb-1, 1e6) // the mean slots in which a backlogged pair sends no RTS
	move := handshake + int64(setup.SwitchSlots)
	a := appraiser{
		setup:    setup,
		delays:   [starts]int64{resuming: handshake, moving: move, staying: 1, movingOn: 1 + int64(retries) + move},
		winSlots: float64(handshake) + retries,
		hitSlots: meanSlotsOfHitFrame(setup),
	}
	if setup.Occupancy == Exclusive {
		a.rivalry = 1 - 1/float64(setup.Pairs)
	}
	for pair := range max(len(setup.links), 1) {
		row := make([]prospect, setup.Channels)
		for channel := range row {
			row[channel] = prospect{id: pair*setup.Channels + channel, channel: channel, success: setup.Success(pair, channel)}
		}
		a.prospects = append(a.prospects, row)
	}
	// Each prospect gets 512 places, or fewer if all together would have more than 2^17.
	a.knownAges = 1 << max(0, min(9, 17-bits.Len(uint(len(a.prospects)*setup.Channels))))
	return a
}

func (a *appraiser) prospectsOf(pair int) []prospect {
	return a.prospects[min(pair, len(a.prospects)-1)]
}

// worthNow returns the worth of a visit to a channel that is sensed free.
//
// On a recording, the cache's key holds all that the worth depends on. Under a PU model it holds only
// the age, so a worth that was cached before noteFresh changed byLaw stays in use until another age
// takes its place. The size of the cache is therefore part of a seed's digits, and must not change.
func (a *appraiser) worthNow(view *View, p *prospect, s start) float64 {
	if !p.byAge {
		return p.fresh[s]
	}
	age := view.FreeFor(p.channel)
	if age == 1 && !p.wasSeenFresh {
		a.noteFresh(view, p)
	}
	var key int64
	if p.bySlot {
		key = 2*view.choices.spectrum.PredictionKey(p.channel, view.slot) + oneIf(p.wasSeenFresh)
	}
	const spread = 37 // keeps the young ages of different keys apart
	place := (age + spread*key) & (a.knownAges - 1)
	known := &a.known[int64(p.id)*a.knownAges+place]
	if known.age != age || known.key != key {
		*known = knownWorth{age: age, key: key}
	}
	if known.worth[s] == 0 {
		known.worth[s] = a.forecastVisit(view, p, s)
	}
	return known.worth[s]
}

// noteFresh works out what a new free period is worth under the channel's true law.
// StaysFree can tell that only in a slot in which the channel has just become free.
func (a *appraiser) noteFresh(view *View, p *prospect) {
	for _, s := range []start{resuming, moving} {
		p.byLaw[s] = a.forecastVisit(view, p, s) - p.fresh[s]
	}
	p.wasSeenFresh = true
	a.appraiseWaiting(p)
}

// setPrice works out every prospect anew. The worth of a visit depends on afterHit, and afterHit depends
// on the worth of the next visit. So it starts with an afterHit of 0, and each round looks one visit further.
func (a *appraiser) setPrice(view *View, price float64) {
	const rounds = 5
	a.price = price
	clear(a.known)
	for _, row := range a.prospects {
		for channel := range row {
			p := &row[channel]
			p.afterHit = 0
			p.wasSeenFresh = false
			p.goneAgain = a.chanceOfLeavingDuringSwitch(channel)
			p.byAge, p.bySlot = view.choices.spectrum.PredictsBy(channel)
			if p.byAge && a.known == nil {
				a.known = make([]knownWorth, int(a.knownAges)*len(row)*len(a.prospects))
			}
		}
		for range rounds {
			a.appraise(row)
			a.lookOneVisitFurther(row)
		}
		a.appraise(row)
	}
}

// appraise sets fresh and waiting for all of a pair's channels, from their present afterHit.
func (a *appraiser) appraise(row []prospect) {
	for channel := range row {
		p := &row[channel]
		for s := range starts {
			p.fresh[s] = a.geometricVisit(p, s)
		}
		a.appraiseWaiting(p)
	}
}

// lookOneVisitFurther sets afterHit for all of a pair's channels. After a hit, the pair takes the best of
// three choices: it moves to a free channel, waits for another busy one, or waits for its own, which
// needs no switch. afterHit is the mean worth of that choice, less that of a pair tuned to no channel.
func (a *appraiser) lookOneVisitFurther(row []prospect) {
	const most = 16 // only the best channels count, since so many are seldom all busy
	ranked := slices.SortedStableFunc(slices.Values(row), func(x, y prospect) int { return cmp.Compare(y.fresh[moving], x.fresh[moving]) })
	ranked = ranked[:min(len(ranked), most)]
	waitingElsewhere := -math.MaxFloat32
	for i := range ranked {
		waitingElsewhere = max(waitingElsewhere, ranked[i].waiting[moving])
	}
	untuned := a.meanOfBestFree(ranked, NoChannel, waitingElsewhere)
	for channel := range row {
		waiting := max(waitingElsewhere, row[channel].waiting[resuming])
		row[channel].afterHit = a.meanOfBestFree(ranked, channel, waiting) - untuned
	}
}

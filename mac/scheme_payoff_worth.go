package mac

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"handoffsim/stats/random"
)

// A visit to a channel lasts until a PU ends it, or until no further frame is worth its slots. Its worth
// is the slots that it is expected to deliver, less the price of those that it is expected to take,
// plus what it is worth to be tuned to that channel once the PU has come.

// A start is a way in which a visit can begin.
type start int

const (
	resuming start = iota // a backlogged pair picks the channel that it is tuned to
	moving                // it picks another
	staying               // a pair between two frames keeps its channel
	movingOn              // it leaves for another
	starts
)

// An appraiser works out the worth of visits, at one price of a slot.
type appraiser struct {
	setup  Setup
	delays [starts]int64 // from the slot of the decision to the first data slot
	rts    float64       // the slots that it takes to win a channel
	hit    float64       // the slots that a frame takes, on average, if a PU comes during it

	// rivalry is the share of a channel's worth that another pair would get if this one did not wait for it.
	rivalry float64

	price     float64
	prospects [][]prospect // by channel, for each pair or for all alike
	known     []knownWorth // a cache, since a channel comes to the same age again and again
	knownAges int64        // how many it has room for, for each prospect; a power of two
}

// A prospect is what one channel is worth to a pair.
type prospect struct {
	id, channel   int
	success       float64
	byAge, bySlot bool // what StaysFree goes by

	afterHit float64         // of being tuned to it once a PU has come, beyond that of being tuned to none
	fresh    [starts]float64 // of a visit, if its free periods are taken to be geometric
	byLaw    [starts]float64 // what their true law adds to that, for a period that has just begun
	waiting  [starts]float64 // of waiting for its PU to leave, and then such a visit

	goneAgain    float64 // the chance that a PU which comes during a switch has left by its end
	wasSeenFresh bool    // byLaw is of the present price
}

type knownWorth struct {
	age   int64 // 0 in a free place
	worth [starts]float64
}

func newAppraiser(setup Setup) appraiser {
	handshake := oneIf(setup.Rendezvous != NoRendezvous)
	retries := min(1/setup.RTSProb-1, 1e6)
	move := handshake + int64(setup.SwitchSlots)
	frame, noticed := float64(setup.FrameSlots), float64(setup.SensingDelay)
	a := appraiser{
		setup: setup, rts: float64(handshake) + retries,
		delays: [starts]int64{resuming: handshake, moving: move, staying: 1, movingOn: 1 + int64(retries) + move},
		hit:    float64((frame-1)/2) + noticed - noticed*(noticed-1)/(2*frame),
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
	a.knownAges = 1 << max(0, min(9, 17-bits.Len(uint(len(a.prospects)*setup.Channels))))
	return a
}

func (a *appraiser) prospectsOf(pair int) []prospect {
	return a.prospects[min(pair, len(a.prospects)-1)]
}

// worthNow returns the worth of a visit to a channel that is sensed free.
func (a *appraiser) worthNow(view *View, p *prospect, s start) float64 {
	if !p.byAge {
		return p.fresh[s]
	}
	age := view.FreeFor(p.channel)
	if age == 1 && !p.wasSeenFresh {
		a.noteFresh(view, p)
	}
	if p.bySlot {
		return a.forecastVisit(view, p, s)
	}
	known := &a.known[int64(p.id)*a.knownAges+age&(a.knownAges-1)]
	if known.age != age {
		*known = knownWorth{age: age}
	}
	if known.worth[s] == 0 {
		known.worth[s] = a.forecastVisit(view, p, s)
	}
	return known.worth[s]
}

// firstFrame returns the worth of a visit of one frame, given the chances that its first and its last slot find no PU yet.
func (a *appraiser) firstFrame(p *prospect, s start, begins, ends float64) float64 {
	frame := float64(a.setup.FrameSlots)
	before := float64(a.delays[s] - oneIf(s >= staying))
	slots := before + float64((1-begins)*float64(a.setup.SensingDelay)) + float64((begins-ends)*a.hit) + float64(ends*frame)
	return float64(ends*frame*p.success) - float64(a.price*slots) + float64((1-ends)*p.afterHit)
}

// cycle returns the slots from the end of one frame to that of the next, with a share of the RTSs.
func (a *appraiser) cycle(p *prospect) float64 {
	return float64(a.setup.FrameSlots) + float64(a.rts*(1-p.success+p.success/float64(a.setup.Frames)))
}

// laterFrames returns the worth of so many more frames that no PU hits, and of a chance that one is hit.
func (a *appraiser) laterFrames(p *prospect, clean, hit float64) float64 {
	gain := float64(float64(a.setup.FrameSlots)*p.success) - float64(a.price*a.cycle(p))
	return float64(clean*gain) + float64(hit*(p.afterHit-float64(a.price*a.hit)))
}

// forecastVisit goes by StaysFree. It strides over frames in which a PU is unlikely to come.
func (a *appraiser) forecastVisit(view *View, p *prospect, s start) float64 {
	const coarsest = 0.15 // the highest chance of a PU in a stride of several frames
	firstEnd := a.delays[s] + int64(a.setup.FrameSlots) - 1
	free := view.StaysFree(p.channel, firstEnd)
	begins := view.StaysFree(p.channel, a.delays[s])
	worth := a.firstFrame(p, s, begins, free)
	if s == moving || s == movingOn {
		// A PU that comes during the switch may have gone by its end, and then a new free period is had in place of a hit.
		gain := p.fresh[resuming] + p.byLaw[resuming] - p.afterHit + float64(a.price*float64(a.setup.SensingDelay))
		worth += float64((1 - begins) * p.goneAgain * gain)
	}
	best := worth
	for frames, stride := 0.0, 1.0; free > 0.01 && frames < 1e6; {
		stillFree := view.StaysFree(p.channel, firstEnd+int64(math.Round((frames+stride)*a.cycle(p))))
		hit := free - stillFree
		if hit > coarsest && stride > 1 {
			stride /= 2
			continue
		}
		worth += a.laterFrames(p, stillFree+float64((stride-1)*(free+stillFree)/2), hit)
		best = max(best, worth)
		free = stillFree
		frames += stride
		if hit < coarsest/2 {
			stride *= 2
		}
	}
	return best
}

// geometricVisit is the closed form for a two-state Markov chain, whose PU may also come and go before the first data slot.
func (a *appraiser) geometricVisit(p *prospect, s start) float64 {
	arrival := max(a.setup.Arrival[p.channel], 1e-9)
	share := a.setup.freeShare(p.channel)
	begins := share + float64((1-share)*random.Power(1-arrival-a.setup.Release[p.channel], a.delays[s]))
	ends := float64(begins * random.Power(1-arrival, int64(a.setup.FrameSlots)-1))
	cycle := a.cycle(p)
	again := float64(random.Power(1-arrival, int64(cycle)) * (1 - float64(arrival*(cycle-math.Floor(cycle)))))
	return a.firstFrame(p, s, begins, ends) + float64(ends*max(0, a.laterFrames(p, again/(1-again), 1)))
}

// setPrice works out every prospect anew.
func (a *appraiser) setPrice(view *View, price float64) {
	const rounds = 5
	a.price = price
	clear(a.known)
	for _, row := range a.prospects {
		for channel := range row {
			p := &row[channel]
			p.afterHit = 0
			p.wasSeenFresh = false
			p.goneAgain = max(0, 1-1/float64(a.setup.Release[channel]*float64(a.setup.SwitchSlots+1)))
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

func (a *appraiser) appraise(row []prospect) {
	for channel := range row {
		p := &row[channel]
		for s := range starts {
			p.fresh[s] = a.geometricVisit(p, s)
		}
		a.appraiseWaiting(p)
	}
}

func (a *appraiser) appraiseWaiting(p *prospect) {
	rivals := float64(a.rivalry * max(0, p.fresh[moving]+p.byLaw[moving]))
	for _, s := range []start{resuming, moving} {
		p.waiting[s] = p.fresh[s] + p.byLaw[s] - rivals - a.price/a.setup.Release[p.channel]
	}
}

// worthOfHavingWaited corrects the worth of waiting for a PU that has been there for so many slots. A scheme is told
// only the mean of the busy periods. Unless they are memoryless, one is taken to last that long, or half again its age.
func (a *appraiser) worthOfHavingWaited(p *prospect, slots int64) float64 {
	if !p.byAge {
		return 0
	}
	mean := 1 / max(a.setup.Release[p.channel], 1e-9)
	return a.price * (mean - max(mean-float64(slots), float64(slots)/2))
}

// noteFresh learns what a new free period is worth, since StaysFree tells that only of a channel that has just become free.
func (a *appraiser) noteFresh(view *View, p *prospect) {
	for _, s := range []start{resuming, moving} {
		p.byLaw[s] = a.forecastVisit(view, p, s) - p.fresh[s]
	}
	p.wasSeenFresh = true
	a.appraiseWaiting(p)
}

// lookOneVisitFurther sets afterHit to what a pair gains, after a hit, from being free to wait for its channel without a switch.
func (a *appraiser) lookOneVisitFurther(row []prospect) {
	const most = 16 // so many channels are seldom all busy
	best := slices.SortedStableFunc(slices.Values(row), func(x, y prospect) int { return cmp.Compare(y.fresh[moving], x.fresh[moving]) })
	best = best[:min(len(best), most)]
	patience := -math.MaxFloat32
	for i := range best {
		patience = max(patience, best[i].waiting[moving])
	}
	// bestFree is the mean worth of the best channel that is free, or of a fallback if that is higher.
	bestFree := func(busy int, fallback float64) (mean float64) {
		allBusy := 1.0
		for i := range best {
			if p := &best[i]; p.channel != busy {
				isFirstFree := float64(allBusy * a.setup.freeShare(p.channel))
				mean += float64(isFirstFree * max(p.fresh[moving], fallback))
				allBusy -= isFirstFree
			}
		}
		return mean + float64(allBusy*fallback)
	}
	untuned := bestFree(NoChannel, patience)
	for channel := range row {
		row[channel].afterHit = bestFree(channel, max(patience, row[channel].waiting[resuming])) - untuned
	}
}

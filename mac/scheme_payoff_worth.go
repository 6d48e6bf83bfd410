package mac

import (
	"math"

	"handoffsim/stats/random"
)

// This file has the formulas by which the scheme payoff values a channel.
//
// The scheme aims at goodput, which is the ratio of delivered slots to spent slots. A ratio cannot
// be added up decision by decision, so the scheme puts a price on time instead. The price of a slot
// is the goodput so far: what the slot would deliver, on average, if it were spent on something else.
//
// A visit is one stay of a pair on a channel. It lasts until a PU ends it, or until no further
// frame is worth its slots. The worth of a visit is measured in delivered slots:
//
//	worth = E[slots delivered] − price·E[slots spent] + P(a PU ends the visit)·afterHit
//
// A frame is hit if a PU comes during it, and clean otherwise. afterHit is what the pair gains
// from still being tuned to the channel after a hit, since it can then go on without a switch.
//
// The formulas use these letters:
//
//	c   the slots in a frame
//	h   the frames in a packet
//	Ts  the sensing delay
//	q   the probability that a clean frame is received
//	p   the probability that a busy slot follows a free one
//	r   the probability that a free slot follows a busy one
//
// Each product that is then added to is written float64(a*b), which rules out fused multiply-add.
// Even so, a change in the order of the operations can change the digits of a seed.

// meanSlotsOfHitFrame returns how long a frame takes if a PU comes during it. The PU is taken to be
// equally likely in each slot. After i clean slots the pair sends for min(Ts, c − i) more, and the
// mean of i + min(Ts, c − i) over i = 0 … c − 1 is
//
//	(c − 1)/2 + Ts − Ts(Ts − 1)/(2c)
func meanSlotsOfHitFrame(setup Setup) float64 {
	frame, noticed := float64(setup.FrameSlots), float64(setup.SensingDelay)
	return float64((frame-1)/2) + noticed - noticed*(noticed-1)/(2*frame)
}

// firstFrame returns the worth of a visit of only one frame. begins is the probability that the
// channel is free in the frame's first slot, and ends that it is free up to its last slot.
// The pair first spends some slots on the RTS and the switch, and then one of three things happens:
//
//	                         probability     slots spent   gain
//	a PU is there already    1 − begins      Ts            afterHit
//	a PU comes in the frame  begins − ends   hitSlots      afterHit
//	the frame is clean       ends            c             c·q
func (a *appraiser) firstFrame(p *prospect, s start, begins, ends float64) float64 {
	frame := float64(a.setup.FrameSlots)
	// A pair between two frames decides in the last slot of the earlier one, which costs it nothing more.
	before := float64(a.delays[s] - oneIf(s >= staying))
	slots := before + float64((1-begins)*float64(a.setup.SensingDelay)) + float64((begins-ends)*a.hitSlots) + float64(ends*frame)
	return float64(ends*frame*p.success) - float64(a.price*slots) + float64((1-ends)*p.afterHit)
}

// cycle returns the mean slots from the end of one clean frame to the end of the next. The pair
// must win the channel again after a frame that was lost, and after the last frame of a packet:
//
//	c + winSlots·((1 − q) + q/h)
func (a *appraiser) cycle(p *prospect) float64 {
	return float64(a.setup.FrameSlots) + float64(a.winSlots*(1-p.success+p.success/float64(a.setup.Frames)))
}

// laterFrame returns what a frame after the first adds to the worth of a visit:
//
//	ifClean = c·q − price·cycle
//	ifHit   = afterHit − price·hitSlots
func (a *appraiser) laterFrame(p *prospect) (ifClean, ifHit float64) {
	ifClean = float64(float64(a.setup.FrameSlots)*p.success) - float64(a.price*a.cycle(p))
	ifHit = p.afterHit - float64(a.price*a.hitSlots)
	return ifClean, ifHit
}

// geometricVisit returns the worth of a visit to a free channel whose periods are geometric. Such a
// channel is a two-state Markov chain, free for a share π = r/(p + r) of the slots. If the first
// data slot is d slots away, then
//
//	begins = π + (1 − π)(1 − p − r)^d    since a PU may come and go in those d slots
//	ends   = begins·(1 − p)^(c − 1)
//	again  = (1 − p)^cycle               the probability that one more frame is clean
//
// The chain has no memory, so every later frame is the same gamble. The pair therefore either stops
// after the first frame, or sends until it is hit. In that case it has again/(1 − again) more clean
// frames on average, and exactly one hit:
//
//	worth = firstFrame + ends·max(0, again/(1 − again)·ifClean + ifHit)
func (a *appraiser) geometricVisit(p *prospect, s start) float64 {
	arrival := max(a.setup.Arrival[p.channel], 1e-9) // a channel without PUs would have an infinite worth
	share := a.setup.freeShare(p.channel)
	begins := share + float64((1-share)*random.Power(1-arrival-a.setup.Release[p.channel], a.delays[s]))
	ends := float64(begins * random.Power(1-arrival, int64(a.setup.FrameSlots)-1))

	// Power takes whole exponents, so the cycle's fraction of a slot is interpolated linearly.
	cycle := a.cycle(p)
	again := float64(random.Power(1-arrival, int64(cycle)) * (1 - float64(arrival*(cycle-math.Floor(cycle)))))

	ifClean, ifHit := a.laterFrame(p)
	sendingOn := float64(again/(1-again)*ifClean) + ifHit
	return a.firstFrame(p, s, begins, ends) + float64(ends*max(0, sendingOn))
}

// forecastVisit returns the worth of a visit to a free channel under any law of its free periods.
// Let S(k) be the probability, from [View.StaysFree], that the channel is still free at the end of
// the kth frame after the first. A visit that is planned for n later frames is worth
//
//	firstFrame + Σ (S(k)·ifClean + (S(k − 1) − S(k))·ifHit)    for k = 1 … n
//
// The pair may leave after any frame, so the result is the highest of these sums over n.
//
// A free period can last a million frames, so the sum takes a stride of m frames at a time, with S
// taken as linear within the stride. If S falls from S₀ to S₁, the stride has S₁ + (m − 1)(S₀ + S₁)/2
// clean frames on average. The stride grows while S falls slowly, and shrinks where S falls fast.
func (a *appraiser) forecastVisit(view *View, p *prospect, s start) float64 {
	const (
		steepest   = 0.15 // the most that S may fall in a stride of several frames
		negligible = 0.01 // the sum stops when S has fallen to this
		mostFrames = 1e6  // the sum also stops here, since a heavy tail may keep S high
	)
	firstEnd := a.delays[s] + int64(a.setup.FrameSlots) - 1
	free := view.StaysFree(p.channel, firstEnd)
	begins := view.StaysFree(p.channel, a.delays[s])
	worth := a.firstFrame(p, s, begins, free)
	if s == moving || s == movingOn {
		// firstFrame has counted every PU that comes during the switch as a hit. If that PU has left
		// by the end of the switch, the pair is spared the hit and finds a new free period.
		gain := p.fresh[resuming] + p.byLaw[resuming] - p.afterHit + float64(a.price*float64(a.setup.SensingDelay))
		worth += float64((1 - begins) * p.goneAgain * gain)
	}

	best := worth
	cycle := a.cycle(p)
	ifClean, ifHit := a.laterFrame(p)
	for frames, stride := 0.0, 1.0; free > negligible && frames < mostFrames; {
		slots := int64(float64((frames+stride)*cycle) + 0.5) // the same as math.Round here, but faster
		stillFree := view.StaysFree(p.channel, firstEnd+slots)
		hit := free - stillFree
		if hit > steepest && stride > 1 {
			stride /= 2
			continue
		}
		clean := stillFree + float64((stride-1)*(free+stillFree)/2)
		worth += float64(clean*ifClean) + float64(hit*ifHit)
		best = max(best, worth)
		free = stillFree
		frames += stride
		if hit < steepest/2 {
			stride *= 2
		}
	}
	return best
}

// chanceOfLeavingDuringSwitch returns the probability that a PU which comes during a switch has left
// by its end. The PU is taken to stay for the mean 1/r, and to come at any of the switch's slots or
// the one before with equal probability:
//
//	max(0, 1 − (1/r)/(SwitchSlots + 1))
func (a *appraiser) chanceOfLeavingDuringSwitch(channel int) float64 {
	return max(0, 1-1/float64(a.setup.Release[channel]*float64(a.setup.SwitchSlots+1)))
}

// appraiseWaiting sets the worth of waiting for a channel's PU to leave, and then visiting the channel.
// The wait takes 1/r slots on average, and the visit finds a free period that has just begun:
//
//	waiting = (fresh + byLaw) − price/r − rivalry·max(0, that same visit's worth to a pair that moves there)
//
// The last term is there because the scheme serves all pairs. Under [Exclusive], a pair that
// waits for a channel keeps it from another pair that could have used it.
func (a *appraiser) appraiseWaiting(p *prospect) {
	rivals := float64(a.rivalry * max(0, p.fresh[moving]+p.byLaw[moving]))
	for _, s := range []start{resuming, moving} {
		p.waiting[s] = p.fresh[s] + p.byLaw[s] - rivals - a.price/a.setup.Release[p.channel]
	}
}

// worthOfHavingWaited returns what to add to the worth of waiting, for a PU that has already stayed
// for so many slots. appraiseWaiting charges the whole mean 1/r, which is right for a law without memory.
//
// A scheme is told only the mean of the busy periods, so it takes them to have memory if the free
// periods do. It then expects the PU to stay until the mean is reached, but at least for half
// as long again as it has stayed. The second bound makes a pair give up on a PU that overstays.
//
//	price·(1/r − max(1/r − slots, slots/2))
func (a *appraiser) worthOfHavingWaited(p *prospect, slots int64) float64 {
	if !p.byAge {
		return 0
	}
	mean := 1 / max(a.setup.Release[p.channel], 1e-9)
	return a.price * (mean - max(mean-float64(slots), float64(slots)/2))
}

// meanOfBestFree returns the mean worth of a pair's best choice, when it may move to any of the ranked
// channels that is free, or take a fallback. It skips the channel busy, which may be NoChannel.
//
// The channels come best first, and channel i is free with its long-run probability πᵢ, independently
// of the others. So it is the first free one with probability Pᵢ = πᵢ·Π(1 − πⱼ), over all j < i:
//
//	Σ Pᵢ·max(worth of moving to i, fallback) + (1 − Σ Pᵢ)·fallback
func (a *appraiser) meanOfBestFree(ranked []prospect, busy int, fallback float64) (mean float64) {
	allBusy := 1.0
	for i := range ranked {
		if p := &ranked[i]; p.channel != busy {
			isFirstFree := float64(allBusy * a.setup.freeShare(p.channel))
			mean += float64(isFirstFree * max(p.fresh[moving], fallback))
			allBusy -= isFirstFree
		}
	}
	return mean + float64(allBusy*fallback)
}

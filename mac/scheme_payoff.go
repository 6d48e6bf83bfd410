package mac

import (
	"cmp"
	"math"
	"slices"
)

// payoff gives each pair the channel of the highest worth, which may be one that it has to wait
// for, and leaves a channel for one that is worth more. scheme_payoff_worth.go says what worth is.
type payoff struct {
	forgetful
	appraiser
	pairs     []progress
	claimedIn []int64   // by channel, the slot after the last in which a pair took it or meant to
	offers    []float64 // by pair, the worth of its best offer in this slot

	// The slots that the pairs have delivered, and those in which they have had a packet. Their ratio is the price of a slot.
	delivered, spent int64
	nextPricing      int64 // the value of spent at which the price is brought up to date
}

// A progress is what payoff last saw of a pair.
type progress struct {
	seenIn    int64
	frameEnd  int64 // if it has been sending since, when that frame was due to end; else 0
	stoppedIn int64 // about when its own channel last carried its clean data
}

func newPayoff(setup Setup) Selector {
	// The first price is a half, with the weight of a few frames.
	weight := 10 * int64(setup.FrameSlots+setup.SwitchSlots)
	return &payoff{
		appraiser: newAppraiser(setup), delivered: weight, spent: 2 * weight,
		pairs: make([]progress, setup.Pairs), claimedIn: make([]int64, setup.Channels), offers: make([]float64, setup.Pairs),
	}
}

func (p *payoff) Select(view *View, requests []Request) {
	for i := range requests {
		p.account(view, &requests[i])
	}
	if p.spent >= p.nextPricing {
		p.nextPricing = 2 * p.spent
		p.setPrice(view, float64(p.delivered)/float64(p.spent))
	}
	if len(requests) > 1 && p.setup.Occupancy == Exclusive {
		p.putBestOffersFirst(view, requests)
	}
	for i := range requests {
		r := &requests[i]
		channel, _ := p.bestOffer(view, r)
		if channel == NoChannel {
			continue
		}
		p.claim(view, channel)
		if view.IsAvailable(channel) {
			r.Channel = channel
			p.pairs[r.Pair()].frameEnd = view.Slot() + p.delays[startOn(channel, r)] + int64(p.setup.FrameSlots)
		}
	}
}

// account adds what a pair has done since it was last seen to the totals behind the price.
func (p *payoff) account(view *View, r *Request) {
	pair := &p.pairs[r.Pair()]
	until := view.Slot()
	switch channel, outcome := r.Last(); {
	case channel == NoChannel && pair.seenIn == 0:
		pair.seenIn = until
	case pair.frameEnd == 0 && r.GaveUp():
		until = min(until, pair.seenIn+p.setup.MaxWait) // it may have been idle since
	case pair.frameEnd == 0:
	case outcome == Delivered:
		p.delivered += int64(p.setup.FrameSlots)
		pair.stoppedIn = until
		until = min(until, pair.frameEnd) // it may have been idle since
	default:
		pair.stoppedIn = min(until, pair.frameEnd) - int64(p.setup.SensingDelay+1)/2
	}
	p.spent += until - pair.seenIn
	pair.seenIn = view.Slot()
	pair.frameEnd = 0
}

// putBestOffersFirst orders the requests by their best offer, at random among equals.
func (p *payoff) putBestOffersFirst(view *View, requests []Request) {
	shuffleFirst(requests, len(requests), &view.dice)
	for i := range requests {
		_, p.offers[requests[i].Pair()] = p.bestOffer(view, &requests[i])
	}
	slices.SortStableFunc(requests, func(a, b Request) int { return cmp.Compare(p.offers[b.Pair()], p.offers[a.Pair()]) })
}

// bestOffer returns the channel that is worth most to a pair: an available one, or one whose PU is worth waiting out.
func (p *payoff) bestOffer(view *View, r *Request) (best int, highest float64) {
	best, highest = NoChannel, math.Inf(-1)
	prospects := p.prospectsOf(r.Pair())
	for channel := range prospects {
		start := startOn(channel, r)
		worth := prospects[channel].waiting[start]
		switch {
		case p.claimedIn[channel] > view.Slot():
			continue
		case view.IsAvailable(channel):
			worth = p.worthNow(view, &prospects[channel], start)
		case !p.hasTimeToWait(channel):
			continue
		case start == resuming && view.FreeFor(channel) == 0:
			worth += p.worthOfHavingWaited(&prospects[channel], view.Slot()-p.pairs[r.Pair()].stoppedIn)
		case worth <= highest || view.FreeFor(channel) > 0: // another pair has it
			continue
		}
		if worth > highest {
			best, highest = channel, worth
		}
	}
	return best, highest
}

// hasTimeToWait reports whether a channel's PU is all but sure to leave before a packet would be given up.
func (p *payoff) hasTimeToWait(channel int) bool {
	const busyPeriods = 5
	return p.setup.MaxWait == 0 || p.setup.Release[channel]*float64(p.setup.MaxWait) >= busyPeriods
}

// claim keeps the other pairs off a channel for the rest of the slot, if they cannot share it.
func (p *payoff) claim(view *View, channel int) {
	if p.setup.Occupancy == Exclusive {
		p.claimedIn[channel] = view.Slot() + 1
	}
}

func startOn(channel int, r *Request) start {
	if channel == r.TunedTo() {
		return resuming
	}
	return moving
}

func (p *payoff) Keep(view *View, r Request) bool {
	p.account(view, &r)
	prospects := p.prospectsOf(r.Pair())
	best, highest := r.Channel, p.worthNow(view, &prospects[r.Channel], staying)
	for _, channel := range view.Available() {
		if channel == r.Channel || p.claimedIn[channel] > view.Slot() {
			continue
		}
		if worth := p.worthNow(view, &prospects[channel], movingOn); worth > highest {
			best, highest = channel, worth
		}
	}
	if best != r.Channel {
		p.claim(view, best)
		return false
	}
	p.pairs[r.Pair()].frameEnd = view.Slot() + 1 + int64(p.setup.FrameSlots)
	return true
}

package mac

import (
	"cmp"
	"math"
	"slices"
)

// payoff gives each pair the channel that is worth most to it, even if the pair must wait for a PU
// to leave that channel. Between frames, a pair leaves its channel if another is worth more.
// scheme_payoff_worth.go defines the worth of a channel and the price of a slot.
type payoff struct {
	forgetful
	appraiser
	pairs     []progress
	claimedIn []int64   // by channel, 1 + the last slot in which a pair chose it, to take it or to wait for it
	offers    []float64 // by pair, the worth of its best offer in this slot

	// The price of a slot is delivered/spent, which is the goodput of a pair that has a packet. A new price
	// is costly, and the ratio settles as the run goes on, so it is renewed only when spent has doubled.
	delivered   int64 // the slots of all delivered frames
	spent       int64 // the slots in which a pair had a packet, summed over the pairs
	nextPricing int64 // the value of spent at which the price is next renewed
}

// A progress is what payoff last saw of a pair.
type progress struct {
	seenIn    int64 // the slot in which the scheme last decided for the pair
	frameEnd  int64 // the slot after the frame that the pair then began, or 0 if it began none
	stoppedIn int64 // an estimate of the slot in which a PU came to the pair's channel
}

func newPayoff(setup Setup) Selector {
	// The totals start as if ten frames had been delivered at a goodput of 1/2, so that early luck does not swing the price.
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
	case channel == NoChannel && pair.seenIn == 0: // this is the pair's first request
		pair.seenIn = until
	case pair.frameEnd == 0 && r.GaveUp():
		until = min(until, pair.seenIn+p.setup.MaxWait) // the pair may have been idle since it gave up
	case pair.frameEnd == 0: // the pair has only waited
	case outcome == Delivered:
		p.delivered += int64(p.setup.FrameSlots)
		pair.stoppedIn = until
		until = min(until, pair.frameEnd) // the pair may have been idle since its frame ended
	default: // the frame failed, and a PU is taken to have come half a sensing delay before the pair stopped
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

// bestOffer returns the channel that is worth most to a pair, and its worth. That channel is either
// available, or held by a PU for which the pair should wait. It is NoChannel if there is neither kind.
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
		case worth <= highest || view.FreeFor(channel) > 0: // a channel that is free but not available carries another pair's data
			continue
		}
		if worth > highest {
			best, highest = channel, worth
		}
	}
	return best, highest
}

// hasTimeToWait reports whether a channel's PU is all but sure to leave before a packet would be given up.
// A geometric busy period outlasts five times its mean with a probability under 1%.
func (p *payoff) hasTimeToWait(channel int) bool {
	const busyPeriods = 5
	return p.setup.MaxWait == 0 || p.setup.Release[channel]*float64(p.setup.MaxWait) >= busyPeriods
}

// claim keeps the other pairs off a channel for the rest of the slot. It does nothing if pairs can share a channel.
func (p *payoff) claim(view *View, channel int) {
	if p.setup.Occupancy == Exclusive {
		p.claimedIn[channel] = view.Slot() + 1
	}
}

// startOn returns how a backlogged pair's visit to the channel would begin.
func startOn(channel int, r *Request) start {
	if channel == r.TunedTo() {
		return resuming
	}
	return moving
}

// Keep compares staying with a move to each available channel. A pair that leaves claims
// its best channel, so that no other pair leaves for the same one in this slot.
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

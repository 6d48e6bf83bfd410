package sim

import (
	"cmp"
	"math"
	"slices"

	"handoffsim/mac"
)

// The rule of payoff as docs/model.md states it, for geometric channels that lose no frames.

type plainPayoff struct {
	earned, spent, pricedAt, price float64
	afterHit                       []float64
	claimed                        []int
}

func (l *plainLoop) handshake() float64 {
	return map[bool]float64{true: 1}[l.Rendezvous != mac.NoRendezvous]
}

func (l *plainLoop) freeShare(channel int) float64 {
	return l.release[channel] / (l.release[channel] + l.arrival[channel])
}

// visit is the worth of one whose data starts after so many slots, of which some are charged.
func (l *plainLoop) visit(channel int, delay, charged float64) float64 {
	c, p, share := float64(l.FrameSlots), l.arrival[channel], l.freeShare(channel)
	hitSlots := 0.0
	for clean := range l.FrameSlots {
		hitSlots += float64(clean+min(l.SensingDelay, l.FrameSlots-clean)) / c
	}
	begins := share + (1-share)*math.Pow(1-p-l.release[channel], delay)
	ends := begins * math.Pow(1-p, c-1)
	first := ends*c + (1-ends)*l.afterHit[channel] -
		l.price*(charged+(1-begins)*float64(l.SensingDelay)+(begins-ends)*hitSlots+ends*c)
	cycle := c + (l.handshake()+1/l.RTSProb-1)/float64(l.Frames)
	again := math.Pow(1-p, cycle)
	return first + ends*max(0, again/(1-again)*(c-l.price*cycle)+l.afterHit[channel]-l.price*hitSlots)
}

func (l *plainLoop) taking(channel int, isTuned bool) float64 {
	delay := l.handshake() + map[bool]float64{false: float64(l.SwitchSlots)}[isTuned]
	return l.visit(channel, delay, delay)
}

func (l *plainLoop) awaiting(channel int, isTuned bool) float64 {
	worth := l.taking(channel, isTuned) - l.price/l.release[channel]
	if l.Occupancy == mac.Exclusive {
		worth -= (1 - 1/float64(l.ownPairs)) * max(0, l.taking(channel, false))
	}
	return worth
}

// afterAHit is the mean of the best offer over every set of free channels, for a pair whose own channel, if any, is busy.
func (l *plainLoop) afterAHit(own int) (mean float64) {
	for free := range 1 << l.Channels {
		chance, best := 1.0, math.Inf(-1)
		for channel := range l.Channels {
			share := map[bool]float64{true: l.freeShare(channel)}[channel != own]
			best = max(best, l.awaiting(channel, channel == own))
			if free>>channel&1 == 0 {
				chance *= 1 - share
			} else {
				chance *= share
				best = max(best, l.taking(channel, false))
			}
		}
		mean += chance * best
	}
	return mean
}

func (l *plainLoop) reprice() {
	weight := 10 * float64(l.FrameSlots+l.SwitchSlots)
	if l.spent+2*weight < 2*l.pricedAt {
		return
	}
	l.pricedAt = l.spent + 2*weight
	l.price = (l.earned + weight) / l.pricedAt
	l.afterHit = make([]float64, l.Channels)
	for range 5 {
		var next []float64
		for channel := range l.Channels {
			next = append(next, l.afterAHit(channel)-l.afterAHit(-1))
		}
		l.afterHit = next
	}
}

func (l *plainLoop) bestOffer(p *plainPair) (best int, highest float64) {
	best, highest = -1, math.Inf(-1)
	for channel := range l.Channels {
		worth := math.Inf(-1)
		if l.available(channel) {
			worth = l.taking(channel, channel == p.tuned)
		} else if l.sensed[channel] {
			worth = l.awaiting(channel, channel == p.tuned)
		}
		if worth > highest && !l.isClaimed(channel) {
			best, highest = channel, worth
		}
	}
	return best, highest
}

func (l *plainLoop) isClaimed(channel int) bool {
	return l.Occupancy == mac.Exclusive && slices.Contains(l.claimed, channel)
}

func (l *plainLoop) pickByPayoff() {
	l.reprice()
	l.shuffle(l.asking)
	offer := func(i int) float64 { _, worth := l.bestOffer(&l.pairs[i]); return worth }
	slices.SortStableFunc(l.asking, func(a, b int) int { return cmp.Compare(offer(b), offer(a)) })
	for _, i := range l.asking {
		p := &l.pairs[i]
		p.pick, _ = l.bestOffer(p)
		l.claimed = append(l.claimed, p.pick)
		if p.pick >= 0 && !l.available(p.pick) {
			p.pick = -1
		}
	}
}

func (l *plainLoop) keepsByPayoff(p *plainPair) bool {
	best, highest := p.channel, l.visit(p.channel, 1, 0)
	move := math.Floor(1/l.RTSProb-1) + l.handshake() + float64(l.SwitchSlots)
	for channel := range l.Channels {
		if worth := l.visit(channel, 1+move, move); worth > highest && channel != p.channel && l.available(channel) && !l.isClaimed(channel) {
			best, highest = channel, worth
		}
	}
	l.claimed = append(l.claimed, best)
	return best == p.channel
}

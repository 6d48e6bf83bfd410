package sim

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"handoffsim/mac"
)

// The schemes of the plain slot loop, each by its formula.

// plainMemory is what a pair of a learning scheme remembers.
type plainMemory struct {
	channels []plainRecord // nil if the scheme does not learn
	picks    float64
	rank     int
	seated   bool
}

type plainRecord struct {
	successes, failures float64
	picks, frees        float64
	pickedIn            int64
	wasFree             float64
	index               float64 // at the pair's previous pick
}

func newPlainMemory(s *Setting) plainMemory {
	if s.Scheme.Check == nil {
		return plainMemory{}
	}
	return plainMemory{channels: make([]plainRecord, s.Channels)}
}

func (p *plainPair) notePick(slot int64, free bool) {
	if p.channels == nil {
		return
	}
	r := &p.channels[p.channel]
	p.picks++
	r.picks++
	r.pickedIn = slot
	r.wasFree = 0
	if free {
		r.frees++
		r.wasFree = 1
	}
}

func (p *plainPair) learn(outcome mac.Outcome) {
	p.last = outcome
	if p.channels == nil {
		return
	}
	r := &p.channels[p.channel]
	if outcome == mac.Delivered {
		r.successes++
	} else {
		r.failures++
	}
	if outcome == mac.Collided {
		r.wasFree = 0
	}
}

// pick sets each asker's pick, or -1, and reports whether picks can clash.
func (l *plainLoop) pick(slot int64) (canClash bool) {
	switch l.Scheme.Name {
	case "sequence":
		l.handOut(func(int) float64 { return 0 })
	case "ranked":
		l.handOut(func(channel int) float64 { return -l.arrival[channel] })
	case "longest-idle":
		l.handOut(func(channel int) float64 { return float64(l.freeFor[channel]) })
	case "genie":
		l.handOut(func(channel int) float64 { return float64(l.nextPU(channel, slot)) })
	default:
		for _, i := range l.asking {
			l.pairs[i].pick = l.pickAlone(&l.pairs[i], slot)
		}
		return true
	}
	return false
}

func (l *plainLoop) nextPU(channel int, slot int64) int64 {
	if l.Rendezvous != mac.NoRendezvous {
		slot++
	}
	for slot < l.Warmup+l.Slots && !l.busyAt(channel, slot) {
		slot++
	}
	return slot
}

// bestFirst sorts the open channels by merit, at random among equals.
func (l *plainLoop) bestFirst(merit func(channel int) float64) []int {
	l.shuffle(l.open)
	slices.SortStableFunc(l.open, func(a, b int) int { return cmp.Compare(merit(b), merit(a)) })
	return l.open
}

func (l *plainLoop) shuffle(items []int) {
	l.rng.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
}

func (l *plainLoop) anyOf(channels []int) int { return channels[l.rng.IntN(len(channels))] }

func (l *plainLoop) handOut(merit func(channel int) float64) {
	l.shuffle(l.asking)
	channels := l.bestFirst(merit)
	for turn, i := range l.asking {
		l.pairs[i].pick = channels[turn%len(channels)]
		if turn >= len(channels) && l.Occupancy == mac.Exclusive {
			l.pairs[i].pick = -1
		}
	}
}

func (l *plainLoop) pickAlone(p *plainPair, slot int64) int {
	switch name := l.Scheme.Name; {
	case name == "greedy":
		return slices.MinFunc(l.open, func(a, b int) int { return cmp.Compare(l.arrival[a], l.arrival[b]) })
	case name == "learned":
		return l.thompson(p)
	case name == "stay" && (p.last == mac.Collided || p.last == mac.Blocked):
		if slices.Contains(l.open, p.channel) {
			return p.channel
		}
		return -1
	case name == "myopic" && p.last != mac.Clashed:
		return l.bestFirst(func(channel int) float64 { return l.belief(p.channels[channel], channel, slot) })[0]
	case name == "rho-rand":
		if p.picks == 0 || p.last == mac.Clashed {
			p.rank = l.rng.IntN(min(l.Pairs, l.Channels))
		}
		return l.bestFirst(p.ucb)[p.rank]
	case name == "mctopm":
		pick := l.musicalChairs(p)
		for channel := range p.channels {
			p.channels[channel].index = p.ucb(channel)
		}
		return pick
	}
	return l.anyOf(l.open)
}

func (l *plainLoop) thompson(p *plainPair) (pick int) {
	best := -1.0
	for _, channel := range l.open {
		r := p.channels[channel]
		if guess := (distuv.Beta{Alpha: r.successes + 1, Beta: r.failures + 1, Src: l.rng}).Rand(); guess > best {
			pick, best = channel, guess
		}
	}
	return pick
}

func (l *plainLoop) belief(r plainRecord, channel int, slot int64) float64 {
	flips := l.arrival[channel] + l.release[channel]
	free := l.release[channel] / flips
	if r.picks == 0 {
		return free
	}
	return free + (r.wasFree-free)*math.Pow(1-flips, float64(slot-r.pickedIn))
}

func (p *plainPair) ucb(channel int) float64 {
	r := p.channels[channel]
	if r.picks == 0 {
		return math.Inf(1)
	}
	return r.frees/r.picks + math.Sqrt(2*math.Log(p.picks)/r.picks)
}

func (l *plainLoop) musicalChairs(p *plainPair) int {
	top := l.bestFirst(p.ucb)[:min(l.Pairs, l.Channels)]
	if p.picks < float64(l.Channels) {
		return top[0]
	}
	if p.last == mac.Delivered || p.last == mac.Collided {
		p.seated = true
	}
	if p.last == mac.Clashed && !p.seated {
		return l.anyOf(top)
	}
	if slices.Contains(top, p.channel) {
		return p.channel
	}
	p.seated = false
	lower := slices.DeleteFunc(slices.Clone(top), func(channel int) bool {
		return p.channels[channel].index > p.channels[p.channel].index
	})
	if len(lower) == 0 {
		return l.anyOf(top)
	}
	return l.anyOf(lower)
}

package sim

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"handoffsim/mac"
	"handoffsim/radio"
)

// The schemes of the plain slot loop, each by its formula.

// plainMemory is what a pair of a learning scheme remembers.
type plainMemory struct {
	channels []plainRecord // nil if the scheme does not learn
	picks    float64
	rank     int
	seated   bool
	counted  []plainRecord // over the history
	history  [][2]int      // the channel of each pick, and 1 if it delivered
}

type plainRecord struct {
	successes, failures float64
	picks, frees        float64
	pickedIn            int64
	wasFree             float64
	index               float64 // at the pair's previous pick
}

func newPlainMemory(scheme *mac.Scheme, channels int) plainMemory {
	if scheme.Check == nil {
		return plainMemory{}
	}
	return plainMemory{channels: make([]plainRecord, channels), counted: make([]plainRecord, channels)}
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

// pick sets each asker's pick, or -1.
func (l *plainLoop) pick(slot int64) {
	switch l.kind {
	case "predictive":
		merit := func(channel int) float64 { return l.staysFree(channel, l.slotsElsewhere()-1) }
		l.open = slices.DeleteFunc(l.open, func(channel int) bool { return merit(channel) < l.option("floor", 0) })
		l.handOut(merit)
	case "payoff":
		l.pickByPayoff()
	case "matched":
		for _, i := range l.asking {
			l.pairs[i].pick = l.assigned[i]
		}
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
	}
}

func (l *plainLoop) nextPU(channel int, slot int64) int64 {
	if l.Rendezvous != mac.NoRendezvous {
		slot++
	}
	slot += int64(l.SwitchSlots)
	slot = min(slot, l.Warmup+l.Slots)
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
		l.pairs[i].pick = -1
		if turn < len(channels) || len(channels) > 0 && l.Occupancy == mac.Shared {
			l.pairs[i].pick = channels[turn%len(channels)]
		}
	}
}

func (l *plainLoop) pickAlone(p *plainPair, slot int64) int {
	index := func(channel int) float64 { return l.index(p.channels[channel], p.picks) }
	switch name := l.kind; {
	case name == "greedy":
		return slices.MinFunc(l.open, func(a, b int) int { return cmp.Compare(l.arrival[a], l.arrival[b]) })
	case name == "learned":
		return l.thompson(p)
	case name == "stay" && p.last != mac.Delivered && p.last != mac.Clashed:
		if slices.Contains(l.open, p.channel) {
			return p.channel
		}
		return -1
	case (name == "myopic" || name == "whittle") && p.last != mac.Clashed:
		return l.bestFirst(func(channel int) float64 {
			w := l.belief(p.channels[channel], channel, slot)
			if name == "whittle" {
				const breaksTies = 1e-9
				w = plainWhittle(w, l.release[channel], 1-l.arrival[channel]) + breaksTies*w
			}
			return w * l.success(p.id, channel)
		})[0]
	case name == "selfish":
		return l.selfish(p)
	case name == "rho-rand":
		if p.picks == 0 || p.met() {
			p.rank = l.rng.IntN(min(l.Pairs, l.Channels))
		}
		return l.bestFirst(index)[p.rank]
	case name == "mctopm":
		pick := l.musicalChairs(p, index)
		for channel := range p.channels {
			p.channels[channel].index = index(channel)
		}
		return pick
	case !slices.Contains([]string{"random", "stay", "myopic", "whittle"}, name):
		panic("teach the plain loop the scheme " + name)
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

func (p *plainPair) met() bool { return p.last == mac.Clashed || p.last == mac.Crowded }

func (l *plainLoop) index(r plainRecord, picks float64) float64 {
	if r.picks == 0 {
		return math.Inf(1)
	}
	mean, room := r.frees/r.picks, math.Log(picks)/r.picks
	if l.options["index"] != "kl" {
		return mean + math.Sqrt(2*room)
	}
	low, high := mean, 1.0
	for high-low > 1e-5 {
		if q := (low + high) / 2; stat.KullbackLeibler([]float64{mean, 1 - mean}, []float64{q, 1 - q}) > room {
			high = q
		} else {
			low = q
		}
	}
	return low
}

func (l *plainLoop) selfish(p *plainPair) int {
	if p.picks > 0 {
		pick := [2]int{p.channel, 0}
		if p.last == mac.Delivered {
			pick[1] = 1
		}
		p.history = append(p.history, pick)
		p.counted[pick[0]].picks++
		p.counted[pick[0]].frees += float64(pick[1])
	}
	if window := int(l.option("window", 0)); window > 0 && len(p.history) > window {
		p.counted[p.history[0][0]].picks--
		p.counted[p.history[0][0]].frees -= float64(p.history[0][1])
		p.history = p.history[1:]
	}
	return l.bestFirst(func(channel int) float64 { return l.index(p.counted[channel], float64(len(p.history))) })[0]
}

func plainWhittle(w, p01, p11 float64) float64 {
	next := func(w float64) float64 { return w*p11 + (1-w)*p01 }
	steady := p01 / (1 + p01 - p11)
	switch {
	case w <= min(p01, p11) || w >= max(p01, p11):
		return w
	case p11 < p01 && w < steady:
		return (w + p01 - next(w)) / (1 + p01 - next(p11) + next(w) - w)
	case p11 < p01:
		return p01 / (1 + p01 - max(next(p11), w))
	case w >= steady-1e-12:
		return w / (1 - p11 + w)
	}
	x, d, count := p01, w-next(w), 0.0
	for ; x <= w; count++ {
		x = next(x)
	}
	return (d*(count+1) + x) / (1 - p11 + d*count + x)
}

func (l *plainLoop) readScheme() {
	parts := strings.Split(l.scheme.Name, ":")
	l.kind, l.options = parts[0], map[string]string{}
	for _, part := range parts[1:] {
		name, value, _ := strings.Cut(part, "=")
		l.options[name] = value
	}
	if l.kind == "matched" {
		_, l.assigned = bestAssignment(l.Pairs, l.Channels, nil, func(pair, channel int) float64 {
			release := l.source.(radio.Releaser).Release(channel)
			return l.success(pair, channel) * release / (release + l.source.Arrival(channel))
		})
	}
}

// bestAssignment tries every way to give the remaining pairs a channel each, or none.
func bestAssignment(pairs, channels int, taken []int, worth func(pair, channel int) float64) (float64, []int) {
	if len(taken) == pairs {
		return 0, slices.Clone(taken)
	}
	best, assignment := bestAssignment(pairs, channels, append(taken, -1), worth)
	for channel := range channels {
		if slices.Contains(taken, channel) {
			continue
		}
		rest, candidate := bestAssignment(pairs, channels, append(taken, channel), worth)
		if sum := rest + worth(len(taken), channel); sum > best {
			best, assignment = sum, candidate
		}
	}
	return best, assignment
}

func (l *plainLoop) option(name string, fallback float64) float64 {
	if value, err := strconv.ParseFloat(l.options[name], 64); err == nil {
		return value
	}
	return fallback
}

func (l *plainLoop) slotsElsewhere() int {
	if l.Rendezvous == mac.NoRendezvous {
		return l.SwitchSlots + l.FrameSlots
	}
	return l.SwitchSlots + l.FrameSlots + 1
}

// staysFree knows the geometric law and the fixed one.
func (l *plainLoop) staysFree(channel, slots int) float64 {
	atLeast := func(n int64) float64 { return max(0, min(1/l.arrival[channel]-float64(n-1), 1)) }
	switch age := l.freeFor[channel]; {
	case age == 0 || l.PULaw == radio.Fixed && atLeast(age) == 0:
		return 0
	case l.PULaw == radio.Fixed:
		return atLeast(age+int64(slots)) / atLeast(age)
	}
	return math.Pow(1-l.arrival[channel], float64(slots))
}

func (l *plainLoop) keeps(p *plainPair) bool {
	if l.kind == "payoff" {
		return l.keepsByPayoff(p)
	}
	if l.kind != "predictive" {
		return l.scheme.Summary != "restless"
	}
	own := l.staysFree(p.channel, l.FrameSlots)
	for channel := range l.Channels {
		if channel != p.channel && l.available(channel) &&
			l.staysFree(channel, l.slotsElsewhere()) > own+l.option("margin", 0.1) {
			return false
		}
	}
	return own >= l.option("floor", 0)
}

func (l *plainLoop) musicalChairs(p *plainPair, index func(int) float64) int {
	top := l.bestFirst(index)[:min(l.Pairs, l.Channels)]
	if p.picks < float64(l.Channels) {
		return top[0]
	}
	if !p.met() && (p.last != mac.Blocked || l.ClashFeedback == mac.FeedbackAlways) {
		p.seated = true
	}
	if p.met() && !p.seated {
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

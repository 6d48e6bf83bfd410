package sim

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/stats"
	"handoffsim/stats/random"
)

// The plain slot loop is the engine's oracle: every pair and every channel in
// every slot, by the rules of docs/model.md, with a generator of its own.

type plainStatus int

const (
	plainIdle plainStatus = iota
	plainBacklogged
	plainSending
)

type plainPair struct {
	status                  plainStatus
	channel, pick           int
	clean, collided, frame  int
	handoff, staying        bool
	born, waited, delivered int64
	successes, failures     []float64
}

type plainLoop struct {
	Setting
	rng                *rand.Rand
	arrival            []float64
	busyAt             func(channel int, slot int64) bool // nil if the loop draws the PUs itself
	pairs              []plainPair
	busy, sensed, used []bool
	freeFor            []int64
	takers             []int
	open, asking       []int
	result             Result
}

// plainRun simulates one run. With ownPUs it draws the paper's PUs slot by slot;
// otherwise it reads the activity that the engine meets in that run.
func plainRun(setting Setting, run int, ownPUs bool) Result {
	s, err := setting.Resolve()
	if err != nil {
		panic(err)
	}
	l := &plainLoop{
		Setting: s, rng: rand.New(rand.NewPCG(s.Seed, uint64(run))), pairs: make([]plainPair, s.Pairs),
		busy: make([]bool, s.Channels), sensed: make([]bool, s.Channels), used: make([]bool, s.Channels),
		freeFor: make([]int64, s.Channels), takers: make([]int, s.Channels),
	}
	source, rows := s.source(), make([][]uint64, s.Channels)
	for channel := range rows {
		l.arrival = append(l.arrival, source.Arrival(channel))
		l.busy[channel] = l.rng.Float64() < s.PUArrival/(s.PUArrival+(1-s.PUArrival)/s.PULength)
		if !ownPUs {
			rows[channel] = make([]uint64, (s.Warmup+s.Slots)/64+1)
			source.Open(channel, random.Seed(s.Seed).Split("run", run).Split("pu", 0)).Fill(rows[channel])
			l.busyAt = func(channel int, slot int64) bool { return rows[channel][slot/64]>>(slot%64)&1 == 1 }
		}
	}
	for i := 0; i < s.Pairs && s.Scheme.Name == "learned"; i++ {
		l.pairs[i].successes, l.pairs[i].failures = make([]float64, s.Channels), make([]float64, s.Channels)
	}
	for slot := range s.Warmup + s.Slots {
		if slot == s.Warmup {
			l.result = Result{}
			for i := range l.pairs {
				l.pairs[i].delivered = 0
			}
		}
		if slot == s.Warmup+s.Slots/2 {
			l.result.EarlyTransmitting, l.result.EarlyFrames = l.result.Transmitting, l.result.Frames
		}
		l.step(slot)
	}
	for _, p := range l.pairs {
		l.result.FrameSquares += float64(p.delivered * p.delivered)
	}
	return l.result
}

func (l *plainLoop) chance(p float64) bool { return p >= 1 || p > 0 && l.rng.Float64() < p }

func (l *plainLoop) step(slot int64) {
	l.sense(slot)
	l.asking = l.asking[:0]
	var direct []int
	for i := range l.pairs {
		switch p := &l.pairs[i]; p.status {
		case plainIdle:
			if l.result.Idle++; l.chance(l.SUArrival) {
				p.status, p.born = plainBacklogged, slot
			}
		case plainBacklogged:
			if p.waited++; p.handoff {
				l.result.HandoffWait++
			} else {
				l.result.AccessWait++
			}
			if l.chance(l.RTSProb) {
				l.asking = append(l.asking, i)
			}
		case plainSending:
			if l.send(p, slot) && l.Scheme.Name == "greedy" {
				direct = append(direct, i)
			}
		}
	}
	if l.Rendezvous != mac.Ideal && !l.available(int(slot%int64(l.Channels))) {
		l.asking = l.asking[:0]
	}
	if n := int64(len(l.asking)); l.Rendezvous == mac.Contend && n > 1 {
		l.result.Picks, l.result.Clashes, l.asking = l.result.Picks+n, l.result.Clashes+n, l.asking[:0]
	}
	if l.asking = append(l.asking, direct...); len(l.asking) == 0 {
		return
	}
	l.open = l.open[:0]
	for channel := range l.Channels {
		if l.available(channel) {
			l.open = append(l.open, channel)
		}
	}
	if len(l.open) > 0 {
		l.resolve(l.pick(slot))
	}
}

func (l *plainLoop) sense(slot int64) {
	stay := 1 - (1-l.PUArrival)/l.PULength
	for channel, busy := range l.busy {
		switch {
		case l.busyAt != nil:
			busy = l.busyAt(channel, slot)
		case busy:
			busy = l.rng.Float64() < stay
		default:
			busy = l.rng.Float64() < l.PUArrival
		}
		sensed := !busy && l.chance(l.FalseAlarm) || busy && !l.chance(l.MissedDetection)
		if l.busy[channel], l.sensed[channel], l.used[channel] = busy, sensed, false; busy {
			l.result.PUBusy++
		}
		if l.freeFor[channel]++; sensed {
			l.freeFor[channel] = 0
		}
	}
}

func (l *plainLoop) available(channel int) bool {
	return !l.sensed[channel] && (l.Occupancy == mac.Shared || !l.used[channel])
}

// send does one data slot, and reports whether the pair hands off after it.
func (l *plainLoop) send(p *plainPair, slot int64) bool {
	if l.busy[p.channel] && !l.used[p.channel] {
		l.result.Interfered++
	}
	if l.used[p.channel] = true; p.collided > 0 || l.busy[p.channel] {
		l.result.Collided++
		if p.collided++; p.collided < l.SensingDelay && p.clean+p.collided < l.FrameSlots {
			return false
		}
		p.status, p.handoff, p.staying, p.waited = plainBacklogged, true, true, 0
		count(p.failures, p.channel)
		return true
	}
	l.result.Transmitting++
	if p.clean++; p.clean < l.FrameSlots {
		return false
	}
	l.result.Frames++
	count(p.successes, p.channel)
	if p.clean, p.frame, p.delivered = 0, p.frame+1, p.delivered+1; p.frame == l.Frames {
		l.result.Packets++
		l.result.PacketTime += slot - p.born
		l.result.PacketDelays.Add(slot-p.born, 1)
		if p.status, p.frame, p.handoff, p.born = plainIdle, 0, false, slot; l.chance(l.SUArrival) {
			p.status = plainBacklogged
		}
	}
	return false
}

func count(record []float64, channel int) {
	if record != nil {
		record[channel]++
	}
}

// pick sets each asker's pick, or -1, and reports whether picks can clash.
func (l *plainLoop) pick(slot int64) (canClash bool) {
	switch l.Scheme.Name {
	case "sequence":
		return l.handOut(func(int) float64 { return 0 })
	case "ranked":
		return l.handOut(func(channel int) float64 { return -l.arrival[channel] })
	case "longest-idle":
		return l.handOut(func(channel int) float64 { return float64(l.freeFor[channel]) })
	case "genie":
		return l.handOut(func(channel int) float64 {
			next := slot + 1
			for next < l.Warmup+l.Slots && !l.busyAt(channel, next) {
				next++
			}
			return float64(next)
		})
	}
	for _, i := range l.asking {
		p := &l.pairs[i]
		switch name := l.Scheme.Name; {
		case name == "greedy":
			p.pick = slices.MinFunc(l.open, func(a, b int) int { return cmp.Compare(l.arrival[a], l.arrival[b]) })
		case name == "learned":
			best := -1.0
			for _, channel := range l.open {
				if guess := (distuv.Beta{Alpha: p.successes[channel] + 1, Beta: p.failures[channel] + 1, Src: l.rng}).Rand(); guess > best {
					p.pick, best = channel, guess
				}
			}
		case name == "stay" && p.staying:
			if p.pick = p.channel; !l.available(p.channel) {
				p.pick = -1
			}
		default:
			p.pick = l.open[l.rng.IntN(len(l.open))]
		}
	}
	return true
}

func (l *plainLoop) handOut(merit func(channel int) float64) (canClash bool) {
	for _, items := range [][]int{l.asking, l.open} {
		l.rng.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	}
	slices.SortStableFunc(l.open, func(a, b int) int { return cmp.Compare(merit(b), merit(a)) })
	for turn, i := range l.asking {
		if l.pairs[i].pick = l.open[turn%len(l.open)]; turn >= len(l.open) && l.Occupancy == mac.Exclusive {
			l.pairs[i].pick = -1
		}
	}
	return false
}

func (l *plainLoop) resolve(canClash bool) {
	l.asking = slices.DeleteFunc(l.asking, func(i int) bool { return l.pairs[i].pick < 0 })
	for _, i := range l.asking {
		l.takers[l.pairs[i].pick]++
	}
	for _, i := range l.asking {
		p := &l.pairs[i]
		if l.result.Picks++; canClash && l.takers[p.pick] > 1 {
			l.result.Clashes++
			p.staying = false
			count(p.failures, p.pick)
			continue
		}
		if p.handoff {
			l.result.Handoffs++
			l.result.HandoffDelays.Add(p.waited, 1)
		} else {
			l.result.Accesses++
		}
		p.status, p.channel, p.clean, p.collided, p.staying = plainSending, p.pick, 0, 0, false
	}
	for _, i := range l.asking {
		l.takers[l.pairs[i].pick] = 0
	}
}

// fixedSpectrum is a source that leaves nothing to chance.
type fixedSpectrum struct {
	arrival []float64
	busy    func(channel int, slot int64) bool
}

func (f fixedSpectrum) Channels() int               { return len(f.arrival) }
func (f fixedSpectrum) Arrival(channel int) float64 { return f.arrival[channel] }

func (f fixedSpectrum) Open(channel int, _ random.Seed) radio.Activity {
	slot := int64(-1)
	return radio.SlotBySlot(func() bool {
		slot++
		return f.busy(channel, slot)
	})
}

func bins(h *stats.Histogram) (bins [][2]int64) {
	for value, count := range h.All() {
		bins = append(bins, [2]int64{value, count})
	}
	return bins
}

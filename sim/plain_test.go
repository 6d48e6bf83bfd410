package sim

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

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
	plainSwitching
	plainSending
)

type plainPair struct {
	id                     int
	status                 plainStatus
	channel                int // the one it last picked, or -1
	pick                   int // in this slot, or -1
	last                   mac.Outcome
	clean, collided, frame int
	handoff                bool
	waited, delivered      int64
	held                   int64   // measured slots for which its present packet has been at the head of its queue
	packets                []int64 // the slot in which each arrived
	tuned, switching       int
	mayLeave               bool
	group                  *plainGroup
	plainMemory
}

// A plainGroup has its own load and counts. Without groups there is one, of all pairs.
type plainGroup struct {
	mac.Group
	object  *plainObject
	counted Result
}

// A plainObject is one object of a scheme.
type plainObject struct {
	scheme   mac.Scheme
	ownPairs int
	options  map[string]string
	kind     string // the scheme without its options
	assigned []int
	plainPayoff
}

type plainLoop struct {
	Setting
	groups  []*plainGroup
	objects []*plainObject // the studied one first
	// These three are of the pair whose turn it is.
	*plainObject
	result             *Result
	load               *mac.Group
	rng                *rand.Rand
	arrival, release   []float64
	busyAt             func(channel int, slot int64) bool // nil if the loop draws the PUs itself
	pairs              []plainPair
	busy, sensed       []bool
	used, carries      []bool // data of a pair that won in an earlier slot, and of any pair
	freeFor            []int64
	takers             [][]*plainObject // by channel, the object of each pick in this slot
	queued             []int
	allAsking          []int // of all objects, while asking has those of one
	open, asking       []int
	puBusy, interfered int64
	links              [][]float64
	source             radio.Source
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
		busy: make([]bool, s.Channels), sensed: make([]bool, s.Channels),
		used: make([]bool, s.Channels), carries: make([]bool, s.Channels),
		freeFor: make([]int64, s.Channels), takers: make([][]*plainObject, s.Channels), queued: make([]int, s.Channels),
	}
	config, source, err := mustSimulator(s).prepare(context.Background(), run)
	if err != nil {
		panic(err)
	}
	l.links, l.source = config.Links, source
	rows := make([][]uint64, s.Channels)
	for channel := range rows {
		l.arrival = append(l.arrival, source.Arrival(channel))
		if releaser, ok := source.(radio.Releaser); ok {
			l.release = append(l.release, releaser.Release(channel))
		}
		l.busy[channel] = l.rng.Float64() < s.PUArrival/(s.PUArrival+l.puRelease()) && !s.PUQueue
		if !ownPUs {
			rows[channel] = make([]uint64, (s.Warmup+s.Slots)/64+1)
			source.Open(channel, random.Seed(s.Seed).Split("run", run).Split("pu", 0)).Fill(rows[channel])
			l.busyAt = func(channel int, slot int64) bool { return rows[channel][slot/64]>>(slot%64)&1 == 1 }
		}
	}
	l.makeGroups()
	for slot := range s.Warmup + s.Slots {
		if slot == s.Warmup {
			l.puBusy, l.interfered = 0, 0
			for _, g := range l.groups {
				g.counted = Result{}
			}
			for i := range l.pairs {
				l.pairs[i].delivered = 0
				l.pairs[i].held = 0
			}
		}
		for _, g := range l.groups {
			if r := &g.counted; slot == s.Warmup+s.Slots/2 {
				r.EarlyTransmitting, r.EarlyFrames = r.Transmitting, r.Frames
			}
		}
		l.step(slot)
		l.endSlot(slot)
	}
	for _, p := range l.pairs {
		p.group.counted.FrameSquares += float64(p.delivered * p.delivered)
		p.group.counted.Unfinished += p.held
	}
	var groups []Result
	for _, g := range l.groups {
		groups = append(groups, g.counted)
	}
	whole := sumOf(groups)
	whole.PUBusy, whole.Interfered = l.puBusy, l.interfered
	if len(s.Groups) > 0 {
		whole.Groups = groups
	}
	return whole
}

func (l *plainLoop) makeGroups() {
	l.objects = []*plainObject{{scheme: l.Scheme}}
	id := 0
	for _, given := range l.AllGroups() {
		g := &plainGroup{Group: given, object: l.objects[0]}
		if given.Scheme.Name != "" {
			g.object = &plainObject{scheme: given.Scheme}
			l.objects = append(l.objects, g.object)
		}
		g.object.ownPairs += given.Pairs
		l.groups = append(l.groups, g)
		for range given.Pairs {
			l.pairs[id] = plainPair{id: id, channel: -1, tuned: -1, group: g, plainMemory: newPlainMemory(&g.object.scheme, l.Channels)}
			id++
		}
	}
	for _, l.plainObject = range l.objects {
		l.readScheme()
	}
}

// turnTo makes the loop follow the scheme and the load of a pair, and count for its group.
func (l *plainLoop) turnTo(pair int) *plainPair {
	p := &l.pairs[pair]
	l.plainObject, l.load, l.result = p.group.object, &p.group.Group, &p.group.counted
	return p
}

func sumOf(parts []Result) (sum Result) {
	for _, part := range parts {
		negated := new(Counts).since(&part.Counts)
		early, earlyFrames := sum.EarlyTransmitting+part.EarlyTransmitting, sum.EarlyFrames+part.EarlyFrames
		sum.Counts = sum.since(&negated)
		sum.EarlyTransmitting, sum.EarlyFrames = early, earlyFrames
		sum.FrameSquares += part.FrameSquares
		sum.Unfinished += part.Unfinished
		sum.HandoffDelays.Merge(&part.HandoffDelays)
		sum.PacketDelays.Merge(&part.PacketDelays)
	}
	return sum
}

func mustSimulator(s Setting) *Simulator {
	simulator, err := New(s)
	if err != nil {
		panic(err)
	}
	return simulator
}

func (l *plainLoop) success(pair, channel int) float64 {
	if l.links == nil {
		return 1
	}
	return l.links[min(pair, len(l.links)-1)][channel]
}

func (l *plainLoop) chance(p float64) bool { return p >= 1 || p > 0 && l.rng.Float64() < p }

func (l *plainLoop) step(slot int64) {
	l.sense(slot)
	for _, o := range l.objects {
		o.claimed = o.claimed[:0]
	}
	l.asking = l.asking[:0]
	var direct []int
	for i := range l.pairs {
		if l.turnTo(i).status != plainIdle {
			l.spent++
			l.pairs[i].held++
		}
		switch p := &l.pairs[i]; p.status {
		case plainIdle:
			l.result.Idle++
		case plainSwitching:
			l.used[p.channel] = true
			l.wait(p, 1)
			l.result.Switching++
			p.switching--
			if p.switching == 0 {
				p.status = plainSending
			}
		case plainBacklogged:
			l.wait(p, 1)
			if l.chance(l.RTSProb) {
				l.asking = append(l.asking, i)
			}
		case plainSending:
			l.used[p.channel] = true
			if l.send(p, slot) && l.kind == "greedy" && l.Rendezvous != mac.NoRendezvous {
				direct = append(direct, i)
			}
		}
	}
	if (l.Rendezvous == mac.Hop || l.Rendezvous == mac.Contend) && !l.available(int(slot%int64(l.Channels))) {
		l.asking = l.asking[:0]
	}
	if l.Rendezvous == mac.Contend && len(l.asking) > 1 {
		for _, i := range l.asking {
			l.turnTo(i)
			l.result.Picks++
			l.result.Clashes++
		}
		l.asking = l.asking[:0]
	}
	l.asking = append(l.asking, direct...)
	if len(l.asking) == 0 {
		return
	}
	l.allAsking = append(l.allAsking[:0], l.asking...)
	for _, o := range l.objects {
		l.plainObject = o
		l.asking = slices.DeleteFunc(append(l.asking[:0], l.allAsking...), func(i int) bool { return l.pairs[i].group.object != o })
		l.askObject(slot)
	}
	l.asking = append(l.asking[:0], l.allAsking...)
	l.resolve(slot)
}

// askObject has one object pick for those of its pairs that are asking.
func (l *plainLoop) askObject(slot int64) {
	if len(l.asking) == 0 {
		return
	}
	for _, i := range l.asking {
		l.pairs[i].pick = -1
	}
	blind := l.Senses == mac.SensePicked && l.kind != "genie"
	l.open = l.open[:0]
	for channel := range l.Channels {
		if blind || l.available(channel) {
			l.open = append(l.open, channel)
		}
	}
	if len(l.open) > 0 {
		l.pick(slot)
	}
}

// endSlot lets pairs leave between frames, and packets arrive.
func (l *plainLoop) endSlot(slot int64) {
	for i := range l.pairs {
		p := l.turnTo(i)
		if p.mayLeave && !l.keeps(p) {
			l.result.EarlyHandoffs++
			p.handOff()
		}
		p.mayLeave = false
		if p.status == plainBacklogged && l.MaxWait > 0 && p.waited == l.MaxWait {
			l.giveUp(p)
		}
		if len(p.packets) == l.Buffer {
			l.result.Full++
		} else if l.chance(*l.load.SUArrival) {
			p.packets = append(p.packets, slot)
		}
		if p.status == plainIdle && len(p.packets) > 0 {
			p.status = plainBacklogged
		}
	}
}

func (l *plainLoop) giveUp(p *plainPair) {
	if p.handoff {
		l.result.Terminated++
	} else {
		l.result.Refused++
	}
	p.endPacket()
}

func (p *plainPair) endPacket() {
	p.frame = 0
	p.held = 0
	p.waited = 0
	p.handoff = false
	p.packets = slices.Delete(p.packets, 0, 1)
	p.status = plainIdle
}

func (p *plainPair) handOff() {
	p.status = plainBacklogged
	p.handoff = true
	p.waited = 0
}

func (l *plainLoop) puRelease() float64 { return cmp.Or(l.PURelease, (1-l.PUArrival)/l.PULength) }

func (l *plainLoop) wait(p *plainPair, slots int64) {
	p.waited += slots
	if p.handoff {
		l.result.HandoffWait += slots
	} else {
		l.result.AccessWait += slots
	}
}

func (l *plainLoop) sense(slot int64) {
	stay := 1 - l.puRelease()
	for channel, busy := range l.busy {
		switch {
		case l.busyAt != nil:
			busy = l.busyAt(channel, slot)
		case l.PUQueue:
			if busy && l.chance(1/l.PULength) {
				l.queued[channel]--
			}
			if l.chance(l.PUArrival) {
				l.queued[channel]++
			}
			busy = l.queued[channel] > 0
		case busy:
			busy = l.rng.Float64() < stay
		default:
			busy = l.rng.Float64() < l.PUArrival
		}
		l.busy[channel] = busy
		l.sensed[channel] = !busy && l.chance(l.FalseAlarm) || busy && !l.chance(l.MissedDetection)
		l.used[channel] = false
		l.carries[channel] = false
		if busy {
			l.puBusy++
		}
		l.freeFor[channel]++
		if l.sensed[channel] {
			l.freeFor[channel] = 0
		}
	}
}

func (l *plainLoop) available(channel int) bool {
	return !l.sensed[channel] && (l.Occupancy == mac.Shared || !l.used[channel])
}

// send does one data slot, and reports whether the pair hands off after it.
func (l *plainLoop) send(p *plainPair, slot int64) bool {
	if l.busy[p.channel] && !l.carries[p.channel] {
		l.interfered++
	}
	l.carries[p.channel] = true
	if p.collided > 0 || l.busy[p.channel] {
		l.result.Collided++
		p.collided++
		if p.collided < l.SensingDelay && p.clean+p.collided < l.FrameSlots {
			return false
		}
		p.handOff()
		p.learn(mac.Collided)
		return true
	}
	l.result.Transmitting++
	p.clean++
	if p.clean < l.FrameSlots {
		return false
	}
	if !l.chance(l.success(p.id, p.channel)) {
		p.handOff()
		p.learn(mac.Lost)
		return false
	}
	l.result.Frames++
	l.earned += float64(l.FrameSlots)
	p.learn(mac.Delivered)
	p.clean = 0
	p.frame++
	p.delivered++
	p.mayLeave = p.frame < l.load.Frames
	if l.FramesLaw == radio.Geometric {
		p.mayLeave = !l.chance(1 / float64(l.load.Frames))
	}
	if !p.mayLeave {
		l.complete(p, slot)
	}
	return false
}

func (l *plainLoop) complete(p *plainPair, slot int64) {
	l.result.Packets++
	l.result.PacketTime += slot - p.packets[0]
	l.result.PacketDelays.Add(slot-p.packets[0], 1)
	p.endPacket()
}

func (l *plainLoop) resolve(slot int64) {
	l.asking = slices.DeleteFunc(l.asking, func(i int) bool { return l.pairs[i].pick < 0 })
	for _, i := range l.asking {
		p := &l.pairs[i]
		l.takers[p.pick] = append(l.takers[p.pick], p.group.object)
	}
	for _, i := range l.asking {
		p := l.turnTo(i)
		l.result.Picks++
		hasOutsider := slices.ContainsFunc(l.takers[p.pick], func(o *plainObject) bool { return o != l.plainObject })
		clashes := len(l.takers[p.pick]) > 1 && (hasOutsider || !l.scheme.Coordinated || l.Occupancy == mac.Exclusive)
		if p.channel >= 0 && p.channel != p.pick {
			l.result.Switches++
		}
		p.channel = p.pick
		p.notePick(slot, l.available(p.pick))
		switch {
		case !l.available(p.pick) && clashes && l.ClashFeedback == mac.FeedbackAlways:
			l.result.Blocked++
			p.learn(mac.Crowded)
		case !l.available(p.pick):
			l.result.Blocked++
			p.learn(mac.Blocked)
		case clashes:
			l.result.Clashes++
			p.learn(mac.Clashed)
		default:
			l.win(p, slot)
		}
	}
	for _, i := range l.asking {
		l.takers[l.pairs[i].pick] = l.takers[l.pairs[i].pick][:0]
	}
}

func (l *plainLoop) win(p *plainPair, slot int64) {
	if p.channel != p.tuned {
		p.switching = l.SwitchSlots
	}
	p.tuned = p.channel
	atOnce := l.Rendezvous == mac.NoRendezvous && p.switching == 0
	if l.Rendezvous == mac.NoRendezvous && !atOnce {
		p.switching-- // this slot is the first of them
		l.result.Switching++
	}
	if atOnce {
		l.wait(p, -1) // this slot was no backlogged one after all
	}
	if p.handoff {
		l.result.Handoffs++
		l.result.HandoffDelays.Add(p.waited+int64(p.switching), 1)
	} else {
		l.result.Accesses++
	}
	if delay := p.waited + int64(p.switching); l.MaxWait > 0 && p.handoff {
		l.result.HandoffTime += delay
	} else if l.MaxWait > 0 {
		l.result.AccessTime += delay
	}
	p.status = plainSending
	if p.switching > 0 {
		p.status = plainSwitching
	}
	p.clean, p.collided = 0, 0
	if atOnce {
		l.send(p, slot)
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

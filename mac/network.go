package mac

import (
	"cmp"

	"handoffsim/mac/internal/wheel"
	"handoffsim/radio"
	"handoffsim/stats/random"
)

// A Network is all the pairs of one run. The package comment says how it simulates a slot.
type Network struct {
	// Observe, if set, is told what the pairs do. Events come out of order,
	// since a transmission's fate is settled when it starts.
	Observe func(Event)
	// MayShortcut allows a faster way through the paper's own rules, which gives the same counts.
	// It must be false while a rule is on that the faster way lacks. Package sim sets it after Reset.
	MayShortcut bool

	rules     rules
	spectrum  *radio.Spectrum
	available availability
	arrivals  trafficStreams
	senders   lottery
	queues    queues
	losses    losses

	groups  []group // as Config.AllGroups lists them
	studied object
	objects []*object // all that have pairs
	asked   []*object // scratch space for askNeighbours
	// view is the studied scheme's. It also holds the slot of the present question, and the first fault of any scheme.
	view View

	loop      loop
	stretch   stretch
	pairs     []pair
	backlog   []Request // the pairs that wait for a channel, in no fixed order
	keepers   []Request // the pairs that end a frame in this slot, and may leave
	proactive proactivePairs
	contest   contest
	wheel     wheel.Wheel
}

// A stretch is the slots [start, end).
type stretch struct{ start, end int64 }

// NewNetwork returns idle pairs at slot 0. The config must be valid, as that of
// a resolved sim.Setting is.
func NewNetwork(config Config, spectrum *radio.Spectrum, seed random.Seed) *Network {
	n := new(Network)
	n.Reset(config, spectrum, seed)
	return n
}

// Reset makes the network what [NewNetwork] would return, in the memory that it has.
func (n *Network) Reset(config Config, spectrum *radio.Spectrum, seed random.Seed) {
	channels := spectrum.Source().Channels()
	n.Observe = nil
	n.MayShortcut = false
	n.rules = newRules(&config, channels)
	n.spectrum = spectrum
	n.available.reset(spectrum, channels)
	n.arrivals.reset(seed)
	n.senders.reset(config.RTSProb, seed.Split("rts", 0))
	n.losses.reset(config.Links, seed.Split("losses", 0))

	n.loop = loop{}
	n.stretch = stretch{}
	n.keepers = n.keepers[:0]
	n.backlog = zeroed(n.backlog, config.Pairs)[:0]
	n.proactive.reset(config.Pairs)
	n.wheel.Reset(config.Pairs)
	n.resetGroups(&config, seed)
	n.rules.addPairs(&config, n)
	n.contest.reset(config.Pairs, &n.rules)
	n.queues.reset(config.Buffer, n.pairs)
}

// resetGroups makes the groups, with their idle pairs and the objects that serve them.
func (n *Network) resetGroups(config *Config, seed random.Seed) {
	source := n.spectrum.Source()
	n.objects = n.objects[:0]
	n.studied = object{view: &n.view}
	n.start(&n.studied, &config.Scheme, NewSetup(*config, source, seed), seed)

	all := config.AllGroups()
	if len(n.groups) != len(all) {
		n.groups = make([]group, len(all))
	}
	n.pairs = zeroed(n.pairs, config.Pairs)
	var first, ofNeighbours int
	for i := range all {
		given, g := &all[i], &n.groups[i]
		g.object = &n.studied
		g.shift = int32(ofNeighbours)
		if given.Scheme.Name != "" {
			ownSeed := seed.Split("group", i)
			g.object = &object{view: new(View)}
			g.shift = int32(first)
			n.start(g.object, &given.Scheme, newSetup(config, source, ownSeed, i), ownSeed)
			ofNeighbours += given.Pairs
		}
		g.meter = meter{}
		g.traffic.reset(given, config.FramesLaw, &n.arrivals)
		g.pairs = n.pairs[first:][:given.Pairs]
		for j := range g.pairs {
			p := &g.pairs[j]
			*p = pair{group: g, id: int32(first + j), channel: NoChannel, tunedTo: NoChannel}
			p.awaitNextPacket(1) // slot 0 is idle even at saturation
		}
		first += given.Pairs
	}
}

// zeroed returns n zero items, in the memory of items if that is large enough.
func zeroed[Item any](items []Item, n int) []Item {
	return append(items[:0], make([]Item, n)...)
}

// Finish ends the run, however far it got, and tells each selector that is a [Finisher].
func (n *Network) Finish() (err error) {
	for _, o := range n.objects {
		if finisher, ok := o.selector.(Finisher); ok {
			err = cmp.Or(err, finisher.Finish())
		}
	}
	return err
}

// Report returns the numbers of the studied scheme, if its selector is a [Reporter]. Call it after Finish.
func (n *Network) Report() map[string]float64 {
	if reporter, ok := n.studied.selector.(Reporter); ok {
		return reporter.Report()
	}
	return nil
}

// resumePairs lets every pair go on with what the last stretch cut short.
func (n *Network) resumePairs() {
	for i := range n.pairs {
		switch p := &n.pairs[i]; p.status {
		case idle:
			n.rest(p, n.stretch.start)
		case switching:
			n.switchChannel(p)
		case transmitting:
			n.transmit(p, n.stretch.start)
		case collided:
			n.collide(p, n.stretch.start)
		}
	}
}

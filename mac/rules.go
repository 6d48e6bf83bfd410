package mac

// rules is a Config in the form that the slot loop reads. It does not change during a run.
type rules struct {
	channels     int
	frameSlots   int64
	sensingDelay int64
	handshake    int64 // slots from a pick that wins to its first data slot: 1, or 0 without rendezvous
	switchSlots  int64
	maxWait      int64 // 0 if no packet is given up

	exclusive bool // a channel that carries a pair's data is not available
	needsHop  bool // an RTS/CTS exchange needs an available hop channel
	contends  bool // RTSs in the same slot clash
	hasGroups bool // the config has Groups, so each is counted on its own

	// These hold if they are true of all pairs.
	saturated bool // a pair is never idle
	oneFrame  bool // its Frames is 1

	// These hold if they are true of some pair. The pair's object says whether they are true of that one.
	hasNeighbours   bool // it is not served by the studied scheme
	picksBlind      bool // it senses only the channel that it picks
	sensesAll       bool // it senses every channel before it picks
	picksWithoutRTS bool // it also picks in its last collided slot, with no RTS
	learns          bool // its scheme is told of outcomes
	keeps           bool // its scheme is asked between frames whether it keeps its channel
	notesSlots      bool // its pickedIn must be kept up to date

	hearsAll  bool // a pair whose pick is blocked hears whether another pair picked that channel too
	endsSlots bool // something can happen after the picks of a slot, so endSlot must be called

	canClash bool // picks of the same channel in the same slot can clash
	// clashesByObject says that whether such picks clash depends on which objects made them.
	clashesByObject bool

	// byFrame makes the engine settle each frame on its own, and not a whole packet at once.
	// It is needed when a frame can be lost, or a scheme can leave between frames.
	byFrame bool

	// departuresMatter makes a pair wake when it leaves its channel, to free the channel or to tell its scheme.
	// Otherwise the pair sleeps on until it is backlogged again.
	departuresMatter bool
}

// newRules returns the rules that follow from the config alone. Complete them with addPairs.
func newRules(config *Config, channels int) rules {
	return rules{
		channels:     channels,
		frameSlots:   int64(config.FrameSlots),
		sensingDelay: int64(config.SensingDelay),
		handshake:    oneIf(config.Rendezvous != NoRendezvous),
		switchSlots:  int64(config.SwitchSlots),
		maxWait:      config.MaxWait,
		exclusive:    config.Occupancy == Exclusive,
		needsHop:     config.Rendezvous == Hop || config.Rendezvous == Contend,
		contends:     config.Rendezvous == Contend,
		hasGroups:    len(config.Groups) > 0,
		saturated:    true,
		oneFrame:     true,
	}
}

// addPairs adds the rules that follow from the loads and the schemes of the network's pairs.
func (r *rules) addPairs(config *Config, n *Network) {
	for i := range n.groups {
		if g := &n.groups[i]; len(g.pairs) > 0 {
			r.saturated = r.saturated && g.traffic.gaps == nil
			r.oneFrame = r.oneFrame && g.traffic.frames == 1
		}
	}
	sharesChannels := false
	for _, o := range n.objects {
		r.hasNeighbours = r.hasNeighbours || o != &n.studied
		r.picksBlind = r.picksBlind || o.view.picksBlind
		r.sensesAll = r.sensesAll || !o.view.picksBlind
		r.picksWithoutRTS = r.picksWithoutRTS || o.picksWithoutRTS
		r.learns = r.learns || o.learner != nil
		r.keeps = r.keeps || o.keeper != nil
		r.notesSlots = r.notesSlots || needsLastSlots(o.selector)
		sharesChannels = sharesChannels || o.sharesChannels
	}
	r.clashesByObject = sharesChannels && len(n.objects) > 1
	r.canClash = !sharesChannels || r.clashesByObject
	r.hearsAll = r.picksBlind && config.ClashFeedback == FeedbackAlways
	r.notesSlots = r.notesSlots || r.hearsAll
	r.endsSlots = r.keeps || r.maxWait > 0
	r.byFrame = r.keeps || len(config.Links) > 0
	r.departuresMatter = r.exclusive || r.picksWithoutRTS || r.byFrame || r.learns
}

package mac

// rules is a Config in the form that the slot loop reads. It does not change during a run.
type rules struct {
	scheme       string
	channels     int
	frames       int32
	frameSlots   int64
	sensingDelay int64
	handshake    int64 // slots from a pick that wins to its first data slot: 1, or 0 without rendezvous
	switchSlots  int64
	maxWait      int64 // 0 if no packet is given up

	picksBlind      bool // a pair senses only the channel that it picks
	hearsAll        bool // a pair whose pick is blocked hears whether another pair picked that channel too
	exclusive       bool // a channel that carries a pair's data is not available
	needsHop        bool // an RTS/CTS exchange needs an available hop channel
	contends        bool // RTSs in the same slot clash
	canClash        bool // picks of the same channel in the same slot clash
	picksWithoutRTS bool // a pair also picks in its last collided slot, with no RTS
	keeps           bool // the scheme is asked between frames whether a pair keeps its channel
	endsSlots       bool // something can happen after the picks of a slot, so endSlot must be called

	// byFrame makes the engine settle each frame on its own, and not a whole packet at once.
	// It is needed when a frame can be lost, or a scheme can leave between frames.
	byFrame bool

	// departuresMatter makes a pair wake when it leaves its channel, to free the channel or to tell its scheme.
	// Otherwise the pair sleeps on until it is backlogged again.
	departuresMatter bool
}

func newRules(config Config, channels int, learns, keeps bool) rules {
	r := rules{
		scheme:       config.Scheme.Name,
		channels:     channels,
		frames:       int32(config.Frames),
		frameSlots:   int64(config.FrameSlots),
		sensingDelay: int64(config.SensingDelay),
		switchSlots:  int64(config.SwitchSlots),
		maxWait:      config.MaxWait,
		endsSlots:    keeps || config.MaxWait > 0,
		keeps:        keeps,
		byFrame:      keeps || len(config.Links) > 0,
		picksBlind:   config.Senses == SensePicked && !config.Scheme.traits.ReadsFuture,
		exclusive:    config.Occupancy == Exclusive,
		needsHop:     config.Rendezvous == Hop || config.Rendezvous == Contend,
		contends:     config.Rendezvous == Contend,
		canClash:     !config.Scheme.Coordinated || config.Occupancy == Exclusive,
	}
	if config.Rendezvous != NoRendezvous {
		r.handshake = 1
		r.picksWithoutRTS = config.Scheme.Proactive
	}
	r.hearsAll = r.picksBlind && config.ClashFeedback == FeedbackAlways
	r.departuresMatter = r.exclusive || r.picksWithoutRTS || r.byFrame || learns
	return r
}

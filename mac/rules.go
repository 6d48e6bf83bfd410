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

	picksBlind bool // a pair senses only the channel that it picks
	hearsAll   bool // and hears of another pair there even if it is blocked
	exclusive  bool
	needsHop   bool // an exchange needs an available hop channel
	contends   bool // RTSs in the same slot clash
	canClash   bool // picks of the same channel in the same slot clash
	picksEarly bool // a pair also picks in its last collided slot
	keeps      bool // the scheme is asked between frames whether a pair keeps its channel
	byFrame    bool // so it is, or frames can be lost: each frame is settled on its own

	// departuresMatter says that something happens when a pair leaves its channel.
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
		keeps:        keeps,
		byFrame:      keeps || len(config.Links) > 0,
		picksBlind:   config.Senses == SensePicked && !config.Scheme.foresees,
		exclusive:    config.Occupancy == Exclusive,
		needsHop:     config.Rendezvous == Hop || config.Rendezvous == Contend,
		contends:     config.Rendezvous == Contend,
		canClash:     !config.Scheme.Coordinated || config.Occupancy == Exclusive,
	}
	if config.Rendezvous != NoRendezvous {
		r.handshake = 1
		r.picksEarly = config.Scheme.Proactive
	}
	r.hearsAll = r.picksBlind && config.ClashFeedback == FeedbackAlways
	r.departuresMatter = r.exclusive || r.picksEarly || r.byFrame || learns
	return r
}

package sim

import (
	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/radio/trace"
)

// The limits of a setting.
const (
	maxPairs    = 100_000
	maxCount    = 1_000_000 // of slots in a frame, and of frames
	maxSlots    = 1_000_000_000_000
	maxSegments = 1000
)

// MaxRuns is the most runs that a setting can have.
const MaxRuns = 1_000_000

// params is the one table of parameters. Flags, scenario keys, --vary,
// validation and output columns all come from it.
var params = []Param{
	{
		Name: "pairs", Symbol: "N", Default: "1", Help: "secondary user (SU) pairs",
		field: whole(func(s *Setting) *int { return &s.Pairs }, 1, maxPairs),
	},
	channelsParam, arrivalParam, lengthParam,
	{
		Name: "su-arrival", Symbol: "s", Default: "1",
		Help:  "probability that a pair without a packet gets one in a slot",
		field: probability(func(s *Setting) *float64 { return &s.SUArrival }),
	},
	{
		Name: "frame-slots", Symbol: "c", Default: "10", Help: "slots in a frame",
		field: whole(func(s *Setting) *int { return &s.FrameSlots }, 1, maxCount),
	},
	{
		Name: "frames", Symbol: "h", Default: "1", Help: "frames in a packet",
		field: whole(func(s *Setting) *int { return &s.Frames }, 1, maxCount),
	},
	{
		Name: "sensing-delay", Symbol: "Ts", Help: "collided slots before a pair notices; by default the whole frame",
		field: whole(func(s *Setting) *int { return &s.SensingDelay }, 1, maxCount).
			described("a whole number from 1 to frame-slots"),
	},
	{Name: "scheme", Default: "random", Help: "how pairs pick a channel", field: schemeField()},
	{
		Name: "occupancy", Default: "shared", Help: "whether a channel that carries SU data stays available",
		field: choice(func(s *Setting) *mac.Occupancy { return &s.Occupancy }, mac.Shared, mac.Exclusive),
	},
	{
		Name: "rendezvous", Default: "ideal",
		Help: "when an RTS/CTS exchange works: always, on an available hop channel, or only alone there; " +
			"with none, a pair sends in the slot of its pick",
		field: choice(func(s *Setting) *mac.Rendezvous { return &s.Rendezvous },
			mac.Ideal, mac.Hop, mac.Contend, mac.NoRendezvous),
	},
	{
		Name: "rts-prob", Default: "1", Help: "probability that a backlogged pair sends its RTS in a slot",
		field: probability(func(s *Setting) *float64 { return &s.RTSProb }),
	},
	{
		Name: "slots", Default: "100000", Help: "measured slots in a run; with a trace, its length by default",
		field: whole(func(s *Setting) *int64 { return &s.Slots }, 1, maxSlots),
	},
	{
		Name: "warmup", Default: "1000", Help: "slots before the measured ones; with over-time, 0 by default",
		field: whole(func(s *Setting) *int64 { return &s.Warmup }, 0, maxSlots),
	},
	{
		Name: "runs", Default: "20", Help: "independent runs",
		field: whole(func(s *Setting) *int { return &s.Runs }, 1, MaxRuns),
	},
	{
		Name: "seed", Default: "1", Help: "seed of all random streams",
		field: whole(func(s *Setting) *uint64 { return &s.Seed }, 0, 1<<64-1),
	},
	lawParam, shapeParam,
	{
		Name: "band", Help: "a group of channels with its own PU traffic; repeat it for each group",
		field: bandsField(),
	},
	{
		Name: "false-alarm", Default: "0", Help: "probability that a free channel is sensed busy",
		field: probability(func(s *Setting) *float64 { return &s.FalseAlarm }),
	},
	{
		Name: "missed-detection", Default: "0", Help: "probability that a busy channel is sensed free",
		field: probability(func(s *Setting) *float64 { return &s.MissedDetection }),
	},
	{Name: "trace", Help: "a recording to replay in place of the PU model", field: fileField()},
	{
		Name: "trace-start", Help: "the recording's slot at which every run starts; by default each run draws its own",
		field: traceStartField(), applies: (*Setting).replays,
	},
	{
		Name: "trace-busy", Default: "1", Help: "the value that means busy in a 0/1 matrix",
		field: traceBusyField(), applies: (*Setting).replays,
	},
	{
		Name: "threshold", Help: "power above which a recorded channel is busy; by default the median plus 6 dB",
		field: thresholdField(), applies: (*Setting).replays,
	},
	{
		Name:  "channel-width",
		Help:  "width into which a recording's frequency bins are joined; by default a bin is a channel",
		field: channelWidthField(), applies: (*Setting).replays,
	},
	{
		Name: "freq-range", Help: "the frequencies of a recording to keep",
		field: freqRangeField(), applies: (*Setting).replays,
	},
	{
		Name: "trace-layout", Default: "auto", Help: "what a row of the recording is: a slot, a channel or one reading",
		field: choice(func(s *Setting) *trace.Layout { return &s.Trace.Options.Layout },
			trace.Auto, trace.SlotRows, trace.ChannelRows, trace.ReadingRows),
		applies: (*Setting).replays,
	},
	{
		Name: "sensing", Default: "all", Help: "whether a pair senses all channels, or only the one that it picks",
		field: choice(func(s *Setting) *mac.Sensing { return &s.Senses }, mac.SenseAll, mac.SensePicked),
	},
	{
		Name: "over-time", Default: "1", Help: "segments of the measured slots, each with estimates of its own",
		field: whole(func(s *Setting) *int { return &s.OverTime }, 1, maxSegments),
	},
}

// The parameters that a band can set for itself.
var (
	channelsParam = Param{
		Name: "channels", Symbol: "M", Default: "10", Help: "licensed channels",
		field: whole(func(s *Setting) *int { return &s.Channels }, 1, radio.MaxChannels),
	}
	arrivalParam = Param{
		Name: "pu-arrival", Symbol: "p", Default: "0.05",
		Help:    "probability that a primary user (PU) packet arrives on a free channel in a slot",
		field:   probability(func(s *Setting) *float64 { return &s.PUArrival }),
		applies: usedByBands(func(s *Setting, b radio.Band) bool { return b.Arrival == s.PUArrival }),
	}
	lengthParam = Param{
		Name: "pu-length", Symbol: "L̄", Default: "10", Help: "mean PU packet length in slots",
		field:   number(func(s *Setting) *float64 { return &s.PULength }, 1, 1e15),
		applies: usedByBands(func(s *Setting, b radio.Band) bool { return b.Length == s.PULength }),
	}
	lawParam = Param{
		Name: "pu-law", Default: "geometric", Help: "distribution of the PUs' ON and OFF periods",
		field: choice(func(s *Setting) *radio.Law { return &s.PULaw },
			radio.Geometric, radio.Fixed, radio.Uniform, radio.Pareto),
		applies: usedByBands(func(s *Setting, b radio.Band) bool { return b.Law == s.PULaw }),
	}
	shapeParam = Param{
		Name: "pu-shape", Default: "2.5", Help: "shape of the pareto law; the lower, the heavier its tail",
		field:   number(func(s *Setting) *float64 { return &s.PUShape }, 1.001, 1000),
		applies: usedByBands(func(s *Setting, b radio.Band) bool { return b.Shape == s.PUShape }),
	}
)

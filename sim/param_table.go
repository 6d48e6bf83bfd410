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
	maxFitSlots = 100_000_000
	maxBuffered = 10_000_000 // packets, over all pairs
)

// MaxRuns is the most runs that a setting can have.
const MaxRuns = 1_000_000

// params is the one table of parameters. Flags, scenario keys, --vary, validation,
// output columns, captions, stored keys and the property tests all come from it.
var params = []Param{
	{
		Name: "pairs", Symbol: "N", Default: "1", Help: "secondary user (SU) pairs",
		Heading: "Number of SU pairs",
		Group:   Traffic, supportedBy: analyticModel | shortcut,
		draws: []string{"3", "1", "2", "5", "12", "70"},
		field: whole(func(s *Setting) *int { return &s.Pairs }, 1, maxPairs),
	},
	channelsParam, arrivalParam, lengthParam,
	suArrivalParam,
	{
		Name: "frame-slots", Symbol: "c", Default: "10", Help: "slots in a frame",
		Heading: "Frame length (slots)",
		Group:   Traffic, supportedBy: analyticModel | shortcut,
		draws: []string{"3", "1", "2", "10", "56", "57", "64", "65", "200"},
		field: whole(func(s *Setting) *int { return &s.FrameSlots }, 1, maxCount),
	},
	framesParam,
	{
		Name: "sensing-delay", Symbol: "Ts", Help: "collided slots before a pair notices; by default the whole frame",
		Heading: "Sensing delay (slots)",
		Group:   Traffic, supportedBy: analyticModel | shortcut,
		draws: []string{"", "1", "2", "7", "55", "64", "130"},
		field: whole(func(s *Setting) *int { return &s.SensingDelay }, 1, maxCount).
			described("a whole number from 1 to frame-slots"),
	},
	{
		Name: "scheme", Default: "random", Help: "how pairs pick a channel",
		Group: Traffic, supportedBy: analyticModel | shortcut,
		draws: schemeDraws(), identity: func(s *Setting) string { return s.Scheme.Name + s.Scheme.Tuning },
		field: schemeField(),
	},
	{
		Name: "occupancy", Default: "shared", Help: "whether a channel that carries SU data stays available",
		Group: Assumptions, supportedBy: analyticModel | shortcut,
		draws: []string{"shared", "exclusive"},
		field: choice(func(s *Setting) *mac.Occupancy { return &s.Occupancy }, mac.Shared, mac.Exclusive),
	},
	{
		Name: "rendezvous", Default: "ideal",
		Help: "when an RTS/CTS exchange works: always, on an available hop channel, or only alone there; " +
			"with none, a pair sends in the slot of its pick",
		Group: Assumptions, supportedBy: analyticModel | shortcut,
		draws: []string{"ideal", "none", "hop", "contend"},
		field: choice(func(s *Setting) *mac.Rendezvous { return &s.Rendezvous },
			mac.Ideal, mac.Hop, mac.Contend, mac.NoRendezvous),
	},
	{
		Name: "rts-prob", Default: "1", Help: "probability that a backlogged pair sends its RTS in a slot",
		Heading: "RTS probability",
		Group:   Assumptions, supportedBy: analyticModel | shortcut,
		draws: []string{"1", "0.5", "0.05"},
		field: probability(func(s *Setting) *float64 { return &s.RTSProb }),
	},
	{
		Name: "slots", Default: "100000",
		Help:  "measured slots in a run; with a trace, the command's default is its length (in Go, set Slots to 0)",
		Group: Sampling, supportedBy: analyticModel | shortcut,
		draws: []string{"500", "1", "2", "64", "4200"},
		field: whole(func(s *Setting) *int64 { return &s.Slots }, 1, maxSlots),
	},
	{
		Name: "warmup", Default: "1000",
		Help:  "slots before the measured ones; with over-time or trace-split, the command's default is 0 (in Go, set Warmup to 0)",
		Group: Sampling, supportedBy: analyticModel | shortcut,
		draws: []string{"0", "1", "13", "64", "200"},
		field: whole(func(s *Setting) *int64 { return &s.Warmup }, 0, maxSlots),
	},
	{
		Name: "runs", Default: "20",
		Help:  "independent runs; with trace-split, the command's default is one for each part (in Go, set Runs to 0)",
		Group: Sampling, supportedBy: analyticModel | shortcut, identity: decidesNothing,
		draws: []string{"1", "20"},
		field: whole(func(s *Setting) *int { return &s.Runs }, 1, MaxRuns),
	},
	{
		Name: "seed", Default: "1", Help: "seed of all random streams",
		Group: Sampling, supportedBy: analyticModel | shortcut,
		draws: []string{"1", "0", "2", "3", "5", "8", "13", "18446744073709551615"},
		field: whole(func(s *Setting) *uint64 { return &s.Seed }, 0, 1<<64-1),
	},
	lawParam, shapeParam,
	{
		Name: "band", Help: "some channels with their own PU traffic; repeat it for each band",
		Group: PUModel, supportedBy: analyticModel | shortcut,
		draws: []string{
			"", "", "", "", "pu-arrival=0.02/0.3/0.1,pu-release=0.5/0.2/1", "channels=2,frame-success=0;channels=3",
		},
		field: bandsField(), Repeated: true,
	},
	{
		Name: "false-alarm", Default: "0", Help: "probability that a free channel is sensed busy",
		Heading: "False alarm probability",
		Group:   Impairments, Optional: true, AlwaysSaved: true, supportedBy: analyticModel | shortcut,
		draws: []string{"0", "0.2"},
		field: probability(func(s *Setting) *float64 { return &s.FalseAlarm }),
	},
	{
		Name: "missed-detection", Default: "0", Help: "probability that a busy channel is sensed free",
		Heading: "Missed detection probability",
		Group:   Impairments, Optional: true, AlwaysSaved: true, supportedBy: analyticModel | shortcut,
		draws: []string{"0", "0.2"},
		field: probability(func(s *Setting) *float64 { return &s.MissedDetection }),
	},
	{
		Name: "trace", Help: "a recording to replay in place of the PU model, or a Python file that makes one for each run",
		Group: Replay, supportedBy: analyticModel | shortcut, identity: recordedContent,
		draws: []string{"", "", "", "", "", "", "", "recording"},
		field: fileField(),
	},
	{
		Name: "trace-start", Help: "the recording's slot at which every run starts; by default each run draws its own",
		Group: Replay, supportedBy: analyticModel | shortcut,
		draws: []string{"", "0", "17"},
		field: traceStartField(), applies: (*Setting).replays,
	},
	{
		Name: "trace-busy", Default: "1", Help: "the value that means busy in a 0/1 matrix",
		Group: Reading, Optional: true, AlwaysSaved: true, supportedBy: analyticModel | shortcut,
		field: traceBusyField(), applies: (*Setting).replays,
	},
	{
		Name: "threshold", Help: "power above which a recorded channel is busy; by default the median plus 6 dB",
		Heading: "Threshold (dB)",
		Group:   Reading, supportedBy: analyticModel | shortcut,
		field: thresholdField(), applies: (*Setting).replays,
	},
	{
		Name:  "channel-width",
		Help:  "width into which a recording's frequency bins are joined; by default a bin is a channel",
		Group: Reading, supportedBy: analyticModel | shortcut,
		field: channelWidthField(), applies: (*Setting).replays,
	},
	{
		Name: "freq-range", Help: "the frequencies of a recording to keep",
		Group: Reading, supportedBy: analyticModel | shortcut,
		field: freqRangeField(), applies: (*Setting).replays,
	},
	{
		Name: "trace-layout", Default: "auto", Help: "what a row of the recording is: a slot, a channel or one reading",
		Group: Reading, Optional: true, supportedBy: analyticModel | shortcut, identity: decidesNothing,
		field: choice(func(s *Setting) *trace.Layout { return &s.Trace.Options.Layout },
			trace.Auto, trace.SlotRows, trace.ChannelRows, trace.ReadingRows),
		applies: (*Setting).replays,
	},
	{
		Name: "sensing", Default: "all", Help: "whether a pair senses all channels, or only the one that it picks",
		Group: Assumptions, Optional: true, supportedBy: analyticModel | shortcut,
		draws: []string{"all", "picked"},
		field: choice(func(s *Setting) *mac.Sensing { return &s.Senses }, mac.SenseAll, mac.SensePicked),
	},
	{
		Name: "over-time", Default: "1", Help: "segments of the measured slots, each with estimates of its own",
		Group: Sampling, Optional: true, supportedBy: analyticModel | shortcut,
		draws: []string{"1", "1", "2", "7", "64"},
		field: whole(func(s *Setting) *int { return &s.OverTime }, 1, maxSegments),
	},
	{
		Name: "switch-slots", Default: "0", Help: "slots that a pair waits after winning another channel than it last won",
		Heading: "Switching time (slots)",
		Group:   Traffic, Optional: true, draws: []string{"", "", "", "", "1", "3", "1500"},
		field: whole(func(s *Setting) *int { return &s.SwitchSlots }, 0, maxCount),
	},
	{
		Name: "buffer", Default: "1", Help: "packets that a pair can hold, the one that it is sending included",
		Heading: "Buffer (packets)",
		Group:   Traffic, Optional: true, draws: []string{"", "", "", "", "2", "5", "300"},
		field: whole(func(s *Setting) *int { return &s.Buffer }, 1, maxBuffered),
	},
	releaseParam, successParam,
	{
		Name: "links", Help: "frame-success for each pair and channel; pairs and channels follow from it",
		Group: Impairments, draws: []string{"", "", "", "", "", "", "1/0/1", "0.9/0.5/0.1;0.4/0.8/0.3"},
		field: linksField(),
	},
	{
		Name: "clash-feedback", Default: "free",
		Help:  "whether a pair hears of a clash only on a free channel, or also when its pick is blocked",
		Group: Assumptions, Optional: true, supportedBy: analyticModel, draws: []string{"", "", "always"},
		field: choice(func(s *Setting) *mac.ClashFeedback { return &s.ClashFeedback },
			mac.FeedbackIfFree, mac.FeedbackAlways),
	},
	{
		Name: "shuffle-channels", Default: "false", Help: "renumber the channels at random in each run",
		Group: Impairments, Optional: true, supportedBy: analyticModel | shortcut, draws: []string{"", "", "true"},
		field: truth(func(s *Setting) *bool { return &s.ShuffleChannels }),
	},
	{
		Name: "trace-columns", Help: "the columns of the recording to keep, in that order",
		Group: Reading, supportedBy: analyticModel | shortcut, identity: decidesNothing,
		field: columnsField(), applies: (*Setting).replays,
	},
	{
		Name: "trace-fit", Default: "0",
		Help:  "slots at the start of the recording that serve only to fit what schemes are told, and are never replayed",
		Group: Replay, Optional: true, supportedBy: analyticModel | shortcut, draws: []string{"", "", "17"},
		field:   whole(func(s *Setting) *int { return &s.Trace.Options.FitSlots }, 0, maxFitSlots),
		applies: (*Setting).replays,
	},
	{
		Name: "frames-law", Default: "fixed", Help: "whether every packet has the same frames, or a random number with that mean",
		Group: Traffic, Optional: true, draws: []string{"", "", "", "geometric"},
		field: choice(func(s *Setting) *radio.Law { return &s.FramesLaw }, radio.Fixed, radio.Geometric),
	},
	{
		Name: "max-wait", Help: "slots in which a backlogged pair must win a channel, or give its packet up; by default no limit",
		Heading: "Longest wait (slots)",
		Group:   Traffic, draws: []string{"", "", "", "", "1", "3", "70"},
		field: orUnset(maxWaitOf, whole(maxWaitOf, 1, maxSlots)),
	},
	queueParam, busyLawParam,
	{
		Name:  "trace-split",
		Help:  "equal parts into which the replayed slots are cut; each run replays its own part once",
		Group: Replay, supportedBy: analyticModel | shortcut, draws: []string{"", "", "6"},
		field: orUnset(splitOf, whole(splitOf, 1, MaxRuns)), applies: (*Setting).replays,
	},
	{
		Name: "group", Help: "some of the pairs, with their own metrics and perhaps their own scheme and load; repeat it for each group",
		Group: Traffic, supportedBy: analyticModel | shortcut, // BeyondTheModel names the keys that the model lacks
		draws: []string{
			"", "", "", "", "name=a,pairs=1", "name=a,pairs=1,scheme=random", "name=a,pairs=0,scheme=stay;name=b,su-arrival=0.3,frames=2",
		},
		field: groupsField(), Repeated: true,
	},
}

func splitOf(s *Setting) *int         { return &s.Trace.Split }
func maxWaitOf(s *Setting) *int64     { return &s.MaxWait }
func releaseOf(s *Setting) *float64   { return &s.PURelease }
func busyLawOf(s *Setting) *radio.Law { return &s.PUBusyLaw }

var laws = []radio.Law{radio.Geometric, radio.Fixed, radio.Uniform, radio.Pareto}

// The parameters of the load, which a group can set for itself.
var (
	suArrivalParam = Param{
		Name: "su-arrival", Symbol: "s", Default: "1",
		Help:    "probability that a packet arrives at a pair in a slot",
		Heading: "SU arrival probability",
		Group:   Traffic, supportedBy: analyticModel | shortcut,
		draws: []string{"0.95", "0.7", "0", "0.998", "0.3", "1"},
		field: probability(func(s *Setting) *float64 { return &s.SUArrival }),
	}
	framesParam = Param{
		Name: "frames", Symbol: "h", Default: "1", Help: "frames in a packet",
		Heading: "Frames per packet",
		Group:   Traffic, supportedBy: analyticModel | shortcut,
		draws: []string{"1", "1", "2", "3"},
		field: whole(func(s *Setting) *int { return &s.Frames }, 1, maxCount),
	}
)

// The parameters that a band can set for itself.
var (
	channelsParam = Param{
		Name: "channels", Symbol: "M", Default: "10", Help: "licensed channels",
		Heading: "Number of channels",
		Group:   PUModel, supportedBy: analyticModel | shortcut,
		draws: []string{"3", "1", "2", "7", "16", "17", "33", "64", "65", "130"},
		field: whole(func(s *Setting) *int { return &s.Channels }, 1, radio.MaxChannels),
	}
	arrivalParam = Param{
		Name: "pu-arrival", Symbol: "p", Default: "0.05",
		Help:    "probability that a primary user (PU) packet arrives on a free channel in a slot",
		Heading: "PU arrival probability",
		Group:   PUModel, supportedBy: analyticModel | shortcut,
		draws:   []string{"0.05", "0.3", "1", "0.002", "0.7", "0"},
		field:   probability(func(s *Setting) *float64 { return &s.PUArrival }),
		applies: usedByBands(func(s *Setting, b band) bool { return b.Arrival == s.PUArrival }),
	}
	lengthParam = Param{
		Name: "pu-length", Symbol: "L̄", Default: "10", Help: "mean PU packet length in slots",
		Heading: "Mean PU packet length (slots)",
		Group:   PUModel, supportedBy: analyticModel | shortcut,
		draws:   []string{"4", "1", "1.5", "90"},
		field:   number(func(s *Setting) *float64 { return &s.PULength }, 1, 1e15),
		applies: usedByBands(func(s *Setting, b band) bool { return b.release == 0 && b.Length == s.PULength }),
	}
	releaseParam = Param{
		Name: "pu-release", Help: "probability that a free slot follows a busy one; it takes the place of pu-length",
		Heading: "PU release probability",
		Group:   PUModel, supportedBy: analyticModel | shortcut, draws: []string{"", "", "", "0.1", "1"},
		field:   orUnset(releaseOf, probability(releaseOf).described("a number above 0 and up to 1")),
		applies: usedByBands(func(s *Setting, b band) bool { return b.release == s.PURelease }),
	}
	successParam = Param{
		Name: "frame-success", Default: "1", Help: "probability that a frame which no PU hit is received",
		Heading: "Frame success probability",
		Group:   Impairments, Optional: true, draws: []string{"", "", "", "", "", "0.7", "0"},
		field: successField(), isOn: (*Setting).bandsLoseFrames,
	}
	lawParam = Param{
		Name: "pu-law", Default: "geometric", Help: "distribution of the PUs' ON and OFF periods",
		Group: PUModel, Optional: true, AlwaysSaved: true, supportedBy: analyticModel | shortcut,
		draws:   []string{"geometric", "fixed", "uniform", "pareto"},
		field:   choice(func(s *Setting) *radio.Law { return &s.PULaw }, laws...),
		applies: usedByBands(func(s *Setting, b band) bool { return b.Law == s.PULaw }),
	}
	busyLawParam = Param{
		Name: "pu-busy-law", Help: "distribution of the ON periods alone; by default that of pu-law",
		Group: PUModel, supportedBy: analyticModel | shortcut, draws: []string{"", "", "", "fixed", "geometric"},
		field:   orUnset(busyLawOf, choice(busyLawOf, laws...)),
		applies: usedByBands(func(s *Setting, b band) bool { return b.busyLaw == s.PUBusyLaw }),
	}
	queueParam = Param{
		Name: "pu-queue", Default: "false", Help: "let PU packets arrive in every slot, and queue while the channel is busy",
		Group: PUModel, Optional: true, supportedBy: analyticModel | shortcut, draws: []string{"", "", "", "true"},
		field:   truth(func(s *Setting) *bool { return &s.PUQueue }),
		applies: usedByBands(func(s *Setting, b band) bool { return *b.queue == s.PUQueue }),
	}
	shapeParam = Param{
		Name: "pu-shape", Default: "2.5", Help: "shape of the pareto law; the lower, the heavier its tail",
		Group: PUModel, Optional: true, AlwaysSaved: true, supportedBy: analyticModel | shortcut,
		draws:   []string{"2.5", "1.2"},
		field:   number(func(s *Setting) *float64 { return &s.PUShape }, 1.001, 1000),
		applies: usedByBands(func(s *Setting, b band) bool { return b.Shape == s.PUShape }),
	}
)

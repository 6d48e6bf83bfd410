package sim

import (
	"context"
	"reflect"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/stats"
)

// Counts are the totals of one run's measured slots.
type Counts struct {
	mac.Counts
	PUBusy     int64 // channel-slots that a PU holds
	Interfered int64 // those of them that carry SU data

	// These are Transmitting and Frames in the first half of the measured slots, and have nothing to do with EarlyHandoffs.
	EarlyTransmitting, EarlyFrames int64
}

// since returns what was added to the counts after they stood at before. It goes
// through the fields by reflection, so that it cannot miss a new one.
func (c *Counts) since(before *Counts) (added Counts) {
	now, then, difference := reflect.ValueOf(c).Elem(), reflect.ValueOf(before).Elem(), reflect.ValueOf(&added).Elem()
	for _, field := range countFields {
		if at := field.Index; !field.Anonymous {
			difference.FieldByIndex(at).SetInt(now.FieldByIndex(at).Int() - then.FieldByIndex(at).Int())
		}
	}
	added.EarlyTransmitting = 0
	added.EarlyFrames = 0
	return added
}

var countFields = reflect.VisibleFields(reflect.TypeFor[Counts]())

// Unknown stands for a count that a run lacks, because it was stored before there was such a count.
const Unknown = -1

// A Result is what one run measured.
type Result struct {
	Counts
	FrameSquares  float64 // the square of each pair's delivered frames, summed
	HandoffDelays stats.Histogram
	PacketDelays  stats.Histogram
	// Unfinished is the number of measured pair-slots spent on packets that were neither completed
	// nor given up when the run ended. A packet counts from when it reaches the head of its queue.
	Unfinished int64
	// Segments has the counts of each segment if the setting's OverTime is above 1.
	// They add up to the run's, except that they have none for its first half.
	Segments []Counts
	// Own has the numbers of a studied scheme that is a [mac.Reporter].
	Own map[string]float64
	// Groups has a result for each of the setting's AllGroups, if it has Groups. Their counts add up to the
	// network's, except that they have no PUBusy, Interfered or Own.
	Groups []Result
}

// A Simulator makes the runs of one setting. It is safe for concurrent use.
type Simulator struct {
	// Progress, if set, is told now and then what share of the run is done.
	Progress func(share float64)

	setting      Setting
	config       mac.Config   // its Links also hold the frame-success of the setting and its bands
	source       radio.Source // nil if the runs replay a recording
	studiedPairs []int        // as the config's StudiedPairs returns them
	mayShortcut  bool
}

// New returns a simulator, or says what is wrong with the setting.
func New(setting Setting) (*Simulator, error) {
	setting, err := setting.Resolve()
	if err != nil {
		return nil, err
	}
	s := &Simulator{setting: setting, config: setting.Config, source: setting.source()}
	s.config.Links = setting.links()
	s.studiedPairs = setting.StudiedPairs()
	s.mayShortcut = len(setting.unsupportedBy(shortcut)) == 0
	return s, nil
}

// Run simulates the run of that number, from 0. Its PU activity depends on the
// seed, the number and the PU parameters alone. Under Trace.Split,
// there are only as many runs as parts.
func (s *Simulator) Run(ctx context.Context, run int) (Result, error) {
	if err := s.setting.checkRun(run); err != nil {
		return Result{}, err
	}
	c, err := s.start(ctx, run)
	if err != nil {
		return Result{}, err
	}
	defer c.release()
	return c.measure(ctx)
}

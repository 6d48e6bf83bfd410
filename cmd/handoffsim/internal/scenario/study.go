package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"handoffsim/experiments"
	"handoffsim/sim"
)

var (
	modelParams     = []string{"channels", "pu-arrival", "pu-length", "pu-law", "pu-shape", "band"}
	recordingParams = []string{"trace-start", "trace-busy", "threshold", "channel-width", "freq-range", "trace-layout"}
)

// Study returns the job as a study, or says which of its parts do not go together.
func (j *Job) Study(find Finder) (experiments.Study, error) {
	study := experiments.Study{
		Setting:   j.Setting,
		Vary:      j.Vary,
		Precision: experiments.Precision{Share: j.Precision, Metrics: j.Metrics, MaxRuns: j.MaxRuns},
	}
	study.Setting.Warmup = j.warmup()
	if j.mentions("trace") && !j.given["slots"] {
		study.Setting.Slots = 0
	}
	if err := j.check(); err != nil {
		return study, err
	}
	err := j.addSchemes(&study, find)
	return study, err
}

func (j *Job) check() error {
	ofModel := slices.IndexFunc(modelParams, j.mentions)
	ofRecording := slices.IndexFunc(recordingParams, j.mentions)
	channels, channelsMatter := j.countsChannels()
	switch replays := j.mentions("trace"); {
	case j.Varies("over-time") && !j.mentions("warmup"):
		return errors.New("vary: the default of warmup depends on over-time; give warmup too")
	case j.MaxRuns != 0 && j.Precision == 0:
		return errors.New("max-runs has no effect without precision; to fix the number of runs, use runs")
	case !replays && ofRecording >= 0:
		return fmt.Errorf("%s needs a recording: give trace too", recordingParams[ofRecording])
	case replays && ofModel >= 0:
		return fmt.Errorf("%s cannot be given beside trace: the recording decides the channels and their PU activity",
			modelParams[ofModel])
	case !channelsMatter && j.given["channels"] && channels != j.Setting.Channels:
		return fmt.Errorf("channels is %d, but the bands have %d together: leave channels out",
			j.Setting.Channels, channels)
	}
	return nil
}

// warmup is 0 by default over time, since learning happens early.
func (j *Job) warmup() int64 {
	if j.Setting.OverTime > 1 && !j.given["warmup"] {
		return 0
	}
	return j.Setting.Warmup
}

// countsChannels returns the channels of all bands, and whether the channels
// parameter matters: it does not if every band has its own count.
func (j *Job) countsChannels() (total int, matters bool) {
	matters = len(j.Setting.Bands) == 0
	for _, band := range j.Setting.Bands {
		total += cmp.Or(band.Channels, j.Setting.Channels)
		matters = matters || band.Channels == 0
	}
	return total, matters
}

// Overridden returns the PU parameters that were given but that every band sets for itself.
func (j *Job) Overridden() (names []string) {
	if len(j.Setting.Bands) == 0 {
		return nil
	}
	for _, p := range sim.Params() {
		if j.given[p.Name] && slices.Contains(modelParams, p.Name) && p.Get(&j.Setting) == "" {
			names = append(names, p.Name)
		}
	}
	return names
}

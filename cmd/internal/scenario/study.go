package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/sim"
)

// firstMentioned returns a parameter of the groups that the user gave or varied, or "".
func (j *Job) firstMentioned(groups ...sim.Group) string {
	for _, p := range sim.Params() {
		if slices.Contains(groups, p.Group) && j.Mentions(p.Name) {
			return p.Name
		}
	}
	return ""
}

// Study returns the job as a study, or says which of its parts do not go together.
// The job is complete by then, so Study also calls [Job.FitLabels].
func (j *Job) Study(find Finder) (experiments.Study, error) {
	j.FitLabels()
	study := experiments.Study{
		Setting:   j.settingWithDefaults(),
		Vary:      j.Vary,
		Precision: experiments.Precision{Share: j.Precision, Metrics: j.Metrics, MaxRuns: j.MaxRuns},
	}
	var err error
	if len(j.Cases) > 0 {
		err = j.addCases(&study)
	} else {
		err = j.check()
	}
	if err != nil {
		return study, err
	}
	err = j.addSchemes(&study, find)
	return study, err
}

// settingWithDefaults returns the job's setting with the defaults that follow from other parameters.
func (j *Job) settingWithDefaults() sim.Setting {
	setting := j.Setting
	setting.Warmup = j.warmup()
	if j.sumsGroups() {
		setting.Pairs = 0
	}
	if j.Mentions("trace") && !j.given["slots"] {
		setting.Slots = 0
	}
	if j.Mentions("trace-split") && !j.given["runs"] {
		setting.Runs = 0
	}
	return setting
}

// sumsGroups reports whether the number of pairs is left to follow from the groups.
func (j *Job) sumsGroups() bool { return j.Mentions("group") && !j.Mentions("pairs") }

func (j *Job) check() error {
	ofModel := j.firstMentioned(sim.PUModel)
	ofRecording := j.firstMentioned(sim.Replay, sim.Reading)
	channels, channelsMatter := j.countsChannels()
	switch replays := j.Mentions("trace"); {
	case j.Varies("over-time") && !j.Mentions("warmup") && !j.Mentions("trace-split"):
		return errors.New("vary: the default of warmup depends on over-time; give warmup too")
	case j.MaxRuns != 0 && j.Precision == 0:
		return errors.New("max-runs has no effect without precision; to fix the number of runs, use runs")
	case !replays && ofRecording != "":
		return fmt.Errorf("%s needs a recording: give trace too", ofRecording)
	case replays && ofModel != "":
		return fmt.Errorf("%s cannot be given beside trace: the recording decides the channels and their PU activity",
			ofModel)
	case !channelsMatter && j.given["channels"] && channels != j.Setting.Channels:
		return fmt.Errorf("channels is %d, but the bands have %d together: leave channels out",
			j.Setting.Channels, channels)
	case j.Mentions("pu-release") && j.Mentions("pu-length"):
		return errors.New("pu-release takes the place of pu-length: give only one")
	}
	return j.checkLinks()
}

func (j *Job) checkLinks() error {
	switch s := &j.Setting; {
	case len(s.Links) == 0:
	case j.given["pairs"] && s.Pairs != len(s.Links):
		return fmt.Errorf("pairs is %d, but links has rows for %d: leave pairs out", s.Pairs, len(s.Links))
	case j.given["channels"] && len(s.Bands) == 0 && s.Channels != len(s.Links[0]):
		return fmt.Errorf("channels is %d, but a row of links has %d values: leave channels out",
			s.Channels, len(s.Links[0]))
	}
	return nil
}

// warmup returns the job's warm-up. By default there is none with over-time, since learning
// happens early, and none with trace-split, since it would use up slots of each part.
func (j *Job) warmup() int64 {
	if (j.Setting.OverTime > 1 || j.Mentions("trace-split")) && !j.given["warmup"] {
		return 0
	}
	return j.Setting.Warmup
}

// countsChannels returns the number of channels in all bands, and whether the parameter
// channels has any effect. It has none if every band has its own count.
func (j *Job) countsChannels() (total int, matters bool) {
	matters = len(j.Setting.Bands) == 0
	for _, band := range j.Setting.Bands {
		total += cmp.Or(band.Channels, j.Setting.Channels)
		matters = matters || band.Channels == 0
	}
	return total, matters
}

// FirstSampling returns a setting with the seed, slots and warm-up of the job's first point.
func (j *Job) FirstSampling() sim.Setting {
	setting := j.Setting
	setting.Warmup = j.warmup()
	for _, axis := range j.Vary {
		if p, _ := sim.LookupParam(axis.Param); p.Group == sim.Sampling {
			_ = p.Set(&setting, axis.Values[0]) // the plan refuses a bad value
		}
	}
	return setting
}

// LeaveToAgents takes the schemes and the warm-up out of a scenario that an environment plays, and returns any warnings.
func (j *Job) LeaveToAgents() (warnings []string) {
	if j.given["warmup"] && j.Setting.Warmup != 0 {
		warnings = append(warnings, "the scenario's warmup has no effect: an episode is a whole run")
	}
	j.Scheme = New().Scheme
	j.Schemes = nil
	j.Labels = nil
	j.Vary = slices.DeleteFunc(j.Vary, func(axis experiments.Axis) bool {
		return axis.Param == "scheme" || strings.HasPrefix(axis.Param, sim.OptionPrefix)
	})
	delete(j.given, "scheme")
	delete(j.given, "warmup")
	return append(warnings, j.Warnings...)
}

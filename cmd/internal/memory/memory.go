// Package memory refuses work that would not fit, before any of it is done. Its figures are
// measured peaks, which include what the garbage collector has not yet freed.
package memory

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strconv"

	"handoffsim/experiments"
	"handoffsim/radio"
	"handoffsim/sim"
)

// variable names the environment variable that sets another limit, in gigabytes.
const variable = "HANDOFFSIM_MEMORY"

// The default limits, in gigabytes.
const (
	studyLimit    = 8
	episodesLimit = 2
)

func check(what string, bytes, limit float64, advice string) error {
	if text := os.Getenv(variable); text != "" {
		var err error
		limit, err = strconv.ParseFloat(text, 64)
		if err != nil || !(limit > 0) {
			return fmt.Errorf("%s: %.60q is not allowed; use a number of gigabytes", variable, text)
		}
	}
	if bytes <= limit*1e9 {
		return nil
	}
	return fmt.Errorf("%s would take about %.1f GB of memory, over the limit of %v GB; %s, or set %s to more gigabytes",
		what, bytes/1e9, limit, advice, variable)
}

// CheckStudy refuses a plan whose results, or whose runs under way, are too large.
func CheckStudy(plan *experiments.Plan) error {
	const ofPoint, ofRun, ofPointSegment, ofRunSegment = 3000, 2200, 5000, 400
	workers := float64(cmp.Or(plan.Workers, runtime.GOMAXPROCS(0)))
	var points, runs, largestRuns, largestWindow float64
	for i := range plan.Settings {
		s := &plan.Settings[i]
		segments := float64(s.OverTime - 1)
		own := measured(s) * float64(s.Runs) * (ofRun + segments*ofRunSegment)
		points += measured(s) * (ofPoint + segments*ofPointSegment)
		runs += own
		largestRuns = max(largestRuns, own)
		largestWindow = max(largestWindow, ofWindow(s)*min(workers, float64(s.Runs)))
	}
	fewer := "--runs, points or --over-time segments"
	if measured(&plan.Settings[0]) > 1 {
		fewer = "groups, " + fewer
	}
	mayTune := len(plan.Settings[0].SchemeOptions) > 0 && len(plan.Settings) <= 1000 // a study that tunes keeps all its runs
	if !plan.PerRun && !mayTune {
		// A point's runs are then dropped when it is done, and each worker has two points open.
		runs = min(runs, largestRuns*2*workers*float64(max(len(plan.Schemes), 1)))
	}
	return cmp.Or(
		check("the results", points+runs, studyLimit, "use fewer "+fewer),
		check("the window of selfish", largestWindow, studyLimit, "use a shorter one, or window=0 for all picks"),
	)
}

// ofWindow returns the bytes of the picks that a run of selfish remembers.
func ofWindow(s *sim.Setting) float64 {
	const ofPick = 28
	var picks float64
	for _, g := range s.AllGroups() {
		if g.Scheme.Name == "" {
			g.Scheme = s.Scheme
		}
		picks += float64(g.Pairs) * min(float64(g.Scheme.Traits().Window), float64(s.Warmup+s.Slots))
	}
	return ofPick * picks
}

// measured returns how many sets of counts and estimates a setting has: the network's, and one for each group.
func measured(s *sim.Setting) float64 {
	if len(s.Groups) == 0 {
		return 1
	}
	return float64(1 + len(s.AllGroups()))
}

// CheckEpisodes refuses too many environments of a setting.
func CheckEpisodes(s *sim.Setting, count int) error {
	what := fmt.Sprintf("%d environments of %d pairs and %d channels", count, s.Pairs, s.Channels)
	return check(what, float64(count)*episodeBytes(s), episodesLimit, "use fewer")
}

// episodeBytes returns what a run takes that Python steps. It counts Python's arrays too.
func episodeBytes(s *sim.Setting) float64 {
	const ofEpisode, ofPair, ofBand, ofGroup, ofObserved, ofActivity = 22_000, 250, 3500, 10_000, 24, 470
	pairs, channels := float64(s.Pairs), float64(s.Channels)
	blockSlots := min(max(64*(1<<16)/channels, 2048), 4096, float64(s.Slots)) + 64
	ofChannel := ofActivity + 2*blockSlots/8
	if s.Sensing != (radio.Sensing{}) {
		ofChannel += 1.5*ofActivity + blockSlots/8
	}
	if s.Trace.Recording != nil && s.Trace.Recording.ForRun != nil {
		ofChannel += float64(s.RecordingSlots()) / 4
	}
	return ofEpisode + pairs*ofPair + float64(len(s.Bands))*ofBand + float64(len(s.Groups))*ofGroup + channels*(ofChannel+pairs*ofObserved)
}

package experiments

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"handoffsim/mac"
	"handoffsim/sim"
	"handoffsim/stats"
)

// The halves of the runs differ when the change is both this unlikely and this large.
const (
	driftChance = 0.001
	driftShare  = 0.05
)

// warn adds what the runs say against their own estimates.
func (p *Point) warn(s *series, wanted int, precision Precision) {
	add := func(warning string) {
		if warning != "" {
			p.Warnings = append(p.Warnings, warning)
		}
	}
	if p.Runs < wanted {
		add(fmt.Sprintf("only %d of %d runs are there", p.Runs, wanted))
	} else if shortfall := precision.shortfall(s); shortfall != "" {
		add(fmt.Sprintf("stopped at max-runs, %d: %s; try more --max-runs or --slots", p.Runs, shortfall))
	}
	if p.Runs == 0 {
		return
	}
	add(p.standstill(s))
	add(drift(s))
	if recording := p.Setting.Trace.Recording; recording != nil {
		p.Warnings = append(p.Warnings, recording.Warnings...)
		add(p.replayCaveat(int64(recording.Slots)))
	}
	if p.Setting.Scheme.Yardstick() {
		p.Notes = append(p.Notes, p.Setting.Scheme.Name+" reads the future: it is a yardstick, not a scheme that a radio could run")
	}
}

func (p *Point) standstill(runs *series) string {
	s := &p.Setting
	if slices.ContainsFunc(runs.runs, func(o observation) bool { return o.late.frames > 0 }) {
		return ""
	}
	deadlocked := ""
	if p.estimates[SUCollision].Mean > 0 {
		deadlocked = deadlock(s)
	}
	switch {
	case p.estimates[Goodput].Mean == 0:
		return "nothing gets through: " + p.whySilent(deadlocked)
	case deadlocked != "":
		return "nothing gets through in the second half of any run: " + deadlocked
	}
	return ""
}

// whySilent names the likeliest cause of no frame at all being delivered.
func (p *Point) whySilent(deadlocked string) string {
	switch s := &p.Setting; {
	case s.SUArrival < 1 && p.estimates[Idle].Mean == 1:
		return "no packets arrive; try a higher --su-arrival"
	case s.RTSProb == 0:
		return "no pair sends an RTS; try --rts-prob above 0"
	case p.estimates[PUOccupancy].Mean == 1:
		return "PUs hold every channel all the time; try a lower --pu-arrival or another spectrum"
	case s.FalseAlarm == 1:
		return "every free channel is sensed busy; try a lower --false-alarm"
	case deadlocked != "":
		return deadlocked
	case p.estimates[SUCollision].Mean > 0.99:
		return "so many pairs pick at once that all clash; try a lower --rts-prob, more --channels or --scheme sequence"
	case p.estimates[PUCollision].Mean > 0 && s.Slots > 10*int64(s.FrameSlots):
		return "a PU hits every frame; try fewer --frame-slots"
	}
	return "no frame ends within the measured slots; try more --slots"
}

// deadlock names the rule, if any, under which two waiting pairs block each other for good.
func deadlock(s *sim.Setting) string {
	switch {
	case s.Pairs == 1 || s.RTSProb < 1:
		return ""
	case s.Rendezvous == mac.Contend:
		return "waiting pairs send their RTSs together and clash forever; try --rts-prob below 1"
	case s.Scheme.Name == mac.Greedy.Name:
		return "greedy pairs all pick the same channel and clash forever; try --scheme sequence, or --rts-prob below 1"
	}
	return ""
}

// drift compares throughput in the two halves of the runs.
func drift(s *series) string {
	earlySlots, pairs := s.setting.Slots/2, int64(s.setting.Pairs)
	early := stats.Ratio(s.columns(func(o *observation) (float64, float64) { return per(o.early.transmitting, earlySlots*pairs) }))
	late := stats.Ratio(s.columns(func(o *observation) (float64, float64) {
		return per(o.late.transmitting, (s.setting.Slots-earlySlots)*pairs)
	}))
	before, after, change := early.Estimate().Mean, late.Estimate().Mean, late.Minus(early).Estimate()
	// Short runs move in whole frames, and a few of them can agree by accident.
	frame := float64(s.setting.FrameSlots) / float64(earlySlots*pairs)
	if math.IsNaN(change.StdErr) || !(math.Abs(change.Mean) > max(driftShare*max(before, after), frame)) {
		return ""
	}
	stdErr := max(change.StdErr, frame/float64(len(s.runs)))
	// Collapses at random times are too skewed for the t-test, but not for a test of ranks.
	byT := 2 * distuv.StudentsT{Sigma: 1, Nu: float64(len(s.runs) - 1)}.Survival(math.Abs(change.Mean)/stdErr)
	if min(byT, signedRankTest(s, earlySlots)) > driftChance {
		return ""
	}
	advice := "try a longer --warmup or more --slots"
	if s.setting.Trace.Recording != nil {
		advice = "the recording may change over time; look at it with trace inspect --plot"
	} else if after < before && s.setting.Pairs > 1 {
		advice = cmp.Or(deadlock(s.setting), "waiting pairs may pile up and jam each other; try a lower --rts-prob or --su-arrival, or a longer --warmup")
	}
	return fmt.Sprintf("no steady state: throughput is %.3g in the first half of the runs and %.3g in the second, so the means depend on --slots; %s",
		before, after, advice)
}

// signedRankTest is Wilcoxon's: the chance that the runs' changes lean so far one way.
func signedRankTest(s *series, earlySlots int64) float64 {
	var changes []float64
	for _, run := range s.runs {
		early, late := float64(run.early.transmitting)/float64(earlySlots), float64(run.late.transmitting)/float64(s.setting.Slots-earlySlots)
		if late != early {
			changes = append(changes, late-early)
		}
	}
	slices.SortStableFunc(changes, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	var lean, variance float64
	for i, change := range changes {
		rank := float64(i + 1)
		lean, variance = lean+math.Copysign(rank, change), variance+rank*rank
	}
	return 2 * distuv.UnitNormal.Survival(math.Abs(lean)/math.Sqrt(variance))
}

func (p *Point) replayCaveat(length int64) string {
	s := &p.Setting
	const caveat = ": the interval describes this recording, not the band"
	switch {
	case p.Runs > 1:
		return "all runs replay one recording" + caveat
	case s.Trace.Start == nil || *s.Trace.Start+s.Warmup+s.Slots > length:
		return "the replay can wrap around" + caveat
	}
	return ""
}

package experiments

import (
	"math"
	"slices"
	"strings"

	"handoffsim/experiments/analytic"
)

// A gap between simulation and model gets a note when it is both this large a
// share of the model's value, and this many half-widths of the 95% interval.
const (
	gapShare      = 0.1
	gapHalfWidths = 1.5
)

// The causes of a gap.
const (
	causeDeadlock = "the model has greedy pairs clash from the first slot, while simulated ones send until two meet"
	causeShortRun = "the model is of the steady state, and these runs are too short to show it; " +
		"try more --slots and --warmup"
	causeClashes = "the model's clash probability q differs from the simulated share of picks that clash (su_collision), " +
		"and q decides how long a pair waits for a channel"
	causeFullBand = "the model draws the free channels afresh in each slot, while a full band stays full"
)

// A Remark is a note on the analytic model at one point.
type Remark struct {
	Text    string
	Metrics []Metric // those that it concerns; none if it concerns all

	explainsGap bool
}

// On returns the remark as it reads beside some metrics, or "" if it concerns none of them.
func (r Remark) On(shown []Metric) string {
	var names []string
	for _, m := range r.Metrics {
		if slices.Contains(shown, m) {
			names = append(names, m.String())
		}
	}
	switch {
	case len(r.Metrics) == 0:
		return r.Text
	case len(names) == 0:
		return ""
	case !r.explainsGap:
		return r.Text
	}
	return "over 10% off in " + strings.Join(names, ", ") + ": " + r.Text
}

func (p *Point) remark(text string, metrics ...Metric) {
	p.addRemark(Remark{Text: text, Metrics: metrics})
}

func (p *Point) addRemark(r Remark) {
	p.Remarks = append(p.Remarks, r)
	p.Notes = append(p.Notes, r.On(r.Metrics))
}

// explainGaps names the cause wherever a model that is within its assumptions is far off.
func (p *Point) explainGaps() {
	concerned := map[string][]Metric{}
	for m := range metricCount {
		if m == SUCollision && usesSystemChain(&p.Setting) || !p.farFrom(m, p.models[m]) {
			continue
		}
		for _, cause := range p.causesOfGap(m) {
			concerned[cause] = append(concerned[cause], m)
		}
	}
	for _, cause := range []string{causeDeadlock, causeClashes, causeFullBand, causeShortRun} {
		if metrics := concerned[cause]; len(metrics) > 0 {
			p.addRemark(Remark{Text: cause, Metrics: metrics, explainsGap: true})
		}
	}
}

func (p *Point) farFrom(m Metric, model float64) bool {
	e := p.estimates[m]
	gap := math.Abs(e.Mean - model)
	// Runs that all count nothing have an interval of no width, which says little about chance.
	return e.Mean != 0 && gap > gapShare*model && gap > gapHalfWidths*e.HalfWidth()
}

// causesOfGap returns the one or two causes of a gap in a metric.
func (p *Point) causesOfGap(m Metric) []string {
	s := &p.Setting
	switch {
	case s.Scheme.Traits().PicksAlike && s.Pairs > 1:
		return []string{causeDeadlock}
	case m == PUOccupancy:
		return []string{causeShortRun}
	case usesSystemChain(s):
		return p.causesWithClashes(m)
	case p.tooShortFor(m, &p.models):
		return []string{causeShortRun}
	}
	return []string{causeFullBand}
}

// causesWithClashes is causesOfGap for pairs whose picks can clash. It puts the simulated su_collision into the
// model as its q. What that changes is due to q, and only a gap that remains can have another cause.
func (p *Point) causesWithClashes(m Metric) []string {
	givenQ := modelValues(analytic.PredictGiven(modelParams(&p.Setting), p.estimates[SUCollision].Mean))
	var otherCause string
	switch {
	case math.IsNaN(p.estimates[SUCollision].Mean): // no pair has picked yet
		return []string{causeShortRun}
	case !p.farFrom(m, givenQ[m]):
		return []string{causeClashes}
	case p.tooShortFor(m, &givenQ):
		otherCause = causeShortRun
	case p.waitsOutAFullBand(givenQ[AccessDelay]):
		otherCause = causeFullBand
	default: // Handoffs clash more often than first picks do, which no single q can express.
		return []string{causeClashes}
	}
	if math.Abs(givenQ[m]-p.models[m]) < gapShare*p.models[m] {
		return []string{otherCause}
	}
	return []string{causeClashes, otherCause}
}

// waitsOutAFullBand reports whether the mean of all waits for a channel, first ones and handoffs, is clearly longer
// than the wait that follows from the simulated clashes. A full band is the only other thing that makes a pair wait.
func (p *Point) waitsOutAFullBand(waitGivenQ float64) bool {
	handoffsPerPacket := p.estimates[Handoffs].Mean
	handoffDelay := p.estimates[HandoffDelay].Mean
	meanWait := (p.estimates[AccessDelay].Mean + handoffsPerPacket*handoffDelay) / (1 + handoffsPerPacket)
	if math.IsNaN(meanWait) { // no packet ended, so every wait was a handoff
		meanWait = handoffDelay
	}
	return meanWait > (1+gapShare/2)*waitGivenQ
}

// tooShortFor reports whether a run holds only a few of the cycles over which a metric averages. For most metrics the
// cycle is one attempt at a frame. It is a whole packet if the metric is of packets, or if pairs are idle between them.
func (p *Point) tooShortFor(m Metric, model *[metricCount]float64) bool {
	const enoughCycles = 20
	const noticeablyIdle = 0.01
	cycle := float64(p.Setting.FrameSlots) + model[HandoffDelay]
	if m == PacketDelay || m == AccessDelay || m == Idle || model[Idle] > noticeablyIdle {
		cycle = model[PacketDelay] / (1 - model[Idle])
	}
	return !(float64(p.Setting.Slots) > enoughCycles*cycle)
}

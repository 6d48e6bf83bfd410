package experiments

import (
	"math"
	"slices"
	"strings"

	"handoffsim/experiments/analytic"
	"handoffsim/mac"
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
	causeClashes = "the model's clash probability q is not the simulated su_collision, " +
		"and a pair waits 1 / (u(1 − q)) slots for a channel"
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
	for _, cause := range []string{causeDeadlock, causeShortRun, causeClashes, causeFullBand} {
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

func (p *Point) causesOfGap(m Metric) []string {
	s := &p.Setting
	switch {
	case s.Scheme.Name == mac.Greedy.Name && s.Pairs > 1:
		return []string{causeDeadlock}
	case p.tooShortForTheModel() || m == PUOccupancy:
		return []string{causeShortRun}
	case !usesSystemChain(s):
		return []string{causeFullBand}
	}
	corrected := modelValues(analytic.PredictGiven(modelParams(s), p.estimates[SUCollision].Mean))
	bandIsOftenFull := math.Pow(p.models[PUOccupancy], float64(s.Channels)) > 0.001
	switch {
	case !bandIsOftenFull || !p.farFrom(m, corrected[m]):
		return []string{causeClashes}
	case math.Abs(corrected[m]-p.models[m]) < gapShare*p.models[m]:
		return []string{causeFullBand}
	}
	return []string{causeClashes, causeFullBand}
}

// tooShortForTheModel reports whether a run holds only a few packets of each pair.
func (p *Point) tooShortForTheModel() bool {
	const packets = 20
	cycle := p.models[PacketDelay] / (1 - p.models[Idle])
	return !(float64(p.Setting.Slots) > packets*cycle)
}

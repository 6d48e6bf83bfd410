package experiments

import (
	"fmt"
	"slices"

	"handoffsim/sim"
)

// A scheme can look good by leaving work undone. The delays count only the packets that finish,
// and a scheme that sends nothing collides with nothing. This file finds such schemes.

// A holding says for how long the pairs held packets in the measured slots. A pair holds a packet from
// when the packet reaches the head of its queue, until the packet is completed or given up.
type holding struct {
	slots      int64 // pair-slots in which a packet was held
	unfinished int64 // those of them whose packet was still held at the end of the run; may be sim.Unknown
	finished   int64 // packets that were completed or given up
}

func holdingOf(r *sim.Result, s *sim.Setting) holding {
	return holding{s.Slots*int64(s.Pairs) - r.Idle, r.Unfinished, r.Packets + r.Refused + r.Terminated}
}

// A scheme starves pairs if its unfinished packets have over this share of the holding time, and
// have on average been held for this many times as long as a finished packet. The second condition
// spares a fair scheme in a short run, whose last packets are about as old as any others.
const (
	starvingShare = 0.05
	starvingAge   = 10
)

// warnOfStarving finds out whether the scheme starves pairs, and warns if it does.
func (p *Point) warnOfStarving(s *series) {
	if len(p.parts) > 0 {
		p.starving(s) // a group that is never served starves the network's pairs, though it is warned of as silent
	}
	p.Warnings = append(p.Warnings, p.judge(s, (*Point).starving)...)
	p.starves = p.starves || slices.ContainsFunc(p.parts, func(part *Point) bool { return part.starves })
}

// starving sets starves, and returns the warning that goes with it, if any.
func (p *Point) starving(s *series) string {
	if p.silent {
		return ""
	}
	var held, unfinished, finished float64
	for i := range s.runs {
		h := s.runs[i].holding
		if h.unfinished == sim.Unknown {
			return fmt.Sprintf("fairness is %.2g, so some pairs may never be served, which the delays would hide; "+
				"these runs are of an earlier release and cannot tell, so give the command again", p.estimates[Fairness].Mean)
		}
		held += float64(h.slots)
		unfinished += float64(h.unfinished)
		finished += float64(h.finished)
	}
	meanAge := unfinished / float64(len(s.runs)*s.setting.Pairs)
	meanHolding := (held - unfinished) / finished // NaN if the runs are too short for any packet to finish
	p.starves = unfinished > starvingShare*held && meanAge > starvingAge*meanHolding
	if !p.starves {
		return ""
	}
	return fmt.Sprintf("pairs starve: %.0f%% of their time with a packet was spent on packets that were still unfinished "+
		"when the run ended; the delays leave those packets out, and so are too low", 100*unfinished/held)
}

// The best scheme is doubted if it has under these shares of another's goodput, or of another's fairness.
// Serving one of two pairs gives half the fairness, and must be found.
const (
	doubtedGoodput  = 0.5
	doubtedFairness = 0.6
)

// doubtOf says why one of the best schemes in a metric may not deserve its place, given all that it was compared with.
// It judges the pairs on which the metric is measured, and returns "" if there is no reason.
func doubtOf(best *Point, all []*Point, m Metric) string {
	name := func(p *Point) string { return p.Setting.Scheme.Title() + p.Setting.Scheme.Tuning }
	goodput := func(p *Point) float64 { return p.measuredBy(m).estimates[Goodput].Mean }
	fairness := func(p *Point) float64 { return p.measuredBy(m).estimates[Fairness].Mean }
	fairest := best
	mostGoodput := best
	for _, p := range all {
		if goodput(p) > goodput(mostGoodput) {
			mostGoodput = p
		}
		if !p.measuredBy(m).silent && fairness(p) > fairness(fairest) {
			fairest = p
		}
	}
	prefix := ""
	if group, _ := m.Group(); group != "" {
		prefix = "group " + group + ": "
	}
	switch {
	case goodput(best) < doubtedGoodput*goodput(mostGoodput):
		return fmt.Sprintf("%s%s has under half the goodput of %s, so it may do well only because it sends so little",
			prefix, name(best), name(mostGoodput))
	// Under max-wait the packets of neglected pairs are given up, so only fairness shows the neglect.
	case !best.measuredBy(m).starves && fairness(best) < doubtedFairness*fairness(fairest):
		return fmt.Sprintf("%s%s has a far lower fairness than %s, so it may do well only because it neglects some pairs",
			prefix, name(best), name(fairest))
	}
	return ""
}

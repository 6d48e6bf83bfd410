package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"handoffsim/experiments"
	"handoffsim/experiments/paper"
	"handoffsim/mac"
	"handoffsim/sim"
)

// The sentences of a reproduction, which the screen and the page share.

const (
	symbols = "N is the number of pairs, and Ts the sensing delay in slots. " +
		"p and s are the chances that a PU's and a pair's packet arrive in a slot."
	whatOccupancyMeans = "Under shared occupancy, as in the paper, pairs can send on one channel. " +
		"Under exclusive, a channel carries one pair."
	whatTalliesMean = "Neighbouring curves are compared at each p. " +
		"A gap counts for or against a claim if it is over three standard errors."
)

// assumptions describes the network, and lists every value that the paper's text does not give.
func assumptions(figures []paper.Reproduction) []string {
	s := &figures[0].Curves[0].Points[0].Setting
	lines := []string{
		fmt.Sprintf("Song and Xie, arXiv:1105.0031. M = %d channels, c = %d slots in a frame, h = %d frame in a packet, rendezvous %s.",
			s.Channels, s.FrameSlots, s.Frames, s.Rendezvous),
		symbols,
		sampleOf(s),
	}
	lines = append(lines, rendezvousCaveat(s.Rendezvous)...)
	lines = append(lines,
		"The paper's plots were not at hand, and its text does not give the following values.",
		fmt.Sprintf("Chosen here for every figure: %s.", chosenForAll(figures)))
	for _, figure := range figures {
		if figure.Chosen != "" {
			lines = append(lines, fmt.Sprintf("Chosen here for %s: %s.", figure.Name, figure.Chosen))
		}
	}
	return lines
}

func sampleOf(s *sim.Setting) string {
	return fmt.Sprintf("Each point: runs %d, slots %d, warmup %d, seed %d.", s.Runs, s.Slots, s.Warmup, s.Seed)
}

// rendezvousCaveat returns a sentence if the paper's model does not describe the rule, and else none.
func rendezvousCaveat(rule mac.Rendezvous) []string {
	switch rule {
	case mac.Ideal:
		return nil
	case mac.NoRendezvous:
		return []string{"The paper's model needs an RTS/CTS exchange, so there is no model here."}
	}
	return []string{"The paper's model assumes that every RTS gets its CTS, so expect it to be far off here."}
}

// chosenForAll lists what the paper's text gives for none of its figures.
func chosenForAll(figures []paper.Reproduction) string {
	points := figures[0].Curves[0].Points
	first, last := &points[0].Setting, &points[len(points)-1].Setting
	return fmt.Sprintf("pu-length %s, p = %s to %s, and that all pairs start in the same slot",
		sim.FormatNumber(first.PULength), sim.FormatNumber(first.PUArrival), sim.FormatNumber(last.PUArrival))
}

// outcomeOf completes a sentence whose subject is the claim.
func outcomeOf(v paper.Verdict) string {
	switch v.Outcome {
	case paper.HoldsInPart:
		return "holds in part: " + v.Part
	case paper.Inconclusive:
		return "is inconclusive: there is too little evidence for or against it"
	}
	return string(v.Outcome)
}

// verdictDetails returns the sentences that go beyond the bare outcome of a verdict.
func verdictDetails(v paper.Verdict) (sentences []string) {
	if v.Exception != "" {
		sentences = append(sentences, v.Exception)
	}
	if v.Finding != "" {
		sentences = append(sentences, strings.ToUpper(v.Finding[:1])+v.Finding[1:]+".")
	}
	return sentences
}

// whereModelIsFarOff names the point at which the paper's model is furthest from the simulation,
// if the gap there is large and not due to chance. Otherwise it returns "".
func whereModelIsFarOff(figure paper.Reproduction) (sentence string) {
	const decisiveHalfWidths = 1.5
	largestGap := 0.1
	for _, c := range curvesUnder(figure, mac.Shared) {
		for i := range c.Points {
			p := &c.Points[i]
			simulated, model := p.Estimate(figure.Metric), p.Model(figure.Metric)
			gap := math.Abs(p.ModelDifference(figure.Metric))
			if gap > largestGap && math.Abs(simulated.Mean-model) > decisiveHalfWidths*simulated.HalfWidth() {
				largestGap = gap
				sentence = fmt.Sprintf("The paper's model is far off for %s: at p = %s it gives %.3g, and the simulation %.3g.",
					c.Label, sim.FormatNumber(p.Setting.PUArrival), model, simulated.Mean)
				sentence += beyondThePaper(&p.Setting)
			}
		}
	}
	return sentence
}

// mostPairsInPaper is the largest N that the paper's text names.
const mostPairsInPaper = 10

// beyondThePaper returns what to add on a gap to the model, if the network is larger than any that the paper names.
func beyondThePaper(s *sim.Setting) string {
	if s.Pairs <= mostPairsInPaper {
		return ""
	}
	text := fmt.Sprintf(" The paper names no N above %d.", mostPairsInPaper)
	if s.PULength > 1 && s.Rendezvous == mac.Ideal {
		text += " Its model draws the number of free channels afresh in each slot, " +
			"but real channels stay busy, which can keep many pairs waiting far longer."
	}
	return text
}

// silenceWarning says that some curves of a figure deliver nothing, or returns "" if all deliver.
func silenceWarning(figure paper.Reproduction) string {
	var silent []string
	for _, c := range figure.Curves {
		if slices.ContainsFunc(c.Points, func(p experiments.Point) bool { return p.Silent() }) {
			silent = append(silent, curveLabel(c))
		}
	}
	if len(silent) == 0 {
		return ""
	}
	warning := fmt.Sprintf("%s: no frame gets through at some points (%s), so read its verdict with care",
		figure.Name, strings.Join(silent, "; "))
	if figure.Curves[0].Points[0].Setting.Rendezvous == mac.Contend {
		warning += ". Under rendezvous contend, waiting pairs send their RTSs together and clash forever"
	}
	return warning
}

// curvesUnder returns the curves of one occupancy rule.
func curvesUnder(figure paper.Reproduction, occupancy mac.Occupancy) []paper.Curve {
	return slices.DeleteFunc(slices.Clone(figure.Curves), func(c paper.Curve) bool { return c.Occupancy != occupancy })
}

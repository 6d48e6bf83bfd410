package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"handoffsim/experiments/paper"
	"handoffsim/experiments/table"
	"handoffsim/mac"
	"handoffsim/sim"
)

// firstScreenWidth is the most columns that a line of text takes, even on a wider terminal or in a file.
const firstScreenWidth = 100

// firstScreen is what reproduce prints by default: the verdicts, in at most 30 lines. The other formats have all details.
func (r Reproduction) firstScreen(screen Screen) string {
	figures := r.figures()
	s := &figures[0].Curves[0].Points[0].Setting
	verdicts := &table.Table{
		Caption: append([]string{
			"Song and Xie, arXiv:1105.0031. " + sampleOf(s),
			"N is the number of pairs, and p the chance that a primary user (PU) arrives on a channel in a slot.",
		}, rendezvousCaveat(s.Rendezvous)...),
		Columns: columns("figure", "claim", "verdict", ">our gap", ">the paper's"),
		Notes:   slices.Concat(reservations(figures), gapNotes(figures), []string{chosenInBrief(figures)}),
	}
	for _, figure := range figures {
		verdicts.Rows = append(verdicts.Rows, verdictRows(figure)...)
	}
	tables := []*table.Table{verdicts}
	if len(r.ByLength) > 1 {
		tables = append(tables, r.sensitivityTable())
	}
	screen.Width = min(cmp.Or(screen.Width, firstScreenWidth), firstScreenWidth)
	screen.fit(tables)
	var text strings.Builder
	for _, t := range tables {
		_ = t.Print(&text) // A strings.Builder takes all that it is given.
		text.WriteString("\n")
	}
	return text.String() + "Wrote " + r.Page + ", which has the figures and all details.\n"
}

// verdictRows gives a figure's verdict, and its largest gap beside the paper's. If the paper reports
// a gap for only some curves, the others get a second row, so that like stands beside like.
func verdictRows(figure paper.Reproduction) [][]string {
	var reported, added []paper.Curve
	for _, c := range curvesUnder(figure, mac.Shared) {
		if math.IsNaN(c.PaperDifference) {
			added = append(added, c)
		} else {
			reported = append(reported, c)
		}
	}
	claim := []string{figure.Name, figure.Verdicts[0].Text, string(figure.Verdicts[0].Outcome)}
	if len(reported) == 0 || len(added) == 0 {
		return [][]string{append(claim, largestGaps(slices.Concat(reported, added))...)}
	}
	return [][]string{
		append(claim, largestGaps(reported)...),
		append([]string{"", "(the values of N that we added)", ""}, largestGaps(added)...),
	}
}

// largestGaps returns the cells for the largest gap of some curves, and for the largest that the paper reports of them.
func largestGaps(curves []paper.Curve) []string {
	var ours, papers float64
	for _, c := range curves {
		ours = max(ours, c.MaxDifference)
		papers = max(papers, c.PaperDifference)
	}
	return []string{percent(ours), percent(papers)}
}

// reservations has a sentence for each claim that does not simply hold, and then each known cause, once.
func reservations(figures []paper.Reproduction) (sentences []string) {
	var causes []string
	for _, figure := range figures {
		v := figure.Verdicts[0]
		if !v.Holds {
			sentences = append(sentences, fmt.Sprintf("%s: The claim %s.", figure.Name, outcomeOf(v)))
		}
		if v.Exception != "" {
			causes = append(causes, v.Exception)
		}
	}
	return append(sentences, slices.Compact(causes)...)
}

func gapNotes(figures []paper.Reproduction) []string {
	notes := []string{"Our gap is the largest |simulated − model| / model of a figure's curves."}
	hasModel := figures[0].Curves[0].Points[0].Setting.Rendezvous != mac.NoRendezvous
	if inside, reported := paper.Agreement(figures); reported > 0 && hasModel {
		notes[0] += fmt.Sprintf(" It is within the paper's on %d of the %d curves for which the paper reports one.", inside, reported)
	}
	isLarge := func(c paper.Curve) bool { return c.Points[0].Setting.Pairs > mostPairsInPaper }
	if slices.ContainsFunc(figures, func(f paper.Reproduction) bool { return slices.ContainsFunc(f.Curves, isLarge) }) {
		notes[0] += fmt.Sprintf(" The paper names no N above %d.", mostPairsInPaper)
	}
	return notes
}

// chosenInBrief lists the start, and those of our choices that a flag can change.
func chosenInBrief(figures []paper.Reproduction) string {
	var pairs []string
	load := ""
	for _, figure := range figures {
		if !figure.VariesPairs() {
			continue
		}
		load = "su-arrival " + sim.FormatNumber(figure.Curves[0].Points[0].Setting.SUArrival) + ", "
		pairs = nil // A later figure has all the chosen values of N that an earlier one has.
		for _, c := range curvesUnder(figure, mac.Shared) {
			if math.IsNaN(c.PaperDifference) {
				pairs = append(pairs, fmt.Sprint(c.Points[0].Setting.Pairs))
			}
		}
	}
	chosen := load + chosenForAll(figures)
	if len(pairs) > 0 {
		chosen = "N = " + strings.Join(pairs, ", ") + ", " + chosen
	}
	return "The verdicts depend on what the paper leaves open. We chose " + chosen + "."
}

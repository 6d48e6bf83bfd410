package report

import (
	"fmt"
	"slices"

	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/mac"
)

const introduction = "Each picture shows a figure of the paper, simulated anew beside the paper's model. " +
	"Pairs of secondary users send on channels that belong to primary users (PUs). " + symbols

var howClaimsAreJudged = []string{
	whatTalliesMean + " A smaller gap leaves the comparison open. In the model, any gap counts.",
	"A claim holds if most comparisons are for it and none is against. " +
		"It holds in part if there are some of each, or if its direction is right and a further condition fails. " +
		"It does not hold if some are against it and none is for it. Otherwise the runs are inconclusive.",
	"There are two further conditions. “The more so” needs a wider gap at the highest p than at the lowest. " +
		"“Drastically” needs the delay to double from the smallest N to the largest, at the highest p.",
	whatOccupancyMeans,
}

const howDifferencesAreMeasured = "A curve's difference is the largest |simulated − model| / model over its points. " +
	"The paper reports a largest difference for its own simulation, but does not define its measure. " +
	"The model is the paper's, with its count of channel choices corrected so that it gives probabilities."

// WriteDirectory writes the paper's figures and their report into dir.
func (r Reproduction) WriteDirectory(dir string) (warnings []string, err error) {
	sections := []section{{Text: []string{introduction}}}
	for i, figure := range r.figures() {
		s := r.figureSection(i)
		if warning := silenceWarning(figure); warning != "" {
			s.Warnings = []string{warning}
			warnings = append(warnings, warning)
		}
		sections = append(sections, s)
	}
	isSymbols := func(line string) bool { return line == symbols }
	sections = append(sections,
		section{Heading: "The setting, and what was chosen", Text: slices.DeleteFunc(assumptions(r.figures()), isSymbols)},
		section{
			Heading: "How close the model comes", Text: []string{howDifferencesAreMeasured},
			Tables: []*table.Table{differenceTable(r.figures(), mac.Shared, mac.Exclusive)},
		},
		section{Heading: "How the claims are judged", Text: howClaimsAreJudged, Tables: []*table.Table{r.claimTable()}})
	if len(r.ByLength) > 1 {
		sections = append(sections, section{Heading: "By PU packet length", Tables: []*table.Table{r.sensitivityTable()}})
	} else {
		sections = append(sections, section{Text: []string{sensitivityHint}})
	}
	const title = "Song and Xie's validation figures, reproduced"
	more, err := writeDirectory(dir, r.Output(), page{Title: title, Sections: sections})
	return append(warnings, more...), err
}

// figureSection shows the figure at an index, under its verdict.
func (r Reproduction) figureSection(index int) section {
	reproduced := r.figures()[index]
	shared := reproduced.Verdicts[0]
	s := section{
		Heading: reproduced.Title,
		Lead:    []string{fmt.Sprintf("The claim “%s” %s.", shared.Text, outcomeOf(shared))},
		Text:    verdictDetails(shared),
	}
	if sentence := whereModelIsFarOff(reproduced); sentence != "" {
		s.Text = append(s.Text, sentence)
	}
	add := func(name, caption string, picture plots.Picture) {
		s.Figures = append(s.Figures, &figure{Name: name, Caption: caption, picture: Styled(picture, r.Look, index)})
	}
	add(reproduced.Name, captionOf(reproduced.Metric), plots.Figure(reproduced, mac.Shared))
	for _, v := range reproduced.Verdicts[1:] {
		caption := fmt.Sprintf("If pairs keep off each other's channels, the claim %s. "+
			"The model assumes that they do not.", outcomeOf(v))
		add(fmt.Sprintf("%s-%s", reproduced.Name, v.Occupancy), caption, plots.Figure(reproduced, v.Occupancy))
	}
	hasModel := reproduced.Curves[0].Points[0].Setting.Rendezvous != mac.NoRendezvous
	if reproduced.Metric == experiments.HandoffDelay && hasModel {
		const caption = "The simulation of the first picture again. Here the model is given the simulated share " +
			"of picks that clash, in place of its own clash probability q."
		add(reproduced.Name+"-given-q", caption, plots.FigureGivenQ(reproduced))
	}
	return s
}

// Picture returns what --plot draws: every figure.
func (r Reproduction) Picture() plots.Picture {
	var panels []plots.Picture
	for i := range r.figures() {
		for _, f := range r.figureSection(i).Figures {
			panels = append(panels, f.picture)
		}
	}
	return plots.Join(panels...)
}

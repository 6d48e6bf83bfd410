package report

import (
	"fmt"

	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments/paper"
	"handoffsim/experiments/table"
	"handoffsim/mac"
)

const howClaimsAreJudged = "Neighbouring curves are compared at each p. " +
	"A gap over three standard errors counts for or against a claim; a smaller one stays open. In the model, any gap counts. " +
	"A claim holds when most comparisons are for it and none is against. " +
	"“The more so” also needs a wider gap at the last p than at the first, " +
	"and “drastically” that N = 10 at least doubles N = 2."

var definitions = []string{
	"A curve's difference is the largest |simulated − model| / model over its points.",
	"Under shared occupancy only a primary user makes a channel unavailable, as in the paper's equations. " +
		"Under exclusive occupancy so does another pair's data. Every RTS/CTS exchange works.",
	"The model is the paper's, with its count of channel choices corrected so that it gives probabilities.",
}

// WriteDirectory writes the paper's figures and their report into dir.
func (r Reproduction) WriteDirectory(dir string) (warnings []string, err error) {
	sections := []section{
		{Text: assumptions(r.figures())},
		{Heading: "Verdicts", Text: []string{howClaimsAreJudged}, Tables: []*table.Table{r.claimTable()}},
	}
	if len(r.ByLength) > 1 {
		t := r.sensitivityTable()
		sections = append(sections, section{Heading: "By PU packet length", Tables: []*table.Table{t}})
	}
	for i, figure := range r.figures() {
		sections = append(sections, figureSection(figure, r.Look, i))
	}
	sections = append(sections, section{Heading: "Assumptions", Text: definitions})
	const title = "Song and Xie's validation figures, reproduced"
	return writeDirectory(dir, r.Output(), page{Title: title, Sections: sections})
}

func figureSection(r paper.Reproduction, look scenario.Look, place int) section {
	s := section{Heading: r.Title, Tables: []*table.Table{differenceTable([]paper.Reproduction{r}, true)}}
	for _, v := range r.Verdicts {
		f := &figure{Name: r.Name, Caption: captionOf(r.Metric), picture: Styled(plots.Figure(r, v.Occupancy), look, place)}
		if v.Occupancy != mac.Shared {
			f.Name = fmt.Sprintf("%s-%s", r.Name, v.Occupancy)
			f.Caption = "The same when pairs keep off each other's channels. The model is outside its assumptions here."
		}
		s.Figures = append(s.Figures, f)
	}
	return s
}

// Picture returns what --plot draws: every figure.
func (r Reproduction) Picture() plots.Picture {
	var panels []plots.Picture
	for i, figure := range r.figures() {
		for _, verdict := range figure.Verdicts {
			panels = append(panels, Styled(plots.Figure(figure, verdict.Occupancy), r.Look, i))
		}
	}
	return plots.Join(panels...)
}

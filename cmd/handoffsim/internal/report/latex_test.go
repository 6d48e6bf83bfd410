package report

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/mac"
	"handoffsim/sim"
)

func TestTheLargestHalfWidthStandsUnderATableThatHasNoRoomForAll(t *testing.T) {
	wide := &table.Table{
		Columns: []table.Column{{Title: "Scheme"}, {Title: "Delay (slots)", Numeric: true}, {Title: "Loss", Numeric: true}},
		Rows:    [][]string{{"a ± b", "1000.0 ± 9.5", "-10000.0 ± 0.5"}, {"c", "2000.0 ± 10.5", "20000.0 ± 11.0"}},
	}
	if roomy := fitTable(wide, 3.5); roomy.footnote != nil || !slices.Equal(roomy.rows[0][0], wide.Rows[0]) {
		t.Errorf("%+v", roomy)
	}
	wide.Caption = []string{"Delay:"} // a setting's line can end in a colon too
	for titled, want := range map[bool]string{
		false: "The widest 95% intervals: Delay ±10.5; Loss ±11.0.",
		true:  "The widest 95% interval is ±11.0.",
	} {
		wide.Titled = titled
		tight := fitTable(wide, 2)
		if strings.Join(tight.footnote, " ") != want || !slices.Equal(tight.rows[0][0], []string{"a ± b", "1000.0", "-10000.0"}) {
			t.Errorf("%+v", tight)
		}
	}
}

// fiveSchemes returns the kinds of table that compare writes.
func fiveSchemes(t *testing.T) (outputs []Output) {
	wordy := mac.Random
	wordy.Label = "ε-greedy Deep Q-Network with Memory (ours)"
	arrivals, _ := experiments.ParseAxis("pu-arrival", "0.02,0.1")
	pairs, _ := experiments.ParseAxis("pairs", "2,6")
	for _, vary := range [][]experiments.Axis{nil, {arrivals}, {arrivals, pairs}} {
		s := experiments.Study{Setting: sim.Default(), Vary: vary}
		s.Schemes = []mac.Scheme{mac.Payoff, mac.Sequence, mac.Stay, mac.LongestIdle, wordy}
		s.Setting.Slots, s.Setting.Runs, s.Setting.Frames, s.Setting.SwitchSlots = 2000, 4, 4, 3
		results, err := s.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		choices := [][]experiments.Metric{nil, {experiments.Goodput, experiments.PacketDelay}}
		if vary == nil {
			choices = append(choices, experiments.Budget())
		}
		for _, metrics := range choices {
			outputs = append(outputs, Output{tables: func() []*table.Table { return table.All(results, metrics...) }})
		}
	}
	return outputs
}

func TestTablesOfFiveSchemesFitAColumn(t *testing.T) {
	const inches = 3.5
	var body strings.Builder
	for _, output := range fiveSchemes(t) {
		if warnings := output.LaTeXWarnings(inches); warnings != nil {
			t.Error(warnings)
		}
		if warnings := output.LaTeXWarnings(2); len(warnings) != 1 && len(output.paperTables()[0].Columns) > 4 {
			t.Errorf("at 2 inches: %q", warnings)
		}
		if err := output.Write(&body, "latex", Screen{PaperWidth: inches}); err != nil {
			t.Fatal(err)
		}
		body.WriteString("\n")
	}
	for _, width := range regexp.MustCompile(`tabular\*\}\{(\d+)pt`).FindAllStringSubmatch(body.String(), -1) {
		if points, _ := strconv.Atoi(width[1]); points > 252 {
			t.Errorf("a table is %d points wide", points)
		}
	}
	compileInAColumn(t, body.String())
}

// The manual's test keeps that table as the command prints it.
func TestTheMainTableOfTheHowToFitsAColumn(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/how-to-publish.md")
	if err != nil {
		t.Fatal(err)
	}
	first := regexp.MustCompile(`(?s)\\begingroup.*?\\endgroup`).FindString(string(page))
	if strings.Count(first, `\midrule`) != 3 || strings.Count(first, "arrow$") != 3 {
		t.Fatalf("the first table has not three cases and three metrics:\n%s", first)
	}
	compileInAColumn(t, first)
}

// compileInAColumn requires that pdflatex sets some text within 252 points.
func compileInAColumn(t *testing.T, body string) {
	t.Helper()
	if _, err := exec.LookPath("pdflatex"); err != nil || exec.Command("kpsewhich", "booktabs.sty").Run() != nil {
		t.Skip("pdflatex or its package booktabs is missing")
	}
	dir := t.TempDir()
	const document = `\documentclass{article}\usepackage{booktabs}\textwidth=252pt\hfuzz=0pt\begin{document}%s\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "paper.tex"), fmt.Appendf(nil, document, body), 0o600); err != nil {
		t.Fatal(err)
	}
	pdflatex := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-draftmode", "paper.tex")
	pdflatex.Dir = dir
	if log, err := pdflatex.CombinedOutput(); err != nil || strings.Contains(string(log), "Overfull") {
		t.Errorf("%v\n%s", err, log)
	}
}

package main

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestHelpFitsAScreen(t *testing.T) {
	commands := []string{"", "reproduce", "run", "sweep", "compare", "timeline", "trace", "trace inspect", "merge", "schemes", "serve"}
	for _, command := range commands {
		for _, flag := range []string{"--help", "--help-all"} {
			help, _ := succeed(t, ".", append(strings.Fields(command), flag)...)
			if lines := strings.Count(help, "\n"); lines < 3 || flag == "--help" && lines > 45 {
				t.Errorf("%s %s has %d lines", command, flag, lines)
			}
			for line := range strings.SplitSeq(help, "\n") {
				if utf8.RuneCountInString(line) > 100 {
					t.Errorf("%s %s is too wide: %s", command, flag, line)
				}
			}
		}
	}
}

func TestHelpHasThePapersParametersAndLeavesTheRestToHelpAll(t *testing.T) {
	const usual = "pairs channels pu-arrival pu-length su-arrival frame-slots frames sensing-delay seed plot out format"
	for _, command := range []string{"run", "sweep", "compare"} {
		help, _ := succeed(t, ".", command, "--help")
		all, _ := succeed(t, ".", command, "--pairs", "2", "--help-all")
		for name := range strings.FieldsSeq(usual) {
			if !strings.Contains(help, "  --"+name+" ") {
				t.Errorf("%s --help lacks --%s", command, name)
			}
		}
		if strings.Contains(help, "--slurm") || !strings.Contains(all, "--slurm") || !strings.Contains(help, "--help-all") {
			t.Errorf("%s --help is:\n%s", command, help)
		}
	}
}

func TestSchemesMarksThoseOfThePaper(t *testing.T) {
	listing, _ := succeed(t, ".", "schemes")
	var marked []string
	for line := range strings.Lines(listing) {
		if strings.Contains(line, "from the paper") {
			marked = append(marked, strings.Fields(line)[0])
		}
	}
	if got := strings.Join(marked, ","); got != "random,greedy,sequence" {
		t.Errorf("it marks %s", got)
	}
}

package main

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

func requireOneScreen(t *testing.T, output string) {
	t.Helper()
	lines := strings.Split(strings.TrimSuffix(output, "\n"), "\n")
	if len(lines) > 30 {
		t.Errorf("%d lines:\n%s", len(lines), output)
	}
	for _, line := range lines {
		if utf8.RuneCountInString(line) > 100 {
			t.Errorf("too wide: %s", line)
		}
	}
}

func TestReproducePrintsOneScreenEvenIfNoClaimHolds(t *testing.T) {
	const flags = "reproduce --slots 1 --warmup 20 --runs 1 --seed 1234567890123456789 --rendezvous hop --pairs 1:12:1"
	stdout, _ := succeed(t, t.TempDir(), strings.Fields(flags)...)
	requireOneScreen(t, stdout)
	if strings.Count(stdout, ": The claim is inconclusive") != 5 || !strings.Contains(stdout, "every RTS gets its CTS") {
		t.Error(stdout)
	}
}

// requireREADMERepeats checks the README's table of verdicts and gaps against the results of reproduce at its defaults.
func requireREADMERepeats(t *testing.T, results string) {
	var measured struct {
		Figures []struct {
			Name   string
			Claims []struct{ Verdict, Part string }
			Curves []struct {
				Ours   float64 `json:"max_difference"`
				Papers float64 `json:"paper_difference"`
			}
		}
	}
	if err := json.Unmarshal([]byte(results), &measured); err != nil || len(measured.Figures) != 5 {
		t.Fatalf("%d figures: %v", len(measured.Figures), err)
	}
	for _, figure := range measured.Figures {
		cells := regexp.MustCompile("(?m)^\\| `" + figure.Name + "` \\| [^|]* \\| ([^|]*) \\| ([^|]*%[^|]*) \\| ([^|]*) \\|")
		row := cells.FindStringSubmatch(readFile(t, root, "README.md"))
		claim := figure.Claims[0]
		if row == nil || row[1] != strings.TrimSuffix(claim.Verdict+": "+claim.Part, ": ") {
			t.Fatalf("%s has the verdict %+v, but the README has %q", figure.Name, claim, row)
		}
		var ours, papers string
		for _, c := range figure.Curves {
			ours += fmt.Sprintf(" %.2f%%", 100*c.Ours)
			papers += fmt.Sprintf(" %.2f%%", 100*c.Papers)
		}
		for cell, gaps := range map[string]string{row[2]: ours, row[3]: papers} {
			for _, share := range regexp.MustCompile(`[\d.]+%`).FindAllString(cell, -1) {
				if !strings.Contains(gaps, " "+share) {
					t.Errorf("%s has no gap of %s, but%s", figure.Name, share, gaps)
				}
			}
		}
	}
}

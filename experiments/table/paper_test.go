package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
	"handoffsim/stats"
)

func compared(t *testing.T, vary ...experiments.Axis) *experiments.Results {
	t.Helper()
	labelled := mac.Stay
	labelled.Label = "pu-arrival" // a scheme's name is never put into words
	s := experiments.Study{Setting: sim.Default(), Schemes: []mac.Scheme{mac.LongestIdle, labelled}, Vary: vary}
	s.Setting.Slots = 2000
	s.Setting.Runs = 4
	results, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestAColumnForPaperIsRoundedOnceToOneNumberOfDecimals(t *testing.T) {
	estimate := func(mean, half float64) cell {
		return estimateCell(stats.Estimate{Mean: mean, StdErr: half / 2, Low: mean - half, High: mean + half})
	}
	laidOut := &Table{Columns: []Column{{"pu-arrival", true}, {"packet_delay", true}, {"goodput", true}}, keys: 1}
	laidOut.addRow([]cell{{text: "0.05"}, estimate(52.8496, 0.21), estimate(0.5, 0.00012)})
	laidOut.addRow([]cell{{text: "0.1"}, estimate(117.64, 1.5), estimate(0.71234, 0.12)})
	laidOut.addRow([]cell{{text: "1"}, estimate(3, 0), estimate(0.25, 0.01)})
	laidOut.Rows[2][2] = "edited"
	before := fmt.Sprint(laidOut)
	got := laidOut.ForPaper()[0]
	want := [][]string{
		{"PU arrival probability", "Packet delay (slots)", "Goodput (share of pair-slots)"},
		{"0.05", "52.8 ± 0.2", "0.5000 ± 0.0001"}, // the screen's 52.85 would round to 52.9
		{"0.10", "117.6 ± 1.5", "0.7123 ± 0.1200"},
		{"1.00", "3.0 ± 0.0", "edited"},
	}
	if rows := slices.Insert(got.Rows, 0, got.Titles()); !slices.EqualFunc(rows, want, slices.Equal) {
		t.Errorf("%q", rows)
	}
	if fmt.Sprint(laidOut) != before {
		t.Error("the table itself has changed")
	}
}

func TestEachTableForPaperNamesItsMetricAndKeepsItsNumbers(t *testing.T) {
	metrics := []experiments.Metric{experiments.Goodput, experiments.PacketDelay}
	titles := []string{"Goodput (share of pair-slots):", "Packet delay (slots):"}
	for headings, results := range map[string]*experiments.Results{
		"Scheme|Mean|Minus longest-idle|Verdict":     compared(t),
		"Number of SU pairs|longest-idle|pu-arrival": compared(t, experiments.Axis{Param: "pairs", Values: []string{"1", "2"}}),
	} {
		var tables []*Table
		for _, laidOut := range All(results, metrics...) {
			tables = append(tables, laidOut.ForPaper()...)
		}
		if len(tables) != len(metrics) {
			t.Fatalf("%d tables", len(tables))
		}
		for i, got := range tables {
			if got.Caption[len(got.Caption)-1] != titles[i] || strings.Join(got.ForPrint().Titles(), "|") != headings {
				t.Errorf("%q over %q", got.Caption, got.Titles())
			}
			first, _, _ := strings.Cut(got.Rows[0][1], " ±")
			_, fraction, _ := strings.Cut(first, ".")
			cells := slices.Concat(got.Rows...)
			for _, p := range results.Points {
				e := p.Estimate(metrics[i])
				if want := fmt.Sprintf("%.*f ± %.*f", len(fraction), e.Mean, len(fraction), e.HalfWidth()); !slices.Contains(cells, want) {
					t.Errorf("%q lacks %s", cells, want)
				}
			}
		}
	}
}

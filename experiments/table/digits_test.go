package table

import (
	"math"
	"slices"
	"strings"
	"testing"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
	"handoffsim/stats"
)

func TestRoundGoesByTheLargestMeanOfABlockAndLetsNothingVanish(t *testing.T) {
	type row struct {
		mean, half float64
		want       string
	}
	blocks := [][]row{
		{{0.56249, 0.0021, "0.562 ± 0.002"}, {0.0432, 0.0001, "0.043 ± 0.001"}, {0, 0, "0.000 ± 0.000"}},
		{{9.996, 0.26, "10.0 ± 0.3"}, {-0.004, 0.0002, "-0.004 ± 0.001"}, {1, 1e-16, "1.0 ± 0.0"}},
		{{-1234.5678, 20, "-1235 ± 20"}, {math.NaN(), math.NaN(), "-"}, {-1e-17, 0, "0 ± 0"}},
	}
	laidOut := &Table{Columns: []Column{{"pu-arrival", true}, {"goodput", true}}, keys: 1}
	for _, block := range blocks {
		laidOut.startBlock()
		for _, r := range block {
			e := stats.Estimate{Mean: r.mean, StdErr: r.half / 2, Low: r.mean - r.half, High: r.mean + r.half}
			laidOut.addRow([]cell{{text: "0.01234"}, estimateCell(e)})
		}
	}
	laidOut.Round(3)
	for _, got := range []*Table{laidOut, laidOut.ForPaper()[0]} {
		for i, r := range slices.Concat(blocks...) {
			if !slices.Equal(got.Rows[i], []string{"0.01234", r.want}) {
				t.Errorf("%v is written as %q", r, got.Rows[i])
			}
		}
		if len(got.Notes) != 1 || !strings.Contains(got.Notes[0], "rounded up") {
			t.Errorf("the notes are %q", got.Notes)
		}
	}
}

func TestOneTableMarksTheBestOfEachMetricInEachCase(t *testing.T) {
	lone := sim.Default()
	lone.Slots, lone.Runs = 4000, 6
	crowd := lone
	crowd.Pairs = 8 // greedy pairs then deliver nothing, and so have no collisions with PUs
	schemes := []mac.Scheme{mac.Greedy, mac.Stay, mac.Genie}
	study := experiments.Study{Schemes: schemes, Cases: []experiments.Case{{Name: "lone", Setting: lone}, {Name: "crowd", Setting: crowd}}}
	results, err := study.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	metrics := []experiments.Metric{experiments.Goodput, experiments.PUOccupancy, experiments.PUCollision, experiments.Switches}
	got := OneTable(results, metrics...).ForPrint()
	var marks []string
	for r, row := range got.Rows {
		mark := row[0] + ":"
		for c := 2; c < len(row); c++ {
			mark += map[bool]string{true: "*", false: "."}[got.IsBest(r, c)]
		}
		marks = append(marks, mark)
	}
	if want := []string{"lone:....", ":...*", ":*.**", "crowd:....", ":..**", ":*..."}; !slices.Equal(marks, want) {
		t.Errorf("%q in %q", marks, got.Rows)
	}

	study.Cases = study.Cases[1:]
	results, err = study.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if alone := OneTable(results, metrics...); !slices.EqualFunc(alone.Rows, got.Rows[3:], slices.Equal) {
		t.Errorf("alone, the second block is %q", alone.Rows)
	}
}

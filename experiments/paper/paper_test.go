package paper

import (
	"math"
	"testing"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

func TestTheFiguresAtTheDefaults(t *testing.T) {
	figures, err := Reproduce(t.Context(), Figures(), Options{Setting: sim.Default()})
	if err != nil {
		t.Fatal(err)
	}
	reported := 0
	for i, figure := range figures {
		for _, c := range figure.Curves {
			if math.IsNaN(c.PaperDifference) {
				continue
			}
			reported++
			if !(c.MaxDifference > 0 && c.MaxDifference <= c.PaperDifference) {
				t.Errorf("%s, %s: the difference is %v, and the paper's %v",
					figure.Name, c.Label, c.MaxDifference, c.PaperDifference)
			}
		}
		// The last two claims appear only when pairs keep off each other's channels.
		for _, v := range figure.Verdicts {
			if v.Holds != (i < 3 || v.Occupancy == mac.Exclusive) {
				t.Errorf("%s: %+v", figure.Name, v)
			}
		}
	}
	if reported != 12 {
		t.Errorf("%d curves have a reported difference", reported)
	}
}

func TestOneRunDecidesNoClaim(t *testing.T) {
	s := sim.Default()
	s.Runs, s.Slots = 1, 1
	figures, err := Reproduce(t.Context(), Figures(), Options{Setting: s})
	if err != nil {
		t.Fatal(err)
	}
	for _, figure := range figures {
		if v := figure.Verdicts[0]; v.Holds || v.Support+v.Contradict > 0 || v.Undecided == 0 {
			t.Errorf("%s: %+v", figure.Name, v)
		}
	}
}

func TestTheModelIsJudgedTooAndIsNearTheHandoffDelayGivenTheSimulatedQ(t *testing.T) {
	s := sim.Default()
	s.Slots = 20_000
	figures, err := Reproduce(t.Context(), Figures()[3:], Options{Setting: s, Arrivals: []float64{0.05, 0.1}})
	if err != nil {
		t.Fatal(err)
	}
	if v := figures[0].ModelVerdict; !v.Holds || v.Support != 2 || figures[0].Verdicts[0].Holds || figures[1].ModelVerdict.Holds {
		t.Errorf("collisions fall with N in the model alone, and the delay rises drastically in neither: %+v", v)
	}
	for _, c := range figures[1].Curves[:3] {
		if gap := c.Points[1].Estimate(experiments.HandoffDelay).Mean/c.GivenQ[1] - 1; gap < 0 || gap > c.MaxDifference/4 {
			t.Errorf("%s: the gap of %v is still %v", c.Label, c.MaxDifference, gap)
		}
	}
}

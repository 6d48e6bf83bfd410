package paper

import (
	"math"
	"testing"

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

package paper

import (
	"math"
	"slices"
	"testing"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

func reproduce(t *testing.T, figures []Figure, slots int64, options Options) []Reproduction {
	t.Helper()
	options.Setting = sim.Default()
	options.Setting.Slots = slots
	reproductions, err := Reproduce(t.Context(), figures, options)
	if err != nil {
		t.Fatal(err)
	}
	return reproductions
}

func TestTheFiguresAtTheDefaults(t *testing.T) {
	figures := reproduce(t, Figures(), sim.Default().Slots, Options{})
	for _, figure := range figures {
		for _, c := range figure.Curves {
			if !math.IsNaN(c.PaperDifference) && !(c.MaxDifference > 0 && c.Inside()) {
				t.Errorf("%s, %s: the difference is %v, and the paper's %v",
					figure.Name, c.Label, c.MaxDifference, c.PaperDifference)
			}
		}
		for _, v := range figure.Verdicts {
			if figure.VariesPairs() && v.Occupancy == mac.Shared {
				if v.Outcome != HoldsInPart || v.Holds || v.Part != "from N = 6 up" || v.Exception == "" {
					t.Errorf("%s: %+v", figure.Name, v)
				}
			} else if v.Outcome != Holds || !v.Holds || v.Part+v.Exception != "" {
				t.Errorf("%s: %+v", figure.Name, v)
			}
		}
		if figure.ModelVerdict.Outcome != Holds {
			t.Errorf("%s, in the model: %+v", figure.Name, figure.ModelVerdict)
		}
	}
	if _, reported := Agreement(figures); reported != 12 {
		t.Errorf("%d curves have a reported difference", reported)
	}
}

func TestTheFlagThatTheExceptionNamesRemovesIt(t *testing.T) {
	for _, figure := range reproduce(t, Figures()[3:], sim.Default().Slots, Options{SUArrival: 0.9}) {
		if v := figure.Verdicts[0]; v.Outcome != Holds {
			t.Errorf("%s: %+v", figure.Name, v)
		}
	}
}

func TestTheCauseOfTheExceptionIsGivenOnlyAtTheDefaults(t *testing.T) {
	v := reproduce(t, Figures()[4:], 5000, Options{Pairs: []int{2, 6, 10}, Arrivals: []float64{0.05, 0.1}})[0].Verdicts[0]
	if v.Outcome != HoldsInPart || v.Part != "from N = 6 up, but the delay does not double" || v.Exception != "" {
		t.Errorf("%+v", v)
	}
}

func TestReleasedCurvesKeepTheirPositions(t *testing.T) {
	want := [][]string{
		{"N = 2 shared", "N = 6 shared", "N = 2 exclusive", "N = 6 exclusive",
			"N = 10 shared", "N = 20 shared", "N = 10 exclusive", "N = 20 exclusive"},
		{"N = 2 shared", "N = 6 shared", "N = 10 shared", "N = 2 exclusive", "N = 6 exclusive", "N = 10 exclusive",
			"N = 20 shared", "N = 20 exclusive"},
	}
	for i, figure := range reproduce(t, Figures()[3:], 10, Options{Arrivals: []float64{0.05, 0.1}}) {
		var got []string
		for _, c := range figure.Curves {
			got = append(got, c.Label+" "+string(c.Occupancy))
		}
		if !slices.Equal(got, want[i]) {
			t.Errorf("%s has %q", figure.Name, got)
		}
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
		if v := figure.Verdicts[0]; v.Outcome != Inconclusive || v.Holds || v.Support+v.Contradict > 0 || v.Undecided == 0 {
			t.Errorf("%s: %+v", figure.Name, v)
		}
	}
}

func TestOneNumberOfPairsIsRefused(t *testing.T) {
	if _, err := Reproduce(t.Context(), Figures(), Options{Setting: sim.Default(), Pairs: []int{6, 6}}); err == nil {
		t.Error("there is no error")
	}
}

func TestTheModelIsNearTheHandoffDelayGivenTheSimulatedQ(t *testing.T) {
	figure := reproduce(t, Figures()[4:], 20_000, Options{Arrivals: []float64{0.05, 0.1}})[0]
	for _, c := range figure.Curves {
		if c.Occupancy != mac.Shared {
			continue
		}
		if gap := c.Points[1].Estimate(experiments.HandoffDelay).Mean/c.GivenQ[1] - 1; gap < 0 || gap > c.MaxDifference/4 {
			t.Errorf("%s: the gap of %v is still %v", c.Label, c.MaxDifference, gap)
		}
	}
}

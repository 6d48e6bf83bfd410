package stats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestRatio(t *testing.T) {
	// 6/12, with residuals 0, 0.5 and -0.5 over a mean denominator of 4.
	e := Ratio([]float64{1, 3, 2}, []float64{2, 5, 5}).Estimate()
	stdErr := math.Sqrt(0.5/2/3) / 4
	if e.Mean != 0.5 || math.Abs(e.StdErr-stdErr) > 1e-15 || math.Abs(e.HalfWidth()-4.302653*stdErr) > 1e-7 {
		t.Errorf("got %+v, want 0.5 with standard error %v", e, stdErr)
	}
}

func TestWhatDoesNotExistIsNaN(t *testing.T) {
	if e := Ratio([]float64{3, 0}, []float64{0, 0}).Estimate(); !math.IsNaN(e.Mean) {
		t.Errorf("no denominator: %+v", e)
	}
	for name, s := range map[string]Sample{
		"one run":             Ratio([]float64{1}, []float64{2}),
		"one informative run": Ratio([]float64{1, 0}, []float64{2, 0}),
		"one section":         Sectioned(0.5, []float64{0.5, math.NaN()}),
	} {
		if e := s.Estimate(); e.Mean != 0.5 || !math.IsNaN(e.StdErr) || !math.IsNaN(e.Low) {
			t.Errorf("%s: %+v", name, e)
		}
	}
}

func TestPairingRemovesCommonNoise(t *testing.T) {
	ones := []float64{1, 1, 1, 1}
	a, b := Ratio([]float64{11, 52, 3, 94}, ones), Ratio([]float64{10, 51, 2, 93}, ones)
	if d := a.Minus(b).Estimate(); d.Mean != 1 || d.StdErr != 0 || a.Estimate().StdErr < 10 {
		t.Errorf("difference %+v of %+v", d, a.Estimate())
	}
}

func TestPercentilesAreWithinTheStatedResolution(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, limit := range []int64{2, 256, 1000, 1e12} {
		var halves [2]Histogram
		var values []int64
		for i := range 1000 {
			values = append(values, rng.Int64N(limit))
			halves[i%2].Add(values[i], 1)
		}
		halves[0].Merge(&halves[1])
		slices.Sort(values)
		for _, percent := range []int{50, 95, 99} {
			got, want := halves[0].Percentile(float64(percent)), float64(values[10*percent-1])
			if math.Abs(got-want) > want/256 || want < 256 && got != want {
				t.Errorf("p%d under %d: got %v, want %v", percent, limit, got, want)
			}
		}
	}
	if empty := new(Histogram).Percentile(50); !math.IsNaN(empty) {
		t.Errorf("empty: %v", empty)
	}
}

func TestABinsValueFallsInThatBin(t *testing.T) {
	for bin := range binOf(1 << 42) {
		if got := binOf(middleOf(bin)); got != bin {
			t.Fatalf("the middle of bin %d is in bin %d", bin, got)
		}
	}
}

func TestStudentsTAgreesWithGonum(t *testing.T) {
	for freedom := 1; freedom < 20_000; freedom += 1 + freedom/500 {
		student := distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}
		got, want := fmt.Sprintf("%.8g", StudentCritical(freedom)), fmt.Sprintf("%.8g", student.Quantile(0.975))
		if got != want {
			t.Fatalf("%d degrees: the quantile is %s, want %s", freedom, got, want)
		}
		if got, want := StudentTail(-2.5, freedom), 2*student.Survival(2.5); math.Abs(got-want) > 1e-12 {
			t.Fatalf("%d degrees: the tail is %v, want %v", freedom, got, want)
		}
	}
}

func TestHolmStopsAtTheFirstTestThatFails(t *testing.T) {
	// The bounds are 0.0125, 0.0167, 0.025 and 0.05, so 0.04 is not reached.
	got := Holm([]float64{0.04, 0.016, 0.03, 0.01}, 0.05)
	if !slices.Equal(got, []bool{false, true, false, true}) {
		t.Errorf("got %v", got)
	}
}

package analytic

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestReferenceValues(t *testing.T) {
	var cases []struct {
		Params struct {
			Pairs, Channels, Frames int
			Scheme                  string
			P                       float64 `json:"pu-arrival"`
			L                       float64 `json:"pu-length"`
			S                       float64 `json:"su-arrival"`
			C                       int     `json:"frame-slots"`
			Ts                      int     `json:"sensing-delay"`
		}
		Expect map[string]*float64
	}
	data, err := os.ReadFile("testdata/analytic.json")
	if err != nil || json.Unmarshal(data, &cases) != nil || len(cases) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, c := range cases {
		p := c.Params
		got, err := Predict(Params{p.Pairs, p.Channels, p.P, p.L, p.S, p.C, p.Frames, p.Ts, p.Scheme})
		if err != nil {
			t.Fatal(err)
		}
		for name, value := range map[string]float64{
			"throughput": got.Throughput, "pu_collision": got.PUCollision, "su_collision": got.SUCollision,
			"handoff_delay": got.HandoffDelay,
		} {
			want := c.Expect[name]
			if want == nil && !math.IsNaN(value) || want != nil && !(math.Abs(value-*want) <= 1e-8) {
				t.Errorf("%+v: %s is %v", p, name, value)
			}
		}
	}
}

func TestEdgesStayFinite(t *testing.T) {
	for _, scheme := range []string{"random", "greedy", "sequence"} {
		for _, size := range [][2]int{{1, 1}, {2, 1}, {1, 10}, {7, 3}, {3, 3000}} {
			for _, p := range []float64{0, 1e-300, 0.05, 1 - 1e-16, 1} {
				for _, s := range []float64{0, 1e-320, 1} {
					for _, c := range []int{1, 20_000} {
						in := Params{size[0], size[1], p, 10, s, c, c, c, scheme}
						got, err := Predict(in)
						shares := got.Throughput >= 0 && got.PUCollision >= 0 &&
							got.Throughput+got.PUCollision <= 1+1e-9 && got.SUCollision >= 0 && got.SUCollision <= 1
						sendsWithoutCause := (p == 1 || s == 0) && got.Throughput != 0
						if err != nil || !shares || math.IsInf(got.HandoffDelay, 0) || sendsWithoutCause {
							t.Fatalf("%+v: %+v, %v", in, got, err)
						}
					}
				}
			}
		}
	}
}

func TestTheChainIsStochasticAtItsLimits(t *testing.T) {
	cases := []Params{{MaxPairs, 65536, 0.05, 10, 1, 1e6, 1e6, 1, "random"}, {12, 2, 0.3, 10, 1, 1, 1, 1, "random"}}
	for _, in := range cases {
		chain := newSystemChain(in, 0.6)
		for state, row := range chain.transitions() {
			if sum := floats.Sum(row); !(math.Abs(sum-1) < 1e-9) || floats.Min(row) < 0 {
				t.Fatalf("%+v: state %d sums to %v", in, state, sum)
			}
		}
		if q := chain.clashProbability(); !(q >= 0 && q <= 1) {
			t.Errorf("%+v: q = %v", in, q)
		}
	}
}

func TestNoModel(t *testing.T) {
	cases := []Params{{MaxPairs + 1, 10, 0.05, 10, 1, 10, 1, 10, "random"}, {1, 10, 0.05, 10, 1, 10, 1, 10, "genie"}}
	for _, in := range cases {
		if got, err := Predict(in); err == nil {
			t.Errorf("%+v: %+v", in, got)
		}
	}
}

func BenchmarkFortyPairs(b *testing.B) {
	for b.Loop() {
		if _, err := Predict(Params{40, 100, 0.05, 10, 1, 10, 1, 10, "random"}); err != nil {
			b.Fatal(err)
		}
	}
}

package random

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const draws = 100_000

func requireMean(t *testing.T, what string, want float64, draw func() float64) {
	t.Helper()
	values := make([]float64, draws)
	for i := range values {
		values[i] = draw()
	}
	if mean, deviation := stat.MeanStdDev(values, nil); math.Abs(mean-want) > 4.5*deviation/math.Sqrt(draws) {
		t.Errorf("%s: mean %v, want %v; standard error %v", what, mean, want, deviation/math.Sqrt(draws))
	}
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func TestGeometric(t *testing.T) {
	for _, p := range []float64{1, 0.9, 0.3, 0.05, 1.0 / 128, 0.007, 1e-4, 1e-9, 1e-15} {
		g := NewGeometric(p)
		s := Seed(1).Stream()
		own := Seed(2).Stream()
		var lengths [32]int64
		next := 0
		for name, draw := range map[string]func() int64{
			"Draw": func() int64 { return g.Draw(own) },
			"Alternate": func() int64 {
				if next%32 == 0 {
					Alternate(s, g, g, &lengths)
				}
				next++
				return lengths[(next-1)%32]
			},
		} {
			what := fmt.Sprintf("%s at p = %v", name, p)
			requireMean(t, what, 1/p, func() float64 { return float64(draw()) })
			requireMean(t, what+", odd draws", 1/(2-p), func() float64 { return float64(draw() % 2) })
			long := math.Ceil(2 / p)
			isLong := func() float64 { return indicator(float64(draw()) > long) }
			requireMean(t, what+", tail", math.Exp(long*math.Log1p(-p)), isLong)
		}
	}
	if got := NewGeometric(0).Draw(Seed(1).Stream()); got != Never {
		t.Errorf("p = 0 gave %d", got)
	}
}

func TestPeriodsKeepTheirMeanAndStartStationary(t *testing.T) {
	for _, mean := range []float64{1, 1.2, 2.5, 20, 1234.5} {
		periods := map[string]Period{"fixed": Fixed(mean), "uniform": Uniform(mean), "pareto": Pareto(mean, 2.5)}
		for name, period := range periods {
			what, s := fmt.Sprintf("%s with mean %v", name, mean), Seed(3).Stream()
			requireMean(t, what, mean, func() float64 {
				length := period.Draw(s)
				if length < 1 {
					t.Fatalf("%s gave %d", what, length)
				}
				return float64(length)
			})
			// In the stationary state, Pr(residual ≤ k) = E min(length, k) / mean.
			k := int64(mean/2) + 1
			requireMean(t, what+", residual", 0, func() float64 {
				return indicator(period.Residual(s) <= k) - float64(min(period.Draw(s), k))/mean
			})
		}
	}
}

func TestBeta(t *testing.T) {
	for _, shapes := range [][2]float64{{1, 1}, {1, 7}, {30, 2}, {5000, 9000}} {
		s, exact := Seed(4).Stream(), distuv.Beta{Alpha: shapes[0], Beta: shapes[1]}
		for _, share := range []float64{0.05, 0.5, 0.9} {
			quantile := exact.Quantile(share)
			isBelow := func() float64 { return indicator(s.Beta(shapes[0], shapes[1]) < quantile) }
			requireMean(t, fmt.Sprint(shapes, share), share, isBelow)
		}
	}
}

func TestPortableFunctionsAreAccurate(t *testing.T) {
	for x := 1e-16; x < 1e16; x *= 1.37 {
		if got := Log(x); math.Abs(got-math.Log(x)) > 1e-14 {
			t.Errorf("Log(%v) = %v", x, got)
		}
		if got := exp(math.Log(x)); math.Abs(got/x-1) > 1e-13 {
			t.Errorf("exp(log %v) = %v", x, got)
		}
	}
}

func TestSplitSeedsDiffer(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range Seed(40) {
		for index := range 40 {
			for _, purpose := range []string{"run", "pu", "pairs"} {
				seen[seed.Split(purpose, index).Stream().Uint64()] = true
			}
		}
	}
	if len(seen) != 40*40*3 {
		t.Errorf("only %d distinct streams", len(seen))
	}
}

func TestTheSureAcceptanceChangesNoDraw(t *testing.T) {
	stream := Seed(1).Stream()
	sure := 0
	for range 300_000 {
		d := math.Pow(10, 12*stream.Float64()*stream.Float64()) - 1.0/3
		normal := 12*stream.Float64() - 6
		v := 1 + normal/math.Sqrt(9*d)
		u := 1 - math.Pow(10, -16*stream.positive())
		if v <= 0 || !surelyAccepts(u, normal*normal, v, d) {
			continue
		}
		sure++
		if !accepts(u, normal*normal, v*v*v, d) {
			t.Fatalf("d %v, normal %v, u %v", d, normal, u)
		}
	}
	if sure < 10_000 {
		t.Errorf("only %d were sure", sure)
	}
}

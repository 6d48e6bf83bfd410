package random

import "testing"

func TestBetasAreTheDrawsOfBeta(t *testing.T) {
	choices, together, inTurn := Seed(1).Stream(), Seed(2).Stream(), Seed(2).Stream()
	for range 2000 {
		// Small shapes are often rejected, and some of their attempts use no uniform draw.
		shapes := make([][2]float64, choices.IntN(3*betasAtOnce))
		for i := range shapes {
			shapes[i] = [2]float64{float64(1 + choices.IntN(3)), Power(10, int64(choices.IntN(4)))}
		}
		draws := make([]float64, len(shapes))
		together.Betas(draws, shapes)
		for i, shape := range shapes {
			if want := inTurn.Beta(shape[0], shape[1]); draws[i] != want {
				t.Fatalf("draw %d for the shapes %v is %v, want %v", i, shape, draws[i], want)
			}
		}
	}
}

func TestParetoPeriodsInPassesAreThoseOfDraw(t *testing.T) {
	for _, periods := range [][2]Period{
		{Pareto(20, 2.5), Pareto(1.2, 1.1)},
		{Pareto(1e15, 1.01), NewGeometric(0.1)},
		{Uniform(7), Pareto(1, 3)},
	} {
		together, inTurn := Seed(3).Stream(), Seed(3).Stream()
		for range 200 {
			var lengths [32]int64
			Alternate(together, periods[0], periods[1], &lengths)
			for i, length := range lengths {
				if want := periods[i%2].Draw(inTurn); length != want {
					t.Fatalf("length %d is %d, want %d", i, length, want)
				}
			}
		}
	}
}

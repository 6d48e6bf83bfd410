package mac

import (
	"math"
	"slices"
	"testing"

	"handoffsim/mac/internal/dice"
	"handoffsim/radio"
)

func TestRandomPicksAreUniformAndIndependent(t *testing.T) {
	// The cases reach every way of picking: few channels, one word, guessing, gathering, and a crowd.
	for _, c := range []struct {
		channels, requests int
		arrival            float64
	}{{10, 2, 0.3}, {50, 2, 0.8}, {130, 2, 0.3}, {700, 2, 0.99}, {50, 40, 0.8}} {
		source := radio.NewOnOff(radio.Band{Channels: c.channels, Arrival: c.arrival, Length: 1})
		spectrum := radio.NewSpectrum(source, radio.Sensing{}, 1, 64)
		spectrum.Reach(0)
		view := View{choices: new(availability), dice: dice.New(2)}
		view.choices.reset(spectrum, c.channels)
		view.choices.reach(0)
		view.choices.moveTo(0)
		available := slices.Clone(view.Available())

		const rounds = 40_000
		picks := map[int]float64{}
		alike := 0.0
		requests := make([]Request, c.requests)
		for range rounds {
			view.choices.gatheredIn = -1
			new(atRandom).Select(&view, requests)
			picks[requests[1].Channel]++
			if requests[0].Channel == requests[1].Channel {
				alike++
			}
		}
		p := 1 / float64(len(available))
		counts := []float64{alike}
		for _, channel := range available {
			counts = append(counts, picks[channel])
		}
		for _, count := range counts {
			if len(available) < 2 || len(picks) != len(available) ||
				math.Abs(count-rounds*p) > 4.5*math.Sqrt(rounds*p*(1-p)) {
				t.Errorf("%+v: a count of %v, want %v, among %d of %d channels",
					c, count, rounds*p, len(picks), len(available))
			}
		}
	}
}

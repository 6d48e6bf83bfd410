package experiments

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"handoffsim/mac"
	"handoffsim/radio/trace"
)

// lead returns by how many standard errors one scheme's goodput is above another's.
func lead(t *testing.T, text string, scheme, over mac.Scheme) float64 {
	study := Study{Setting: setting(t, text), Schemes: []mac.Scheme{over, scheme}}
	e := results(t, study).Differences[0].Estimate(Goodput)
	return e.Mean / e.StdErr
}

func TestOnUnequalChannelsKnowledgePays(t *testing.T) {
	const unequal = "slots=20000 band=channels=3,pu-arrival=0.01,pu-length=30;channels=7,pu-arrival=0.1,pu-length=3"
	rivals := [][2]mac.Scheme{
		{mac.Ranked, mac.Random},
		{mac.Learned, mac.Random},
		{mac.Genie, mac.Ranked},
		{mac.Genie, mac.Learned},
	}
	for _, pair := range rivals {
		if z := lead(t, unequal, pair[0], pair[1]); !(z > 4.5) {
			t.Errorf("%s leads %s by %.1f standard errors", pair[0].Name, pair[1].Name, z)
		}
	}
}

func TestOnMemorylessChannelsThePastIsNoHelp(t *testing.T) {
	for _, scheme := range []mac.Scheme{mac.Ranked, mac.LongestIdle} {
		if z := lead(t, "runs=60", scheme, mac.Sequence); !(math.Abs(z) < 4.5) {
			t.Errorf("%s leads sequence by %.1f standard errors", scheme.Name, z)
		}
	}
}

func TestARecordingOfTheModelGivesTheModel(t *testing.T) {
	// Each recording is one draw of the band, so the error comes from several.
	const recordings, slots, channels, p, length = 12, 30_000, 10, 0.05, 10
	rng := rand.New(rand.NewPCG(1, 1))
	measured, s := map[string][]float64{}, setting(t, "runs=1 slots=30000")
	for range recordings {
		var text strings.Builder
		var busy [channels]bool
		for range slots {
			for channel := range busy {
				busy[channel] = busy[channel] && rng.Float64() >= 1.0/length || rng.Float64() < p
				text.WriteString(map[bool]string{false: "0 ", true: "1 "}[busy[channel]])
			}
			text.WriteByte('\n')
		}
		var err error
		s.Trace.Recording, err = trace.Read(t.Context(), strings.NewReader(text.String()), trace.Options{})
		if err != nil {
			t.Fatal(err)
		}
		replayed, fit := point(t, s), s.Trace.Recording.Fit(3)
		if !math.IsNaN(replayed.Model(Throughput)) {
			t.Error("a recording has a model")
		}
		for name, value := range map[string]float64{
			"throughput": replayed.Estimate(Throughput).Mean, "pu_collision": replayed.Estimate(PUCollision).Mean,
			"p": fit.Arrival, "length": fit.Length,
		} {
			measured[name] = append(measured[name], value)
		}
	}
	model := point(t, setting(t, "runs=1 slots=1"))
	wants := map[string]float64{
		"throughput":   model.Model(Throughput),
		"pu_collision": model.Model(PUCollision),
		"p":            p,
		"length":       length,
	}
	for name, want := range wants {
		mean, deviation := stat.MeanStdDev(measured[name], nil)
		if !(math.Abs(mean-want) < 4.5*deviation/math.Sqrt(recordings)) {
			t.Errorf("%s is %v, want %v", name, mean, want)
		}
	}
}

package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
	"handoffsim/radio/trace"
	"handoffsim/stats/random"
)

const fitSlots = 500

// powers returns so many lines of a recording in dB. Channel i is busy for a share of about busy[i].
func powers(seed random.Seed, slots int, floor float64, busy ...float64) string {
	var text strings.Builder
	stream, isBusy := seed.Stream(), make([]bool, len(busy))
	for range slots {
		var cells []string
		for channel, share := range busy {
			if stream.Float64() < 0.1 {
				isBusy[channel] = stream.Float64() < share
			}
			power := floor + 5*stream.Float64()
			if isBusy[channel] {
				power += 5
			}
			cells = append(cells, fmt.Sprintf("%.1f", power))
		}
		text.WriteString(strings.Join(cells, ",") + "\n")
	}
	return text.String()
}

// withFit reads a recording whose first fitSlots serve only for the fit.
func withFit(t *testing.T, text string) *trace.Recording {
	recording, err := trace.Read(t.Context(), strings.NewReader(text), trace.Options{FitSlots: fitSlots})
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

// picksOn returns what the pairs do in the first slots of a replay of the recording.
func picksOn(t *testing.T, scheme mac.Scheme, recording *trace.Recording, slots int64) []mac.Event {
	s := setting(t, fmt.Sprint("pairs=2 frames=4 frame-slots=3 switch-slots=1 warmup=0 trace-start=0 trace-fit=", fitSlots))
	s.Scheme, s.Senses, s.Slots = scheme, cmp.Or(scheme.Needs, s.Senses), 0
	s.Trace.Recording = recording
	events, err := simulator(t, s).Watch(t.Context(), 0, 0, slots)
	if err != nil {
		t.Fatal(err)
	}
	return events
}

func TestCausalityNoPickDependsOnALaterSlotOfTheRecording(t *testing.T) {
	differs := map[string]bool{}
	for _, slots := range []int{1, 37, 150, 151, 152, 153, 600} {
		past := powers(1, fitSlots+slots, -90, 0.1, 0.3, 0.5, 0.2)
		a := withFit(t, past+powers(2, 2000, -90, 0.1, 0.3, 0.5, 0.2))
		b := withFit(t, past+powers(3, 2000, -84, 0.9, 0.5, 0, 0.9))
		for _, scheme := range mac.AllSchemes() {
			if !slices.Equal(picksOn(t, scheme, a, int64(slots)), picksOn(t, scheme, b, int64(slots))) {
				differs[scheme.Name] = true
			}
		}
	}
	for _, scheme := range mac.AllSchemes() {
		if differs[scheme.Name] != (scheme.Name == mac.Genie.Name) {
			t.Errorf("%s: that its picks depend on the future is %v", scheme.Name, differs[scheme.Name])
		}
	}
}

func TestASchemeSaysTrulyWhetherItUsesThePUStatistics(t *testing.T) {
	// Each channel's slots go to its neighbour, which keeps the median.
	fit := powers(1, fitSlots, -90, 0.1, 0.3, 0.6, 0.2)
	var rotated string
	for line := range strings.Lines(fit) {
		first, rest, _ := strings.Cut(strings.TrimSpace(line), ",")
		rotated += rest + "," + first + "\n"
	}
	rest := powers(2, 1000, -90, 0.3, 0.3, 0.3, 0.3)
	a, b := withFit(t, fit+rest), withFit(t, rotated+rest)
	for _, scheme := range mac.AllSchemes() {
		same := slices.Equal(picksOn(t, scheme, a, 1000), picksOn(t, scheme, b, 1000))
		if same != scheme.IgnoresPUStatistics {
			t.Errorf("%s: that it ignores them is %v", scheme.Name, same)
		}
	}
}

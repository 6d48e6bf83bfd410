package sim

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"handoffsim/mac"
)

func schemeOf(name string, selector mac.SelectorFunc) mac.Scheme {
	return mac.Scheme{Name: name, New: func(mac.Setup) mac.Selector { return selector }}
}

func TestASchemeThatBreaksTheRulesIsNamed(t *testing.T) {
	pickAll := func(channel int) mac.SelectorFunc {
		return func(_ *mac.View, requests []mac.Request) {
			for i := range requests {
				requests[i].Channel = channel
			}
		}
	}
	for name, selector := range map[string]mac.SelectorFunc{
		"busy": pickAll(0), "too-high": pickAll(1 << 20), "negative": pickAll(-7),
		"replacer": func(view *mac.View, requests []mac.Request) {
			requests[0] = mac.Request{Channel: view.RandomAvailable()}
		},
		"copier": func(view *mac.View, requests []mac.Request) {
			if available := view.Available(); len(requests) > 1 && len(available) > 1 {
				requests[1] = requests[0]
				requests[0].Channel, requests[1].Channel = available[0], available[1]
			}
		},
	} {
		settings := []string{
			"pairs=2",
			"pairs=2 frames=2",
			"pairs=2 channels=100",
			"pairs=2 slots=200 warmup=0 pu-arrival=0.3",
		}
		for _, text := range settings {
			s := setting(t, text)
			s.Scheme = schemeOf(name, selector)
			_, err := simulator(t, s).Run(t.Context(), 0)
			if err == nil || !strings.Contains(err.Error(), fmt.Sprintf("scheme %q", name)) {
				t.Errorf("%s with %s: %v", name, text, err)
			}
		}
	}
}

// Changing the spectrum from some slot on must change nothing that a scheme does before it.
func TestOnlyGenieSeesTheFuture(t *testing.T) {
	const change = 700
	for _, scheme := range mac.AllSchemes() {
		var wins [2]string
		for future := range int64(2) {
			s := setting(t, "pairs=3 warmup=0 slots=2000 frames=3")
			s.Senses = scheme.Needs
			s.Scheme, s.Source = scheme, fixedSpectrum{make([]float64, 8), func(channel int, slot int64) bool {
				if slot < change {
					return slot < change-100 && (slot/5*int64(channel+3))%11 < 2
				}
				return int64(channel%2) == future
			}}
			events, err := simulator(t, s).Watch(t.Context(), 0, 0, change)
			if err != nil {
				t.Fatal(err)
			}
			wins[future] = fmt.Sprint(events)
		}
		if sees := wins[0] != wins[1]; sees != (scheme.Name == "genie") {
			t.Errorf("%s: sees the future is %v", scheme.Name, sees)
		}
	}
}

func TestARunStopsSoonAfterItsContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s, calls := setting(t, "pairs=20000 channels=2 slots=1e12"), 0
	s.Scheme = schemeOf("cancels", func(view *mac.View, requests []mac.Request) {
		cancel()
		calls++
		for i := range requests {
			requests[i].Channel = view.RandomAvailable()
		}
	})
	if _, err := simulator(t, s).Run(ctx, 0); !errors.Is(err, context.Canceled) || calls > 100 {
		t.Errorf("%v after %d slots", err, calls)
	}
}

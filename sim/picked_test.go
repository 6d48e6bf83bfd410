package sim

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"handoffsim/mac"
)

func TestASchemeLearnsNothingOfTheChannelsThatItDidNotPick(t *testing.T) {
	const slots = 1500
	busy := func(channel int, slot int64) bool { return (slot/3*int64(channel+2)+slot*slot/11)%7 < int64(channel%5) }
	arrival := []float64{0.3, 0.1, 0.2, 0.2, 0.5, 0.4}
	for _, scheme := range mac.AllSchemes() {
		if scheme.Needs == mac.SenseAll {
			continue
		}
		for _, rules := range []string{"rendezvous=none frame-slots=1", "frame-slots=3 frames=2 occupancy=exclusive"} {
			s := setting(t, fmt.Sprintf("sensing=picked pairs=2 rts-prob=0.8 warmup=0 slots=%d %s", slots, rules))
			s.Scheme = scheme
			doings := func(busy func(int, int64) bool) []mac.Event {
				s.Source = fixedSpectrum{arrival, busy}
				events, err := simulator(t, s).Watch(t.Context(), 0, 0, slots)
				if err != nil {
					t.Fatal(err)
				}
				return slices.DeleteFunc(events, func(e mac.Event) bool { return e.Pair == mac.NoPair })
			}
			first := doings(busy)
			touched := map[[2]int64]bool{}
			for _, e := range first {
				if e.Kind != mac.EventRTS && e.Kind != mac.EventCTS {
					touched[[2]int64{int64(e.Channel), e.Slot}] = true
				}
			}
			second := doings(func(channel int, slot int64) bool {
				return busy(channel, slot) == touched[[2]int64{int64(channel), slot}]
			})
			if learns := !slices.Equal(first, second); learns != (scheme.Name == mac.Genie.Name) || len(touched) < slots/4 {
				t.Errorf("%s with %s: sees other channels is %v, after %d looks",
					scheme.Name, rules, learns, len(touched))
			}
		}
	}
}

func TestAskingForThePastOfAChannelThatWasNotSensedEndsTheRun(t *testing.T) {
	for name, ask := range map[string]func(*mac.View, int) int64{
		"free-for": (*mac.View).FreeFor, "busy-slots": (*mac.View).BusySlots,
	} {
		s := setting(t, "sensing=picked")
		s.Scheme = schemeOf(name, func(view *mac.View, _ []mac.Request) { ask(view, 0) })
		_, err := simulator(t, s).Run(t.Context(), 0)
		if err == nil ||
			!strings.Contains(err.Error(), fmt.Sprintf("scheme %q asked for a channel's past in slot 1", name)) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestASaturatedPairOnAFreeBandAlwaysSendsWithoutRendezvous(t *testing.T) {
	r := engineRun(t, setting(t, "rendezvous=none pu-arrival=0 slots=5000"), 0)
	if r.Transmitting != 5000 || r.AccessWait != 0 {
		t.Errorf("%+v", r.Counts)
	}
}

func TestCombinationsThatMakeNoSenseAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"scheme=longest-idle sensing=picked": "use --sensing all",
		"scheme=myopic":                      "use --sensing picked",
		"scheme=rho-rand":                    "use --sensing picked",
		"scheme=mctopm":                      "use --sensing picked",
		"over-time=11 slots=10":              "use fewer segments or more slots",
		"scheme=mctopm sensing=picked pairs=100000 channels=1000": "over its limit",
	} {
		if _, err := New(setting(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

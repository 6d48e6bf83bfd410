package sim

import (
	"fmt"
	"strings"
	"testing"
)

// payoff caches the worth of a channel, and these settings show a change in the cache's key or size.
// Some have free periods that are longer than the cache, and in some a PU can come and go during a switch.
// The numbers for the recordings were made without any cache.
func TestTheNumbersOfPayoffArePinnedWhereItsCacheMatters(t *testing.T) {
	const common = "slots=20000 channels=5 pu-length=2 "
	var got strings.Builder
	for _, c := range []struct{ pus, rules string }{
		{"pu-law=fixed pu-arrival=0.03", "pairs=3 occupancy=exclusive switch-slots=4"},
		{"pu-law=uniform pu-arrival=0.002", "pairs=2 switch-slots=12"},
		{"pu-law=pareto pu-shape=1.5 pu-arrival=0.002", "pairs=3 occupancy=exclusive switch-slots=150"},
	} {
		modelled := setting(t, common+"scheme=payoff frames=8 frame-slots=3 "+c.pus+" "+c.rules)
		recorded := modelled
		recorded.Trace.Recording = recordingOf(t, setting(t, common+"warmup=0 "+c.pus))
		fmt.Fprintln(&got, c.pus, c.rules)
		for _, s := range []Setting{modelled, recorded} {
			r := engineRun(t, s, 1)
			fmt.Fprintln(&got, "\t", r.Transmitting, r.Collided, r.Picks, r.Switches, r.PacketTime)
		}
	}
	requirePinned(t, "payoff-cache-stream", got.String())
}

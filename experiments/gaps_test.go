package experiments

import (
	"slices"
	"strings"
	"testing"
)

func TestANoteNamesOnlyTheTrueCausesOfAGap(t *testing.T) {
	const clashes, fullBand, shortRuns = "clash probability q", "full band", "too short"
	const crowded = "pairs=20 pu-length=2 pu-arrival=0.5 slots=20000"
	for _, c := range []struct {
		setting string
		metric  Metric
		causes  []string
	}{
		// A packet takes longer than a run here, but a run holds hundreds of handoffs of each pair.
		{crowded, HandoffDelay, []string{clashes}},
		{crowded, Throughput, []string{clashes}},
		{crowded, PacketDelay, []string{clashes, shortRuns}},
		// The band is full in one slot of 600, which adds next to nothing to this delay.
		{"pairs=20 pu-arrival=0.1 slots=10000", HandoffDelay, []string{clashes}},
		{"pairs=4 channels=3 pu-arrival=0.05 pu-length=50 slots=20000", HandoffDelay, []string{clashes, fullBand}},
		{"channels=2 pu-arrival=0.3 pu-length=20 frames=50 slots=20000", HandoffDelay, []string{fullBand}},
		{"pu-arrival=0.5 pu-length=2 slots=5000 runs=100", PacketDelay, []string{shortRuns}},
	} {
		var named []string
		for _, remark := range point(t, setting(t, c.setting)).Remarks {
			for _, cause := range []string{clashes, fullBand, shortRuns} {
				if strings.Contains(remark.On([]Metric{c.metric}), cause) {
					named = append(named, cause)
				}
			}
		}
		if !slices.Equal(named, c.causes) {
			t.Errorf("%s: the gap in %s is put down to %q", c.setting, c.metric, named)
		}
	}
}

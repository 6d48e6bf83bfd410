package table

import (
	"slices"
	"strings"
	"testing"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

func TestWarningsBeyondTheTenthAreCounted(t *testing.T) {
	for count, rest := range map[int][]string{
		10: nil,
		11: {"and 1 more, which the JSON output lists"},
		14: {"and 4 more, which the JSON output lists"},
	} {
		warnings := strings.Split("abcdefghijklmn"[:count], "")
		want := slices.Concat(warnings[:10], rest)
		if got := few(warnings); !slices.Equal(got, want) {
			t.Errorf("of %d warnings, it shows %q", count, got)
		}
	}
}

func TestADoubtCountsItsFurtherPoints(t *testing.T) {
	seldom := mac.Scheme{Name: "seldom", New: func(mac.Setup) mac.Selector {
		return mac.SelectorFunc(func(view *mac.View, requests []mac.Request) {
			if view.Slot()%100 == 0 {
				requests[0].Channel = view.RandomAvailable()
			}
		})
	}}
	for lengths, where := range map[string]string{
		"2":       "at pu-length 2: ",
		"2,3":     "at pu-length 2, and 1 more of the points: ",
		"2,3,4,5": "at pu-length 2, and 3 more of the points: ",
	} {
		axis := experiments.Axis{Param: "pu-length", Values: strings.Split(lengths, ",")}
		study := experiments.Study{Setting: sim.Default(), Schemes: []mac.Scheme{mac.Random, seldom}, Vary: []experiments.Axis{axis}}
		study.Setting.Slots = 5000
		results, err := study.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		got := doubts(results, []experiments.Metric{experiments.PUCollision})
		if len(got) != 1 || !strings.HasPrefix(got[0], "best in pu_collision "+where+"seldom has under half") {
			t.Errorf("for %s, the doubts are %q", lengths, got)
		}
	}
}

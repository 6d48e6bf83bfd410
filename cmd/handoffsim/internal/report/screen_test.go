package report

import (
	"strings"
	"testing"
	"unicode/utf8"

	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

func TestATerminalGetsFewSegmentsAndNoLongLines(t *testing.T) {
	setting := sim.Default()
	setting.OverTime = 50
	setting.Slots = 5000
	band, _ := sim.LookupParam("band")
	if err := band.Set(&setting, "pu-arrival=0.001:0.06:0.001"); err != nil {
		t.Fatal(err)
	}
	results, err := experiments.Compare(t.Context(), setting, mac.Random, mac.Ranked)
	if err != nil {
		t.Fatal(err)
	}
	for width, rows := range map[int]int{0: 100, 100: 10} {
		var text strings.Builder
		if err := NewStudy(results, scenario.New()).Output().Write(&text, "table", Screen{Width: width, ShowsWarnings: true}); err != nil {
			t.Fatal(err)
		}
		segments, widest := 0, 0
		for line := range strings.SplitSeq(text.String(), "\n") {
			widest = max(widest, utf8.RuneCountInString(line))
			if cells := strings.Fields(line); len(cells) > 3 && strings.HasSuffix(cells[1], "00") && cells[3] == "±" {
				segments++
			}
		}
		if segments != rows || (widest <= 100) != (width > 0) {
			t.Errorf("at the width %d: %d segments, and a line of %d", width, segments, widest)
		}
	}
}

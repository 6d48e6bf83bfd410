package report

import (
	"slices"
	"testing"

	"handoffsim/experiments/paper"
)

func TestReservationsSkipClaimsThatHoldAndGiveACauseOnce(t *testing.T) {
	figure := func(name string, v paper.Verdict) paper.Reproduction {
		return paper.Reproduction{Figure: paper.Figure{Name: name}, Verdicts: []paper.Verdict{v}}
	}
	inPart := paper.Verdict{Outcome: paper.HoldsInPart, Part: "from N = 6 up", Exception: "The cause."}
	got := reservations([]paper.Reproduction{
		figure("a", paper.Verdict{Outcome: paper.Holds, Holds: true}), figure("b", inPart), figure("c", inPart),
	})
	want := []string{"b: The claim holds in part: from N = 6 up.", "c: The claim holds in part: from N = 6 up.", "The cause."}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

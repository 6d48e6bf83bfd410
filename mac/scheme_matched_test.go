package mac

import (
	"slices"
	"testing"
)

func TestMatchedLeavesOutThePairsBeyondTheChannels(t *testing.T) {
	s := Setup{Pairs: 3, Channels: 2, Arrival: []float64{0.1, 0.5}, Release: []float64{0.5, 0.5}}
	s.links = [][]float64{{0.1, 0.1}, {0.5, 0.9}, {1, 0.9}}
	if got := newMatched(s).(matched); !slices.Equal(got, matched{NoChannel, 1, 0}) {
		t.Errorf("got %v", got)
	}
}

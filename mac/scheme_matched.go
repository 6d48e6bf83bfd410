package mac

import (
	"fmt"
	"slices"

	"handoffsim/mac/internal/assignment"
)

// matched has each pair's channel, or NoChannel, in the assignment with the highest sum of free share × success.
type matched []int

func newMatched(setup Setup) Selector {
	worth := func(pair, channel int) float64 {
		return float64(setup.freeShare(channel) * setup.Success(pair, channel))
	}
	if setup.Pairs > setup.Channels {
		// A pair without a channel is then unassigned, which is NoChannel.
		return matched(assignment.Best(setup.Channels, setup.Pairs, func(channel, pair int) float64 { return worth(pair, channel) }))
	}
	channels := slices.Repeat(matched{NoChannel}, setup.Pairs)
	for channel, pair := range assignment.Best(setup.Pairs, setup.Channels, worth) {
		if pair != assignment.Unassigned {
			channels[pair] = channel
		}
	}
	return channels
}

func (m matched) Select(_ *View, requests []Request) {
	for i := range requests {
		requests[i].Channel = m[requests[i].Pair()]
	}
}

func limitAssignment(pairs, channels int) error {
	const limit = 1e9
	if float64(pairs)*float64(channels)*float64(min(pairs, channels)) > limit {
		return fmt.Errorf("finding the best assignment of %d pairs to %d channels takes too long", pairs, channels)
	}
	return nil
}

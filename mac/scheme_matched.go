package mac

import (
	"fmt"
	"slices"

	"handoffsim/mac/internal/assignment"
)

// matched holds each pair's channel, or NoChannel for a pair that has none. The assignment maximises the
// sum, over the pairs, of the channel's share of free slots times the pair's frame success on it.
type matched []int

func newMatched(setup Setup) Selector {
	worth := func(pair, channel int) float64 {
		return float64(setup.freeShare(channel) * setup.Success(pair, channel))
	}
	if setup.Pairs > setup.Channels {
		// Best needs no more rows than columns, so the channels are the rows.
		// A pair that gets no channel is assignment.Unassigned, which equals NoChannel.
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

// limitAssignment refuses a network for which the Hungarian method would take over 10^9 steps.
func limitAssignment(pairs, channels int) error {
	const limit = 1e9
	if float64(pairs)*float64(channels)*float64(min(pairs, channels)) > limit {
		return fmt.Errorf("finding the best assignment of %d pairs to %d channels takes too long", pairs, channels)
	}
	return nil
}

package mac

import (
	"handoffsim/mac/internal/ucb"
	"handoffsim/stats/random"
)

// mcTopM is the policy of Besson and Kaufmann (arXiv:1711.02317). The pairs play
// musical chairs on their best channels. A pair that has won its channel is seated.
// It then keeps the channel through clashes, for as long as the channel is among its best.
type mcTopM struct {
	bandits
	hearsAll bool   // set under FeedbackAlways, where the outcome Blocked shows that no other pair picked the channel
	seated   []bool // by pair
	places   []int  // scratch space for drawOvertaker, with an item for each channel
}

func newMCTopM(setup Setup, o settings) Selector {
	return &mcTopM{
		bandits: newBandits(setup, o), hearsAll: setup.ClashFeedback == FeedbackAlways,
		seated: make([]bool, setup.Pairs), places: make([]int, setup.Channels),
	}
}

func (s *mcTopM) Select(view *View, requests []Request) {
	stream := view.Random()
	s.record(requests, notBlocked)
	for i := range requests {
		r := &requests[i]
		b := &s.pairs[r.Pair()]
		_, outcome := r.Last()
		if b.Picks < int64(len(s.places)) {
			b.Rank(0, stream)
			r.Channel = b.Pick(0)
			continue
		}

		b.Rank(s.top-1, stream)
		seated := &s.seated[r.Pair()]
		*seated = *seated || !metAnother.has(outcome) && (s.hearsAll || outcome != Blocked)
		switch {
		case !*seated && metAnother.has(outcome):
			r.Channel = b.Pick(stream.IntN(s.top))
		case b.Place >= s.top:
			*seated = false
			r.Channel = b.Pick(s.drawOvertaker(b, stream))
		default:
			r.Channel = b.Pick(b.Place)
		}
	}
}

// drawOvertaker draws one of the pair's best channels that has overtaken its own, and returns that
// channel's place in the ranking. Such a channel had no higher an index than the pair's own at the
// previous pick. If there is none, it draws from all of the best channels.
func (s *mcTopM) drawOvertaker(b *ucb.Bandit, stream *random.Stream) int {
	places := s.places[:0]
	for place := range s.top {
		if b.LastIndexAt(place) <= b.LastIndex {
			places = append(places, place)
		}
	}
	if len(places) == 0 {
		return stream.IntN(s.top)
	}
	return places[stream.IntN(len(places))]
}

package mac

import "handoffsim/stats/random"

// mcTopM is the policy of Besson and Kaufmann (arXiv:1711.02317). The pairs play
// musical chairs on their best channels: one that has won its channel is seated,
// and keeps it through clashes for as long as it is among the best.
type mcTopM struct {
	bandits
	hearsAll bool   // a blocked pick then shows that no other pair is there
	seated   []bool // by pair
	places   []int  // room for the places to draw from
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
		if b.picks < int64(len(b.arms)) {
			b.rank(0, stream)
			r.Channel = b.pick(0)
			continue
		}

		b.rank(s.top-1, stream)
		seated := &s.seated[r.Pair()]
		*seated = *seated || !metAnother.has(outcome) && (s.hearsAll || outcome != Blocked)
		switch {
		case !*seated && metAnother.has(outcome):
			r.Channel = b.pick(stream.IntN(s.top))
		case b.place >= s.top:
			*seated = false
			r.Channel = b.pick(s.drawOvertaker(b, stream))
		default:
			r.Channel = b.pick(b.place)
		}
	}
}

// drawOvertaker returns the place of one of the best channels that, at the pair's
// previous pick, ranked no higher than its own. If there is none, any of the best will do.
func (s *mcTopM) drawOvertaker(b *bandit, stream *random.Stream) int {
	places := s.places[:0]
	for place := range s.top {
		if b.lastIndexAt(place) <= b.lastIndex {
			places = append(places, place)
		}
	}
	if len(places) == 0 {
		return stream.IntN(s.top)
	}
	return places[stream.IntN(len(places))]
}

package mac

import "slices"

// selfish lets each pair play the one-player bandit on what it delivers, as Bonnefoi and others proposed
// (arXiv:1807.00491). With a window it is the sliding-window policy of Garivier and Moulines (arXiv:0805.3415).
type selfish struct {
	bandits
	recent [][]pastPick // by pair, a ring of the picks in its window
}

type pastPick struct {
	channel   int32
	delivered bool
}

func newSelfish(setup Setup, o settings) Selector {
	return &selfish{newBandits(setup, o), make([][]pastPick, setup.Pairs)}
}

func (s *selfish) Select(view *View, requests []Request) {
	s.record(requests, wasDelivered)
	for i := range requests {
		r := &requests[i]
		b := &s.pairs[r.Pair()]
		if channel, outcome := r.Last(); b.picks > 0 && s.window != allPicks {
			s.slide(b, &s.recent[r.Pair()], pastPick{int32(channel), outcome == Delivered})
		}
		b.rank(0, view.Random())
		r.Channel = b.pick(0)
	}
}

// slide puts a pick into the window, and takes the one that leaves it out of the arms.
func (s *selfish) slide(b *bandit, recent *[]pastPick, latest pastPick) {
	if int64(len(*recent)) < s.window {
		*recent = append(*recent, latest)
		return
	}
	oldest := &(*recent)[(b.picks-1)%s.window]
	a := &b.arms[slices.IndexFunc(b.arms, func(a arm) bool { return a.channel == int(oldest.channel) })]
	a.picks--
	a.frees -= oneIf(oldest.delivered)
	*oldest = latest
	switch {
	case a.picks == 0:
		*a = untried(a.channel)
	case s.kl:
		a.setKL(b.anchor)
	default:
		a.base = float64(a.frees) / float64(a.picks)
		a.slope = s.spreads.at(a.picks)
	}
}

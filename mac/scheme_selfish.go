package mac

import "handoffsim/mac/internal/ucb"

// selfish lets each pair act as if it were the only player, with a delivered frame as its reward.
// Bonnefoi and others proposed that (arXiv:1807.00491).
// With a window it is the sliding-window policy of Garivier and Moulines (arXiv:0805.3415).
type selfish struct {
	bandits
	window int64        // how many of a pair's last picks count; 0 for all
	recent [][]pastPick // by pair, a ring of the picks in its window
}

type pastPick struct {
	channel   int32
	delivered bool
}

func newSelfish(setup Setup, o settings) Selector {
	return &selfish{newBandits(setup, o), int64(o.window), make([][]pastPick, setup.Pairs)}
}

func (s *selfish) Select(view *View, requests []Request) {
	s.record(requests, wasDelivered)
	for i := range requests {
		r := &requests[i]
		b := &s.pairs[r.Pair()]
		if channel, outcome := r.Last(); b.Picks > 0 && s.window > 0 {
			s.slide(b, &s.recent[r.Pair()], pastPick{int32(channel), outcome == Delivered})
		}
		b.Rank(0, view.Random())
		r.Channel = b.Pick(0)
	}
}

// slide adds the latest pick to a pair's window. If the window is full, the bandit forgets the oldest pick.
func (s *selfish) slide(b *ucb.Bandit, recent *[]pastPick, latest pastPick) {
	if int64(len(*recent)) < s.window {
		*recent = append(*recent, latest)
		return
	}
	oldest := &(*recent)[(b.Picks-1)%s.window]
	b.Forget(&s.index, int(oldest.channel), oneIf(oldest.delivered))
	*oldest = latest
}

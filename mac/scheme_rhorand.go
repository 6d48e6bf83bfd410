package mac

// rhoRand is the policy of Anandkumar, Michael, Tang and Swami (arXiv:1006.1673).
// Each pair holds a rank, and picks the channel that has that rank by its own indices.
// After a clash, the pair draws a new rank.
type rhoRand struct {
	bandits
	ranks []int // by pair, from 0
}

func newRhoRand(setup Setup, o settings) Selector {
	return &rhoRand{newBandits(setup, o), make([]int, setup.Pairs)}
}

func (s *rhoRand) Select(view *View, requests []Request) {
	s.record(requests, notBlocked)
	for i := range requests {
		r := &requests[i]
		b := &s.pairs[r.Pair()]
		if _, outcome := r.Last(); b.Picks == 0 || metAnother.has(outcome) {
			s.ranks[r.Pair()] = view.Random().IntN(s.top)
		}
		rank := s.ranks[r.Pair()]
		b.Rank(rank, view.Random())
		r.Channel = b.Pick(rank)
	}
}

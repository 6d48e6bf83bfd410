package radio

import "handoffsim/stats/random"

// Renumber returns the source whose channel i is channel order[i] of the given source.
func Renumber(source Source, order []int) Source { return renumbered{source, order} }

type renumbered struct {
	Source
	order []int
}

func (r renumbered) Arrival(channel int) float64 { return r.Source.Arrival(r.order[channel]) }

func (r renumbered) Release(channel int) float64 {
	if releaser, ok := r.Source.(Releaser); ok {
		return releaser.Release(r.order[channel])
	}
	return 1 - r.Arrival(channel)
}

func (r renumbered) Open(channel int, seed random.Seed) Activity {
	return r.Source.Open(r.order[channel], seed)
}

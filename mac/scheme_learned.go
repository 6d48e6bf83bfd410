package mac

// A record is how one pair has fared on one channel.
type record struct{ successes, failures float64 }

// learned is Thompson sampling from a uniform prior. For each available channel, a pair draws a
// success rate from the beta distribution that its record implies. It picks the highest draw.
type learned struct {
	channels int
	records  []record // by pair, and then by channel

	// These have an entry for each available channel, and are kept so that a pick need not allocate.
	shapes  [][2]float64
	guesses []float64
}

func newLearned(setup Setup) Selector {
	return &learned{
		channels: setup.Channels,
		records:  make([]record, setup.Pairs*setup.Channels),
		shapes:   make([][2]float64, setup.Channels),
		guesses:  make([]float64, setup.Channels),
	}
}

func (l *learned) Select(view *View, requests []Request) {
	available := view.Available()
	guesses := l.guesses[:len(available)]
	for i := range requests {
		records := l.records[requests[i].Pair()*l.channels:]
		for place, channel := range available {
			l.shapes[place] = [2]float64{records[channel].successes + 1, records[channel].failures + 1}
		}
		view.Random().Betas(guesses, l.shapes)
		best := -1.0
		for place, guess := range guesses {
			if guess > best {
				best = guess
				requests[i].Channel = available[place]
			}
		}
	}
}

func (l *learned) Learn(pair, channel int, outcome Outcome) {
	if r := &l.records[pair*l.channels+channel]; outcome == Delivered {
		r.successes++
	} else {
		r.failures++
	}
}

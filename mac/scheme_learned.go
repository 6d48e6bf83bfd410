package mac

// A record is how one pair has fared on one channel.
type record struct{ successes, failures float64 }

// learned is Thompson sampling from a uniform prior. For each available channel, a pair draws a
// success rate from the beta distribution that its record implies. It picks the highest draw.
type learned struct {
	channels int
	records  []record // by pair, and then by channel
}

func newLearned(setup Setup) Selector {
	return &learned{setup.Channels, make([]record, setup.Pairs*setup.Channels)}
}

func (l *learned) Select(view *View, requests []Request) {
	available := view.Available()
	for i := range requests {
		records := l.records[requests[i].Pair()*l.channels:]
		best := -1.0
		for _, channel := range available {
			r := records[channel]
			if guess := view.Random().Beta(r.successes+1, r.failures+1); guess > best {
				best = guess
				requests[i].Channel = channel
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

package mac

import "fmt"

// maxRecords bounds the memory of learned to 160 MB for each run.
const maxRecords = 10_000_000

func checkLearnedSize(pairs, channels int) error {
	if int64(pairs)*int64(channels) > maxRecords {
		return fmt.Errorf("it keeps a record for each pair and channel, and %d × %d is over its limit of %d", pairs, channels, maxRecords)
	}
	return nil
}

// A record is how one pair has fared on one channel.
type record struct{ successes, failures float64 }

// learned is Thompson sampling from a uniform prior.
type learned struct {
	channels int
	records  []record
}

func newLearned(setup Setup) Selector {
	return &learned{setup.Channels, make([]record, setup.Pairs*setup.Channels)}
}

func (l *learned) Select(view *View, requests []Request) {
	available := view.Available()
	for i := range requests {
		records, best := l.records[requests[i].Pair()*l.channels:], -1.0
		for _, channel := range available {
			r := records[channel]
			if guess := view.Random().Beta(r.successes+1, r.failures+1); guess > best {
				requests[i].Channel, best = channel, guess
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

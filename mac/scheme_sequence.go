package mac

import "handoffsim/mac/internal/dice"

// This file has the scheme sequence, and handOut, which other coordinated schemes use too.
// Coordinated pairs take their channels in a shared order, so that their picks never clash.

// handOut gives the channels, in their order, to the requests in a random order.
// If the channels run out under Shared, it starts again from the first. Under Exclusive, the remaining pairs wait.
func handOut(channels []int, requests []Request, occupancy Occupancy, d *dice.Dice) {
	served := len(requests)
	if occupancy == Exclusive {
		served = min(served, len(channels))
	}
	shuffleFirst(requests, served, d)
	next := 0
	for i := range requests[:served] {
		requests[i].Channel = channels[next]
		next++
		if next == len(channels) {
			next = 0
		}
	}
}

// shuffleFirst puts a random selection of n items, in a random order, at the front.
func shuffleFirst[Item int | Request](items []Item, n int, d *dice.Dice) {
	for i := range min(n, len(items)-1) {
		d.Prepare(len(items) - i)
		j := i + d.Roll(len(items)-i)
		items[i], items[j] = items[j], items[i]
	}
}

type sequence struct {
	forgetful
	occupancy Occupancy
	takenIn   []int64 // by channel, 1 + the last slot in which it was handed out
}

func newSequence(setup Setup) Selector {
	return &sequence{occupancy: setup.Occupancy, takenIn: make([]int64, setup.Channels)}
}

func (s *sequence) Select(view *View, requests []Request) {
	if !view.choices.atLeast(2*len(requests) - 1) {
		channels := view.Available()
		shuffleFirst(channels, len(requests), &view.dice)
		handOut(channels, requests, s.occupancy, &view.dice)
		return
	}
	// With channels to spare, drawing again after a repeat is as fair as a shuffle, and faster.
	stamp := view.Slot() + 1
	for i := range requests {
		channel := view.RandomAvailable()
		for s.takenIn[channel] == stamp {
			channel = view.RandomAvailable()
		}
		s.takenIn[channel] = stamp
		requests[i].Channel = channel
	}
}

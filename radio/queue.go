package radio

import "handoffsim/stats/random"

// queueing describes the number of PU packets that a channel holds, in a band whose PUs queue. From one busy
// slot to the next, that number grows if a packet arrives and none ends. It shrinks if one ends and none arrives.
type queueing struct {
	changes    *random.Geometric // the slots until the number changes, while it is above 0
	growth     float64           // the probability that such a change adds a packet
	steadyHeld *random.Geometric // the distribution of the number in a busy slot, in the steady state
}

func newQueueing(band Band) *queueing {
	ends := 1 / band.Length
	grows, shrinks := float64(band.Arrival*(1-ends)), float64(ends*(1-band.Arrival))
	return &queueing{
		changes:    random.NewGeometric(grows + shrinks),
		growth:     grows / (grows + shrinks),
		steadyHeld: random.NewGeometric(1 - grows/shrinks),
	}
}

// A queue is the activity of one channel whose PU packets queue. It follows each
// change in their number, since near full load a whole busy period could outlast any run.
type queue struct {
	*traffic
	stream      random.Stream
	held        int64 // the packets on the channel, including the one that is being sent
	untilChange int64
}

func newQueue(t *traffic, seed random.Seed) *queue {
	q := &queue{traffic: t, stream: *seed.Stream()}
	if q.stream.Float64() < t.occupancy {
		q.held = t.queueing.steadyHeld.Draw(&q.stream)
	}
	q.untilChange = q.drawStay()
	return q
}

// drawStay draws the slots until the number of packets next changes.
func (q *queue) drawStay() int64 {
	if q.held == 0 {
		return q.periods[0].Draw(&q.stream)
	}
	return q.queueing.changes.Draw(&q.stream)
}

func (q *queue) Fill(words []uint64) {
	clear(words)
	busy := uint64(min(q.held, 1))
	slots := int64(len(words)) * 64
	for slot := q.untilChange; slot < slots; slot = q.untilChange {
		before := q.held
		if before == 0 || q.stream.Float64() < q.queueing.growth {
			q.held++
		} else {
			q.held--
		}
		if before == 0 || q.held == 0 {
			words[slot>>6] ^= ^uint64(0) << (slot & 63)
		}
		q.untilChange += q.drawStay()
	}
	q.untilChange -= slots
	carryFlips(words, busy)
}

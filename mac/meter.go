package mac

import "handoffsim/stats"

// A meter holds the counts while the network advances. Begin opens it, and when the end that Begin
// was given is reached, closeMeter moves everything to the caller's tally.
type meter struct {
	Counts
	waits   [2]delayMeter // by purpose
	packets delayMeter

	// moves counts the picks of another channel than the pair's last. A pair's first pick is
	// among them but is no switch, so closeMeter takes off one for each pair that has begun to pick.
	moves   int64
	pickers int64 // pairs that had made a pick at the last closing

	ahead [2]int64 // by purpose, the slots after the last closing that pairs still need to switch
}

func (m *meter) wait(p purpose) *delayMeter { return &m.waits[p&1] }

// open makes the meter count on from the tally's counts, starting in the slot now.
func (m *meter) open(tally *Tally, backlog []Request, now int64) {
	m.Counts = tally.Counts
	m.waits[forHandoff].histogram = &tally.HandoffDelays
	m.packets.histogram = &tally.PacketDelays
	for purpose, slots := range m.ahead {
		m.waits[purpose].otherSlots += slots
		m.Switching += slots
	}
	// A wait is added whole when it ends, so the part that is already counted comes off.
	for _, r := range backlog {
		m.wait(r.pair.purpose).otherSlots -= now - r.pair.backloggedFrom
	}
}

// closeMeter brings the tally up to the slot now.
func (n *Network) closeMeter(now int64) {
	m, tally := &n.meter, n.loop.tally
	for _, r := range n.backlog {
		m.wait(r.pair.purpose).otherSlots += now - r.pair.backloggedFrom
	}
	var pickers int64
	m.ahead = [2]int64{}
	for i := range n.pairs {
		p := &n.pairs[i]
		if p.status == switching { // its wait was added whole when it won
			ahead := n.firstDataSlot(p) - now
			m.ahead[p.purpose] += ahead
			m.wait(p.purpose).otherSlots -= ahead
			m.Switching -= ahead
		}
		m.Frames += p.delivered
		tally.PairFrames[i] += p.delivered
		p.delivered = 0
		pickers += oneIf(p.channel != NoChannel)
	}
	m.Switches += m.moves - (pickers - m.pickers)
	m.moves = 0
	m.pickers = pickers
	accessTime := m.waits[forAccess].drain(&m.Accesses, &m.AccessWait)
	handoffTime := m.waits[forHandoff].drain(&m.Handoffs, &m.HandoffWait)
	if n.rules.maxWait > 0 {
		m.AccessTime += accessTime
		m.HandoffTime += handoffTime
	}
	m.packets.drain(&m.Packets, &m.PacketTime)
	n.countFullSlots(now)
	tally.Counts = m.Counts
}

const briefDelays = 128

// A delayMeter sums up delays of one kind. Most are brief, and cost one increment.
type delayMeter struct {
	brief      [briefDelays]int64 // how often each came; these are not yet in the other fields
	count, sum int64
	otherSlots int64            // backlogged slots of waits that were given up, or that were under way when the meter opened or closed
	histogram  *stats.Histogram // may be nil
}

func (m *delayMeter) add(delay, times int64) {
	if uint64(delay) >= briefDelays {
		m.record(delay, times)
		return
	}
	m.brief[delay] += times
}

// record is kept out of line so that add is small enough to be inlined.
//
//go:noinline
func (m *delayMeter) record(delay, times int64) {
	m.count += times
	m.sum += delay * times
	if m.histogram != nil {
		m.histogram.Add(delay, times)
	}
}

// drain moves the delays' number and all slots to the given totals, and returns the sum of the delays alone.
func (m *delayMeter) drain(count, slots *int64) (sum int64) {
	for delay, times := range m.brief[:] {
		if times != 0 {
			m.record(int64(delay), times)
		}
	}
	*count += m.count
	*slots += m.sum + m.otherSlots
	sum = m.sum
	*m = delayMeter{}
	return sum
}

package mac

import "handoffsim/stats"

// A meter holds a group's counts while the network advances. Begin opens it, and when the end that Begin
// was given is reached, closeMeter moves everything to the caller's tally.
type meter struct {
	Counts
	tally   *Tally        // the group's
	waits   [2]delayMeter // by purpose
	packets delayMeter

	failures [2]int64 // blocked picks and clashes that are not yet in Counts, by whether the channel was available

	// pickers is how many pairs had made a pick at the last closing. A pair's first pick is among
	// its moves but is no switch, so closeMeter takes off one for each pair that has begun to pick.
	pickers int64

	ahead [2]int64 // by purpose, the slots after the last closing that pairs still need to switch
}

func (m *meter) wait(p purpose) *delayMeter { return &m.waits[p&1] }

// openMeters makes the meters count on from the tally's counts, starting in the slot now.
func (n *Network) openMeters(tally *Tally, now int64) {
	if n.rules.hasGroups && tally.Groups == nil {
		pairFrames := tally.PairFrames
		for i := range n.groups {
			pairs := len(n.groups[i].pairs)
			tally.Groups = append(tally.Groups, Tally{PairFrames: pairFrames[:pairs]})
			pairFrames = pairFrames[pairs:]
		}
	}
	for i := range n.groups {
		m := &n.groups[i].meter
		if n.rules.hasGroups {
			m.open(&tally.Groups[i])
			m.waits[forHandoff].histograms[1] = &tally.HandoffDelays
			m.packets.histograms[1] = &tally.PacketDelays
		} else {
			m.open(tally)
		}
	}
	// A wait is added whole when it ends, so the part that is already counted comes off.
	for _, r := range n.backlog {
		r.pair.group.meter.wait(r.pair.purpose).otherSlots -= now - r.pair.backloggedFrom
	}
}

func (m *meter) open(tally *Tally) {
	m.tally = tally
	m.Counts = tally.Counts
	m.waits[forHandoff].histograms[0] = &tally.HandoffDelays
	m.packets.histograms[0] = &tally.PacketDelays
	for purpose, slots := range m.ahead {
		m.waits[purpose].otherSlots += slots
		m.Switching += slots
	}
}

// closeMeters brings the network's tally, and those of its groups, up to the slot now.
func (n *Network) closeMeters(now int64) {
	for _, r := range n.backlog {
		r.pair.group.meter.wait(r.pair.purpose).otherSlots += now - r.pair.backloggedFrom
	}
	for i := range n.groups {
		n.closeMeter(&n.groups[i], now)
	}
	if tally := n.loop.tally; n.rules.hasGroups {
		tally.Counts = Counts{}
		for i := range tally.Groups {
			tally.add(&tally.Groups[i].Counts)
		}
	}
}

func (n *Network) closeMeter(g *group, now int64) {
	m := &g.meter
	var pickers int64
	m.ahead = [2]int64{}
	for i := range g.pairs {
		p := &g.pairs[i]
		if p.status == switching { // its wait was added whole when it won
			ahead := n.firstDataSlot(p) - now
			m.ahead[p.purpose] += ahead
			m.wait(p.purpose).otherSlots -= ahead
			m.Switching -= ahead
		}
		m.Frames += p.delivered
		m.tally.PairFrames[i] += p.delivered
		p.delivered = 0
		m.Switches += p.moves
		p.moves = 0
		pickers += oneIf(p.channel != NoChannel)
	}
	m.Switches -= pickers - m.pickers
	m.pickers = pickers
	m.Blocked += m.failures[0]
	m.Clashes += m.failures[1]
	m.failures = [2]int64{}
	accessTime := m.waits[forAccess].drain(&m.Accesses, &m.AccessWait)
	handoffTime := m.waits[forHandoff].drain(&m.Handoffs, &m.HandoffWait)
	if n.rules.maxWait > 0 {
		m.AccessTime += accessTime
		m.HandoffTime += handoffTime
	}
	m.packets.drain(&m.Packets, &m.PacketTime)
	m.Picks = m.Accesses + m.Handoffs + m.Clashes + m.Blocked // every pick wins, clashes or is blocked
	n.countFullSlots(g, now)
	m.tally.Counts = m.Counts
}

const briefDelays = 128

// A delayMeter sums up delays of one kind. Most are brief, and cost one increment.
type delayMeter struct {
	brief      [briefDelays]int64 // how often each came; these are not yet in the other fields
	count, sum int64
	otherSlots int64               // backlogged slots of waits that were given up, or that were under way when the meter opened or closed
	histograms [2]*stats.Histogram // the group's, and the network's if that is another; either may be nil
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
	for _, histogram := range m.histograms {
		if histogram != nil {
			histogram.Add(delay, times)
		}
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

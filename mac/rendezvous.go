package mac

// rendezvous finds the available channels and the pairs that may pick one in the
// slot. It moves those pairs to the front of the backlog and returns their number.
func (n *Network) rendezvous(slot int64) (askers int) {
	askers = len(n.backlog)
	if n.rtsGaps != nil {
		askers = n.drawSenders()
	}
	if askers == 0 && len(n.leaving) == 0 {
		return 0
	}
	available := &n.view.available
	for group, inUse := range n.inUse {
		available.put(group, n.spectrum.SensedFree(group, slot)&^inUse)
	}

	n.reportOnHop(EventRTS, n.backlog[:askers], slot)
	switch {
	case n.needsHop && !available.has(HopChannel(slot, n.channels)):
		askers = 0
	case n.contends && askers > 1:
		n.tally.Picks += int64(askers)
		n.tally.Clashes += int64(askers)
		n.reportOnHop(EventClash, n.backlog[:askers], slot)
		askers = 0
	}
	n.reportOnHop(EventCTS, n.backlog[:askers], slot)

	// Proactive pairs need no exchange.
	for _, r := range n.leaving {
		n.release(r.last)
		n.backlog = append(n.backlog, r)
		n.backlog[len(n.backlog)-1], n.backlog[askers] = n.backlog[askers], r
		askers++
	}
	n.leaving = n.leaving[:0]
	if available.size == 0 {
		return 0
	}
	return askers
}

// drawSenders moves the pairs that send an RTS to the front of the backlog, and
// returns their number. It draws the gaps between them, not a coin for each pair.
func (n *Network) drawSenders() (senders int) {
	backlog, next := n.backlog, n.rtsSkip
	for ; next < int64(len(backlog)); next += n.rtsGaps.Draw(&n.stream) {
		backlog[senders], backlog[next] = backlog[next], backlog[senders]
		senders++
	}
	n.rtsSkip = next - int64(len(backlog))
	return senders
}

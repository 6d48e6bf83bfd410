package mac

// allMayPick reports whether every backlogged pair may pick in every slot, with
// nothing to decide or to report before that.
func (n *Network) allMayPick() bool {
	return n.senders.gaps == nil && !n.rules.needsHop && !n.rules.picksWithoutRTS && n.Observe == nil
}

// rendezvous finds the pairs that may pick a channel in the slot. It moves them
// to the front of the backlog and returns their number.
func (n *Network) rendezvous(slot int64) (askers int) {
	askers = len(n.backlog)
	if n.senders.gaps != nil {
		askers = n.senders.draw(n.backlog)
	}
	if n.rules.needsHop || n.Observe != nil && n.rules.handshake > 0 {
		askers = n.exchange(slot, askers)
	}
	if len(n.proactive.requests) > 0 {
		askers = n.admitProactive(askers)
	}
	return askers
}

// exchange returns how many of the pairs that send an RTS get their CTS: all or none.
func (n *Network) exchange(slot int64, senders int) (answered int) {
	requests := n.backlog[:senders]
	n.reportOnHop(EventRTS, requests, slot)
	if n.rules.needsHop && !n.available.has(HopChannel(slot, n.rules.channels)) {
		return 0
	}
	if n.rules.contends && senders > 1 {
		n.countClashes(requests)
		n.reportOnHop(EventClash, requests, slot)
		return 0
	}
	n.reportOnHop(EventCTS, requests, slot)
	return senders
}

// countClashes counts a clash for each request.
func (n *Network) countClashes(requests []Request) {
	if len(n.groups) == 1 {
		n.groups[0].meter.Clashes += int64(len(requests))
		return
	}
	for _, r := range requests {
		r.pair.group.meter.Clashes++
	}
}

// admitProactive adds the pairs that pick without an RTS to the askers, and returns their new number.
func (n *Network) admitProactive(askers int) int {
	for _, r := range n.proactive.requests {
		n.backlog = append(n.backlog, r)
		last := len(n.backlog) - 1
		n.backlog[askers], n.backlog[last] = n.backlog[last], n.backlog[askers]
		askers++
	}
	n.proactive.requests = n.proactive.requests[:0]
	return askers
}

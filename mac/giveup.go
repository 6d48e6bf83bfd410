package mac

// A GiveUpListener is a [Selector] that is told at once of each packet that is given up under MaxWait.
type GiveUpListener interface {
	GaveUp(pair int)
}

// giveUpOverdue takes the packet from each pair for which the slot was the last in which to win a channel.
func (n *Network) giveUpOverdue(slot int64) {
	// From the back, so that filling a pair's place skips no other.
	for i := len(n.backlog) - 1; i >= 0; i-- {
		if p := n.backlog[i].pair; slot+1-p.backloggedFrom == n.rules.maxWait {
			n.dequeue(&n.backlog[i])
			n.giveUp(p, slot)
		}
	}
}

// giveUp lets a packet leave at the end of the slot, as a completed one does.
func (n *Network) giveUp(p *pair, slot int64) {
	p.group.meter.wait(p.purpose).otherSlots += n.rules.maxWait
	if p.purpose == forHandoff {
		p.group.meter.Terminated++
	} else {
		p.group.meter.Refused++
	}
	if n.Observe != nil {
		n.report(EventGiveUp, p, NoChannel, slot, slot+1)
	}
	if listener := p.group.object.listener; listener != nil {
		listener.GaveUp(p.number())
	}

	p.packetEnd = slot + 1
	if n.queues.room > 0 {
		n.takeFromQueue(p)
	} else {
		p.awaitNextPacket(p.packetEnd)
	}
	p.gaveUp = true
	n.rest(p, p.packetEnd)
}

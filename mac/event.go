package mac

// An EventKind says what happened.
type EventKind string

// The kinds of event.
const (
	EventPU        EventKind = "pu"        // a PU holds the channel
	EventHop       EventKind = "hop"       // the hopping sequence is on the channel
	EventRTS       EventKind = "rts"       // the pair sends its RTS on the hop channel
	EventCTS       EventKind = "cts"       // the exchange works, so the pair may pick
	EventClash     EventKind = "clash"     // its pick, or under Contend its RTS, meets another
	EventBlocked   EventKind = "blocked"   // it picks a channel, senses it, and finds it not available
	EventWin       EventKind = "win"       // it wins the channel; without a rendezvous, it sends in this very slot
	EventData      EventKind = "data"      // a clean data slot
	EventCollided  EventKind = "collided"  // a collided data slot
	EventDelivered EventKind = "delivered" // the last slot of a frame that got through
	EventHandoff   EventKind = "handoff"   // the last collided slot, after which the pair leaves
	EventSwitch    EventKind = "switch"    // a slot in which the pair tunes to the channel that it has won
	EventLeave     EventKind = "leave"     // the last slot of a delivered frame, after which the pair chooses to leave
	EventLost      EventKind = "lost"      // the last slot of a clean frame that is not received, after which it leaves
	EventGiveUp    EventKind = "give_up"   // the last slot that MaxWait allows the pair, without a win; its Channel is NoChannel
)

// NoPair stands in events that concern no pair.
const NoPair = -1

// An Event is one thing that happens on a channel in a slot.
type Event struct {
	Slot    int64
	Kind    EventKind
	Pair    int
	Channel int
}

// report tells the observer, who must be there, of an event in each of the slots [from, to).
func (n *Network) report(kind EventKind, p *pair, channel int, from, to int64) {
	for slot := from; slot < to; slot++ {
		n.Observe(Event{slot, kind, int(p.id), channel})
	}
}

// reportBefore tells the observer, if there is one, of an event on the pair's channel in the slot before end.
func (n *Network) reportBefore(end int64, kind EventKind, p *pair) {
	if n.Observe != nil {
		n.report(kind, p, int(p.channel), end-1, end)
	}
}

// reportOnHop tells the observer, if there is one, of the same event on the hop channel for each request.
func (n *Network) reportOnHop(kind EventKind, requests []Request, slot int64) {
	if n.Observe == nil {
		return
	}
	for _, r := range requests {
		n.report(kind, r.pair, HopChannel(slot, n.rules.channels), slot, slot+1)
	}
}

// reportClean reports the clean slots [from, to) of the pair's packet.
func (n *Network) reportClean(p *pair, from, to int64) {
	for slot := from; slot < to; slot++ {
		n.report(EventData, p, int(p.channel), slot, slot+1)
		if (p.packetEnd-slot-1)%n.rules.frameSlots == 0 {
			n.report(EventDelivered, p, int(p.channel), slot, slot+1)
		}
	}
}

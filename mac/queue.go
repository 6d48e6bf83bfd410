package mac

// queues holds the packets that wait behind each pair's present one. It has nothing if Buffer is 1.
//
// Arrivals are drawn only when a packet leaves or the tally is due, so the work grows with the packets and not with the slots.
// A packet is stored as the slot after its arrival, from which its delay runs.
type queues struct {
	ofPair []queue
	room   int // how many packets can wait in each queue
}

type queue struct {
	ring         []int64 // the waiting packets; it grows as needed, and its length is a power of two
	head, length int
	next         int64 // the next packet to arrive; out of date while the queue is full
	countedTo    int64 // while it is full, the first slot that is not yet counted as such
	lastPopped   int64 // the slot from which the packet that left the ring last has been the pair's present one
}

func (all *queues) reset(buffer int, pairs []pair) {
	all.room = max(buffer-1, 0)
	if all.room == 0 {
		return
	}
	if len(all.ofPair) != len(pairs) {
		all.ofPair = make([]queue, len(pairs))
	}
	for i := range all.ofPair {
		q := &all.ofPair[i]
		*q = queue{ring: q.ring, next: pairs[i].group.traffic.nextPacket(pairs[i].packetSince + 1)}
	}
}

func (q *queue) push(packet int64) {
	if q.length == len(q.ring) {
		larger := make([]int64, max(4, 2*q.length))
		copied := copy(larger, q.ring[q.head:])
		copy(larger[copied:], q.ring[:q.head])
		q.ring = larger
		q.head = 0
	}
	q.ring[(q.head+q.length)&(len(q.ring)-1)] = packet
	q.length++
}

func (q *queue) pop() (packet int64) {
	packet = q.ring[q.head]
	q.head = (q.head + 1) & (len(q.ring) - 1)
	q.length--
	return packet
}

// admit takes in the packets that arrive in the slots before until, and counts those
// of the slots at whose end the pair is full.
func (n *Network) admit(p *pair, until int64) {
	q := &n.queues.ofPair[p.id]
	for q.length < n.queues.room && q.next <= until {
		q.push(q.next)
		q.countedTo = q.next
		q.next = p.group.traffic.nextPacket(q.next + 1)
	}
	if q.length == n.queues.room {
		p.group.meter.Full += until - q.countedTo
		q.countedTo = until
	}
}

// takeFromQueue gives a pair its next packet, once its present one is complete or given up.
func (n *Network) takeFromQueue(p *pair) {
	q := &n.queues.ofPair[p.id]
	n.admit(p, p.packetEnd-1) // in its last slot, the packet leaves before the next arrives
	if q.length == n.queues.room {
		q.next = p.group.traffic.nextPacket(p.packetEnd)
	}
	if q.length == 0 {
		p.awaitPacket(q.next, p.group.traffic.nextLength())
		q.next = p.group.traffic.nextPacket(q.next + 1)
		return
	}
	p.awaitPacket(p.packetEnd, p.group.traffic.nextLength())
	p.packetSince = q.pop()
	q.lastPopped = p.packetEnd
}

// Unfinished returns for how many slots the pairs have held their present packets, summed over the pairs.
// Slots before from do not count, nor do those in which a packet waited behind another.
// Call it after [Network.Next] has returned false.
func (n *Network) Unfinished(from int64) (slots int64) {
	for group := range n.groups {
		slots += n.UnfinishedIn(group, from)
	}
	return slots
}

// UnfinishedIn is [Network.Unfinished] for the pairs of one group, given by its place in [Config.AllGroups].
func (n *Network) UnfinishedIn(group int, from int64) (slots int64) {
	for i := range n.groups[group].pairs {
		p := &n.groups[group].pairs[i]
		since := max(p.packetSince, from)
		if n.queues.room > 0 {
			since = max(since, n.queues.ofPair[p.id].lastPopped)
		}
		slots += max(n.stretch.end-since, 0) // the packet of an idle pair is yet to arrive
	}
	return slots
}

// countFullSlots brings a group's Counts.Full up to the slot now. Its other counts must be up to date.
func (n *Network) countFullSlots(g *group, now int64) {
	if n.queues.room == 0 {
		g.meter.Full = g.meter.FullWithoutQueue()
		return
	}
	for i := range g.pairs {
		n.admit(&g.pairs[i], now)
	}
}

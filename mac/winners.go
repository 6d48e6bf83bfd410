package mac

// contest is the memory in which the picks of a slot are compared, to find the winners.
type contest struct {
	groups  []pickGroup // only the bits of the channels picked in this slot are valid
	winners []int32     // where the winners are in the backlog
	asked   []Request   // a copy of all requests, kept only for a learner or an observer
	pickers []*object   // by channel, the object that picked it first in this slot; kept only under clashesByObject
}

// A pickGroup describes 64 channels in one slot, with a bit for each in every field.
type pickGroup struct {
	picked    uint64
	contested uint64 // picked more than once
	available uint64
}

func (g pickGroup) with(channel int) pickGroup {
	bit := uint64(1) << (channel & 63)
	g.contested |= g.picked & bit
	g.picked |= bit
	return g
}

func (c *contest) reset(pairs int, r *rules) {
	c.groups = zeroed(c.groups, (r.channels+63)/64)
	c.winners = zeroed(c.winners, pairs)
	c.asked = zeroed(c.asked, pairs)[:0]
	if r.clashesByObject {
		c.pickers = zeroed(c.pickers, r.channels)
	}
}

// markPicks notes which channels are picked, which of those more than once, and which are available.
func (n *Network) markPicks(requests []Request) {
	if n.available.isWide() || n.rules.clashesByObject {
		n.markEachPick(requests)
		return
	}
	g := pickGroup{available: n.available.first}
	for i := range requests {
		if channel := requests[i].Channel; channel != NoChannel {
			g = g.with(channel)
		}
	}
	if !n.rules.canClash {
		g.contested = 0
	}
	n.contest.groups[0] = g
}

// markEachPick is markPicks for any band and any objects. It is slower.
func (n *Network) markEachPick(requests []Request) {
	for _, r := range requests {
		if n.exists(r.Channel) {
			n.contest.groups[r.Channel>>6] = pickGroup{}
		}
	}
	for _, r := range requests {
		if !n.exists(r.Channel) || r.pair == nil {
			continue
		}
		g := &n.contest.groups[r.Channel>>6]
		g.available |= uint64(oneIf(n.available.has(r.Channel))) << (r.Channel & 63)
		isShared := n.rules.clashesByObject && n.contest.joinsItsOwn(g, r)
		if n.rules.canClash && !isShared {
			*g = g.with(r.Channel)
		}
	}
}

// joinsItsOwn reports whether a pick adds no clash, because the channel was first picked by the
// same object, and that object shares channels. g has the picks that were marked before this one.
func (c *contest) joinsItsOwn(g *pickGroup, r Request) bool {
	o := r.pair.group.object
	if g.picked>>(r.Channel&63)&1 == 0 {
		c.pickers[r.Channel] = o
		return false
	}
	return o.sharesChannels && c.pickers[r.Channel] == o
}

func (n *Network) exists(channel int) bool { return uint(channel) < uint(n.rules.channels) }

// failures is the outcome of a pick that does not win, by whether its channel is available.
var failures = [2]Outcome{Blocked, Clashed}

// findWinners counts the marked picks, and returns where the winners are in the backlog. It clears
// each request for another try, and gives every pair the outcome of a failed pick, which a
// winner's first frame then replaces.
func (n *Network) findWinners(requests []Request) (winners []int32) {
	picks := int64(len(requests))
	var unblocked, won int64
	for i := range requests {
		r := &requests[i]
		p, channel := r.pair, r.Channel
		if p == nil || !n.exists(channel) {
			picks--
			continue
		}
		r.Channel = NoChannel
		p.moveTo(channel)

		// These are 1 or 0, since the processor could predict no branch on them.
		g := &n.contest.groups[channel>>6]
		available := int64(g.available >> (channel & 63) & 1)
		wins := available &^ int64(g.contested>>(channel&63))
		p.outcome = failures[available]
		p.group.meter.failures[available] += 1 - wins
		unblocked += available
		n.contest.winners[won] = int32(i)
		won += wins
	}
	if picks < int64(len(requests)) {
		n.refuseAllButWaiting(requests)
	}
	if n.rules.sensesAll && unblocked < picks {
		n.refuseBlocked(requests)
	}
	if n.rules.hearsAll && unblocked < picks {
		n.markCrowded(requests, n.view.slot)
	}
	return n.contest.winners[:won]
}

// markCrowded tells the pairs whose picks in the slot were blocked whether another pair was there too.
func (n *Network) markCrowded(requests []Request, slot int64) {
	for _, r := range requests {
		if p := r.pair; p != nil && p.pickedIn == slot && p.channel != NoChannel {
			g := &n.contest.groups[p.channel>>6]
			if (g.contested&^g.available)>>(p.channel&63)&1 != 0 {
				p.outcome = Crowded
			}
		}
	}
}

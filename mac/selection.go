package mac

import "fmt"

// takerBits leaves room to count every pair below a slot number, so that the
// counts of earlier slots need no clearing.
const takerBits = 20

// selectChannels lets the first askers of the backlog pick. Those that are alone
// on their channel win it and leave the backlog; the rest clash.
func (n *Network) selectChannels(slot int64, askers int) error {
	requests := n.backlog[:askers:askers]
	n.view.slot = slot
	n.selector.Select(&n.view, requests)

	takers, none := n.takers, slot<<takerBits
	for i := range requests {
		if channel := requests[i].Channel; n.view.available.has(channel) {
			takers[channel] = max(takers[channel], none) + 1
		} else if channel != NoChannel {
			return fmt.Errorf("scheme %q picked channel %d for pair %d in slot %d, but that channel is not available",
				n.config.Scheme.Name, channel, requests[i].pair, slot)
		}
	}
	for i := askers - 1; i >= 0; i-- {
		r := &requests[i]
		if r.Channel == NoChannel {
			continue
		}
		n.tally.Picks++
		if n.canClash && takers[r.Channel] > none+1 {
			n.tally.Clashes++
			r.Channel, r.last, r.outcome = NoChannel, int32(r.Channel), Clashed
			n.report(EventClash, r.pair, r.last, slot, slot+1)
			n.teach(r.pair, r.last, Clashed)
			continue
		}
		p := &n.pairs[r.pair]
		if p.status != backlogged {
			return fmt.Errorf("scheme %q overwrote a request in slot %d: it may only set Channel", n.config.Scheme.Name, slot)
		}
		n.win(p, r.Channel, slot)
		last := len(n.backlog) - 1
		*r, n.backlog = n.backlog[last], n.backlog[:last]
	}
	return nil
}

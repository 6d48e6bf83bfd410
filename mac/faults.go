package mac

import (
	"fmt"
	"strconv"
	"strings"
)

// This file reports what a scheme can do wrong. Each fault ends the run after the present slot.

// refuseAllButWaiting fails the run if a request names no pair, or a channel that does not exist.
// Call it after findWinners, which has cleared the channel of every valid request.
func (n *Network) refuseAllButWaiting(requests []Request) {
	for _, r := range requests {
		switch {
		case r.pair == nil:
			n.refuseOverwrite()
		case r.Channel != NoChannel:
			n.refusePick(r.pair, r.Channel)
		}
	}
}

// refuseBlocked names a pair that picked a channel which it could see was not available.
func (n *Network) refuseBlocked(requests []Request) {
	for _, r := range requests {
		if p := r.pair; p != nil && p.outcome == Blocked && !p.group.object.view.picksBlind {
			n.refusePick(p, int(p.channel))
		}
	}
}

func (n *Network) refusePick(p *pair, channel int) {
	n.view.Fail(fmt.Errorf("scheme %q picked channel %d for pair %d in slot %d, but that channel is not available",
		p.group.object.view.scheme, channel, p.number(), n.view.slot))
}

// refuseOverwrite names every scheme of the network, since a request that is overwritten no longer shows whose it was.
func (n *Network) refuseOverwrite() {
	var names []string
	for _, o := range n.objects {
		names = append(names, strconv.Quote(o.view.scheme))
	}
	n.view.Fail(fmt.Errorf("scheme %s overwrote a request in slot %d: it may only set Channel",
		strings.Join(names, " or "), n.view.slot))
}

func (v *View) refusePast() {
	v.Fail(fmt.Errorf("scheme %q asked for a channel's past in slot %d, but with sensing picked "+
		"a scheme learns only from the outcomes of its picks; use those, or sensing all", v.scheme, v.slot))
}

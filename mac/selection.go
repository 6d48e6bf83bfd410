package mac

// claims records who picked what in a slot.
type claims struct {
	marks      []mark    // by channel
	contenders []int32   // the requests that were first on an available channel, as places in the backlog
	asked      []Request // a copy of all requests, kept only for a learner or an observer
}

// A mark says in which slot a channel was last picked, and whether more than once.
// Marks rise with the slot, so they need no clearing.
type mark int64

func pickedOnce(slot int64) mark { return mark(2*slot + 2) }

func (c *claims) reset(pairs, channels int) {
	c.marks = zeroed(c.marks, channels)
	c.contenders = zeroed(c.contenders, pairs)
	c.asked = zeroed(c.asked, pairs)[:0]
}

// resolve settles the picks of the requests at the front of the backlog. A pair that
// is alone on an available channel wins it and leaves the backlog. The others stay.
func (n *Network) resolve(requests []Request, slot int64) {
	tell := n.learner != nil || n.Observe != nil
	if tell {
		n.claims.asked = append(n.claims.asked[:0], requests...)
	}
	sent, contenders := n.claim(requests, slot)
	if n.view.fault != nil {
		return
	}
	clashes := sent
	// From the back, so that filling a winner's place moves no winner.
	for i := len(contenders) - 1; i >= 0; i-- {
		r := &n.backlog[contenders[i]]
		p := r.pair
		if n.claims.marks[p.channel] != pickedOnce(slot) {
			continue
		}
		if p.status != backlogged {
			n.refuseOverwrite()
			return
		}
		clashes--
		n.dequeue(r)
		n.win(p, slot)
	}
	n.meter.Clashes += clashes
	if tell {
		n.tellOfPicks(slot)
	}
}

// claim counts the picks, marks their channels, and readies each request for another
// try. It returns how many picks were not blocked, and which of those may have won.
// Until it does win, such a pair has the outcome Clashed.
func (n *Network) claim(requests []Request, slot int64) (sent int64, contenders []int32) {
	marks := n.claims.marks
	once := pickedOnce(slot)
	contenders = n.claims.contenders
	var picks, found int64
	for i := range requests {
		r := &requests[i]
		p, channel := r.pair, r.Channel
		if p == nil || uint(channel) >= uint(len(marks)) {
			n.refuseUnlessWaiting(r)
			continue
		}
		r.Channel = NoChannel
		picks++
		n.meter.Switches += p.moveTo(channel)

		// Both are 1 or 0. The processor could predict no branch on either.
		available := n.available.count(channel)
		first := oneIf(marks[channel] < once) | oneIf(!n.rules.canClash)
		marks[channel] = once + 1 - mark(first)
		p.outcome = Blocked - Outcome(available)
		sent += available
		contenders[found] = int32(i)
		found += first & available
	}
	n.meter.Picks += picks
	n.meter.Blocked += picks - sent
	if !n.rules.picksBlind && sent < picks {
		n.refuseBlocked(requests)
	}
	return sent, contenders[:found]
}

// moveTo notes the pair's pick. It returns 1 if that is a switch, and else 0.
func (p *pair) moveTo(channel int) (switches int64) {
	switches = oneIf(p.channel != channel) & oneIf(p.channel != NoChannel)
	p.channel = channel
	return switches
}

// oneIf compiles to no branch.
func oneIf(condition bool) int64 {
	if condition {
		return 1
	}
	return 0
}

// dequeue takes a request out of the backlog, and puts the last one in its place.
func (n *Network) dequeue(r *Request) {
	last := len(n.backlog) - 1
	r.pair = n.backlog[last].pair
	n.backlog = n.backlog[:last]
}

// tellOfPicks tells the learner of the picks that failed, and the observer of all.
func (n *Network) tellOfPicks(slot int64) {
	for _, r := range n.claims.asked {
		if r.Channel == NoChannel {
			continue
		}
		kind := EventWin
		if p := r.pair; p.status == backlogged {
			kind = EventClash
			if p.outcome == Blocked {
				kind = EventBlocked
			}
			if n.learner != nil {
				n.learner.Learn(r.Pair(), r.Channel, p.outcome)
			}
		}
		if n.Observe != nil {
			n.report(kind, r.pair, r.Channel, slot, slot+1)
		}
	}
}

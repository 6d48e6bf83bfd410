package mac

import "context"

// A Decision is a point at which a run needs its scheme. Its view and requests
// last until the next call of [Network.Next].
type Decision struct {
	View *View
	// Requests are answered as by [Selector.Select], unless Keep is set.
	Requests []Request
	// Keep says that each request is of a pair between two frames, as for [Keeper.Keep].
	// Its Channel is the one that the pair has. Set it to NoChannel to make the pair leave.
	Keep bool
}

// A question is what the scheme has been asked, and the engine has not yet acted on.
type question uint8

const (
	noQuestion question = iota
	whichChannel
	whetherToKeep
)

// A loop is where the slot loop stands between two calls of Next.
type loop struct {
	end   int64
	tally *Tally
	err   error

	question question
	askers   int // at the front of the backlog

	shortcut, allMayPick, notesSlots bool
	nextPoll                         int64 // the count of picks at which to look at the context again
}

// picksPerPoll, divided by the channels, is how many picks may pass between
// looks at the context: a scheme may weigh every channel for every pick.
const picksPerPoll = 1 << 20

// Advance simulates the slots up to end with the network's own selector, as [Network.Begin] describes.
func (n *Network) Advance(ctx context.Context, end int64, tally *Tally) error {
	n.Begin(ctx, end, tally)
	for n.Next() {
		if askers := n.loop.askers; n.loop.question == whichChannel {
			n.selector.Select(&n.view, n.backlog[:askers:askers])
		} else {
			n.askKeeper()
		}
	}
	return n.Err()
}

// Begin sets out to simulate the slots up to end, which must lie within the spectrum's
// present block, and to add exactly those slots to the tally. Then call [Network.Next]
// until it returns false.
func (n *Network) Begin(ctx context.Context, end int64, tally *Tally) {
	n.view.ctx = ctx
	n.loop = loop{end: end, tally: tally, shortcut: n.allowsShortcut(), allMayPick: n.allMayPick()}
	n.loop.notesSlots = n.rules.hearsAll || needsLastSlots(n.selector)
	n.meter.open(tally, n.backlog, n.stretch.end)
}

// Decision returns what is to be decided after [Network.Next] has returned true.
func (n *Network) Decision() Decision {
	if n.loop.question == whetherToKeep {
		return Decision{View: &n.view, Requests: n.keepers, Keep: true}
	}
	return Decision{View: &n.view, Requests: n.backlog[:n.loop.askers:n.loop.askers]}
}

// Err returns why [Network.Next] stopped early, or nil. After an error the network is of no more use.
func (n *Network) Err() error { return n.loop.err }

// Next acts on the answer to the last decision, and simulates up to the next one.
// It returns false when it has reached the end that Begin was given, or has failed.
func (n *Network) Next() bool {
	slot := n.view.slot
	if n.loop.question == whichChannel {
		requests := n.backlog[:n.loop.askers]
		if n.loop.notesSlots {
			noteSlotOfPicks(requests, slot)
		}
		var settled int64
		if n.loop.shortcut {
			settled = n.shortcut(requests, slot)
		}
		if settled == 0 {
			n.resolve(requests, slot)
			if n.rules.keeps && n.view.fault == nil && n.findKeepers(slot) {
				return true
			}
			settled = 1
		}
		slot += settled
		if (n.view.fault != nil || n.meter.Picks >= n.loop.nextPoll) && n.mustStop() {
			return false
		}
	} else {
		var goesOn bool
		slot, goesOn = n.proceed()
		if !goesOn {
			return false
		}
	}

	for ; ; slot++ {
		if len(n.backlog) == 0 {
			slot = n.wheel.nextDue(slot, n.stretch.end)
		}
		if n.rules.departuresMatter {
			n.wakeAndVacate(slot)
		} else {
			n.wake(slot)
		}
		if slot == n.stretch.end {
			if !n.nextStretch() {
				return false
			}
			slot-- // the new stretch starts with this slot
			continue
		}

		n.available.reach(slot)
		n.available.moveTo(slot)
		askers := len(n.backlog)
		if !n.loop.allMayPick {
			askers = n.rendezvous(slot)
		}
		if askers > 0 && !n.view.choices.isEmpty() {
			n.view.slot = slot
			n.loop.askers = askers
			n.loop.question = whichChannel
			return true
		}
		if n.rules.keeps && n.findKeepers(slot) {
			return true
		}
	}
}

// proceed returns the slot at which to go on after Begin, or after the keepers have answered.
func (n *Network) proceed() (slot int64, goesOn bool) {
	if n.loop.question == noQuestion {
		goesOn = n.nextStretch()
		return n.stretch.start, goesOn
	}
	n.keepOrLeave()
	return n.view.slot + 1, !n.mustStop()
}

// mustStop reports whether the scheme has failed, or the run is given up.
func (n *Network) mustStop() bool {
	n.loop.nextPoll = n.meter.Picks + int64(picksPerPoll/n.rules.channels)
	n.loop.err = n.view.fault
	if n.loop.err == nil {
		n.loop.err = n.view.ctx.Err()
	}
	return n.loop.err != nil
}

// nextStretch starts the next stretch, or brings the tally up to date and returns false if there is none.
func (n *Network) nextStretch() bool {
	now := n.stretch.end
	if now >= n.loop.end {
		n.closeMeter(now)
		n.loop.err = n.view.ctx.Err()
		return false
	}
	n.stretch = stretch{now, min(n.loop.end, now+longestStretch)}
	n.resumePairs()
	return true
}

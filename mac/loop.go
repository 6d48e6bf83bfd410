package mac

import (
	"context"

	"handoffsim/mac/internal/wheel"
)

// A Decision is a point at which a run needs its studied scheme. Its view and requests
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

// A loop holds the state of the slot loop between two calls of Next.
type loop struct {
	end   int64 // the slot at which Next returns false
	tally *Tally
	err   error

	question   question
	askers     int // how many pairs, at the front of the backlog, are asked for a channel
	forStudied int // how many of the question's requests, at their front, are of the studied scheme

	shortcut   bool // Network.shortcut may settle the picks
	allMayPick bool // every backlogged pair picks in every slot, so there is no rendezvous to simulate
	untilPoll  int  // how many more requests may pass before the next look at the context
}

// picksPerPoll, divided by the channels, is how many requests may pass between
// looks at the context: a scheme may weigh every channel for every pick.
const picksPerPoll = 1 << 20

// Advance simulates the slots up to end with the studied scheme's own selector, as [Network.Begin] describes.
func (n *Network) Advance(ctx context.Context, end int64, tally *Tally) error {
	n.Begin(ctx, end, tally)
	// This is a loop over Next and Decision, written out because two more calls would slow every run.
	for n.nextQuestion() {
		if n.rules.hasNeighbours && !n.askNeighbours() {
			continue
		}
		if own := n.loop.forStudied; n.loop.question == whichChannel {
			n.studied.selector.Select(&n.view, n.backlog[:own:own])
		} else {
			n.studied.answer(whetherToKeep, n.keepers[:own])
		}
	}
	return n.Err()
}

// Begin sets out to simulate the slots up to end, which must lie within the spectrum's
// present block, and to add exactly those slots to the tally. Then call [Network.Next]
// until it returns false.
func (n *Network) Begin(ctx context.Context, end int64, tally *Tally) {
	n.view.ctx = ctx
	for _, o := range n.objects {
		o.view.ctx = ctx
	}
	n.loop = loop{end: end, tally: tally, shortcut: n.allowsShortcut(), allMayPick: n.allMayPick()}
	n.openMeters(tally, n.stretch.end)
}

// Decision returns what is to be decided after [Network.Next] has returned true.
func (n *Network) Decision() Decision {
	own := n.loop.forStudied
	return Decision{View: &n.view, Requests: n.questioned()[:own:own], Keep: n.loop.question == whetherToKeep}
}

// questioned returns the requests of the present question, whichever objects are to answer them.
func (n *Network) questioned() []Request {
	if n.loop.question == whetherToKeep {
		return n.keepers
	}
	return n.backlog[:n.loop.askers]
}

// Err returns why [Network.Next] stopped early, or nil. After an error the network is of no more use.
func (n *Network) Err() error { return n.loop.err }

// Next acts on the answer to the last decision, and simulates up to the next one.
// It returns false when it has reached the end that Begin was given, or has failed.
// The schemes that groups name for themselves are asked on the way.
func (n *Network) Next() bool {
	for n.nextQuestion() {
		if !n.rules.hasNeighbours || n.askNeighbours() {
			return true
		}
	}
	return false
}

// nextQuestion acts on the answers to the last question, and simulates until some scheme has something to decide.
func (n *Network) nextQuestion() bool {
	slot := n.view.slot
	switch n.loop.question {
	case noQuestion:
		return n.nextStretch() && n.meetAndAsk(n.stretch.start)
	case whetherToKeep:
		n.keepOrLeave()
		return !n.mustStop() && n.meetAndAsk(slot+1)
	}

	requests := n.backlog[:n.loop.askers]
	if n.rules.notesSlots {
		noteSlotOfPicks(requests, slot)
	}
	var settledSlots int64
	if n.loop.shortcut {
		settledSlots = n.shortcut(requests, slot)
	}
	if settledSlots == 0 {
		n.settlePicks(requests, slot)
		if n.rules.endsSlots && n.view.fault == nil && n.endSlot(slot) {
			return true
		}
		settledSlots = 1
	}
	n.loop.untilPoll -= len(requests)
	if (n.view.fault != nil || n.loop.untilPoll <= 0) && n.mustStop() {
		return false
	}
	return n.meetAndAsk(slot + settledSlots)
}

// meetAndAsk simulates from the start of a slot until the scheme has something to decide.
// It returns false if the end that Begin was given comes first.
func (n *Network) meetAndAsk(slot int64) bool {
	for {
		if len(n.backlog) == 0 {
			slot = n.wheel.NextDue(slot, n.stretch.end)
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
			continue
		}

		n.available.reach(slot)
		n.available.moveTo(slot)
		askers := len(n.backlog)
		if !n.loop.allMayPick {
			askers = n.rendezvous(slot)
		}
		if askers > 0 && (n.rules.picksBlind || !n.available.isEmpty()) {
			n.askForPicks(askers, slot)
			return true
		}
		if n.rules.endsSlots && n.endSlot(slot) {
			return true
		}
		slot++
	}
}

// endSlot does what follows the picks of a slot, and reports whether the scheme has something to decide.
func (n *Network) endSlot(slot int64) bool {
	if n.rules.maxWait > 0 {
		n.giveUpOverdue(slot)
	}
	return n.rules.keeps && n.askKeepers(slot)
}

// askForPicks prepares to ask the scheme for a channel for each of the askers at the front of the backlog.
func (n *Network) askForPicks(askers int, slot int64) {
	n.view.slot = slot
	n.loop.askers = askers
	n.loop.forStudied = askers
	n.loop.question = whichChannel
}

// mustStop reports whether the scheme has failed, or the run is given up.
func (n *Network) mustStop() bool {
	n.loop.untilPoll = picksPerPoll / n.rules.channels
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
		n.closeMeters(now)
		n.loop.err = n.view.ctx.Err()
		return false
	}
	n.stretch = stretch{now, min(n.loop.end, now+wheel.Reach)}
	n.resumePairs()
	return true
}

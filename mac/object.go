package mac

import (
	"handoffsim/stats/random"
)

// An object is one selector of a scheme, with what the engine needs to know of it. It knows only the pairs that it serves.
// The studied scheme has one. So has each group that names a scheme, and those objects are called the neighbours.
type object struct {
	selector Selector       // nil if the studied scheme has no pairs
	learner  Learner        // nil if the selector does not learn
	keeper   Keeper         // nil if the selector keeps every channel
	listener GiveUpListener // nil if the selector is none
	view     *View

	sharesChannels  bool // its own picks of one channel do not clash with each other
	picksWithoutRTS bool // its pairs also pick in their last collided slot, with no RTS

	gathered []Request // scratch space for askNeighbours
}

// start makes the object serve the pairs of a setup. It makes no selector if there are none.
func (n *Network) start(o *object, scheme *Scheme, setup Setup, seed random.Seed) {
	picksBlind := setup.Sensing == SensePicked && !scheme.traits.ReadsFuture
	o.view.reset(&n.rules, &n.available, scheme.Name, picksBlind, seed)
	if setup.Pairs == 0 {
		return
	}
	o.selector = scheme.New(setup)
	o.learner, _ = o.selector.(Learner)
	o.keeper, _ = o.selector.(Keeper)
	o.listener, _ = o.selector.(GiveUpListener)
	o.sharesChannels = scheme.Coordinated && setup.Occupancy != Exclusive
	o.picksWithoutRTS = scheme.Proactive && setup.Rendezvous != NoRendezvous
	n.objects = append(n.objects, o)
}

// answer has the object's selector answer a question for some of its pairs.
func (o *object) answer(q question, requests []Request) {
	if q == whichChannel {
		o.selector.Select(o.view, requests)
		return
	}
	for i := range requests {
		if o.view.fault == nil && !o.keeper.Keep(o.view, requests[i]) {
			requests[i].Channel = NoChannel
		}
	}
}

// askNeighbours has each neighbour answer the present question for its own pairs. It moves the requests
// that are left for the studied scheme to the front, and reports whether that scheme has any to answer.
//
// The neighbours always answer first, so their random numbers do not depend on who answers for the studied scheme.
func (n *Network) askNeighbours() bool {
	requests := n.questioned()
	n.asked = n.asked[:0]
	for _, r := range requests {
		o := r.pair.group.object
		if len(o.gathered) == 0 && o != &n.studied {
			n.asked = append(n.asked, o)
		}
		o.gathered = append(o.gathered, r)
	}

	own := n.studied.moveGathered(requests)
	n.loop.forStudied = len(own)
	free := requests[len(own):]
	for _, o := range n.asked {
		theirs := o.moveGathered(free)
		free = free[len(theirs):]
		if n.canAsk(o) {
			o.view.slot = n.view.slot
			o.answer(n.loop.question, theirs)
			n.view.Fail(o.view.fault)
		}
	}
	return len(own) > 0 && n.canAsk(&n.studied)
}

// moveGathered moves the object's gathered requests to the front of a slice, and returns that part of it.
func (o *object) moveGathered(to []Request) []Request {
	moved := copy(to, o.gathered)
	o.gathered = o.gathered[:0]
	return to[:moved:moved]
}

// canAsk reports whether the object can answer the present question. It cannot pick if it sees no channel available.
func (n *Network) canAsk(o *object) bool {
	return n.loop.question == whetherToKeep || !o.view.choices.isEmpty()
}

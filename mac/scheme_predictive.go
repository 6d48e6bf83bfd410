package mac

// predictive hands out the channels that are most likely to stay free for a frame. Between frames, a pair
// leaves its channel if another is likelier by a margin. The rule is our own. It takes its idea from
// the proactive handoff of Song and Xie (arXiv:1105.0032) and of Yang, Cao and Zheng.
type predictive struct {
	*bestFirst
	margin float64
}

func newPredictive(setup Setup, o settings) Selector {
	picker := newBestFirst(setup, func(view *View, channel int) float64 {
		return view.StaysFree(channel, slotsToDeliverElsewhere(view)-1)
	})
	picker.floor = o.floor
	return &predictive{picker, o.margin}
}

// slotsToDeliverElsewhere returns the slots that a pair needs to deliver a frame on another channel:
// those of the RTS, the switch and the frame.
func slotsToDeliverElsewhere(view *View) int64 {
	return view.rules.handshake + view.rules.switchSlots + view.rules.frameSlots
}

func (p *predictive) Keep(view *View, request Request) bool {
	own := view.StaysFree(request.Channel, view.rules.frameSlots)
	if own < p.floor {
		return false
	}
	toBeat := own + p.margin
	if toBeat >= 1 {
		return true
	}
	slots := slotsToDeliverElsewhere(view)
	for _, channel := range view.Available() {
		if channel != request.Channel && view.StaysFree(channel, slots) > toBeat {
			return false
		}
	}
	return true
}

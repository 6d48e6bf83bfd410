package experiments

import (
	"cmp"
	"fmt"
	"slices"

	"handoffsim/mac"
	"handoffsim/radio"
	"handoffsim/sim"
)

// warn adds the warnings and notes that follow from the point's own runs. wanted is how many runs it should have.
func (p *Point) warn(s *series, wanted int, precision Precision) {
	add := func(warning string) { p.Warnings = withNew(p.Warnings, warning) }
	if p.Runs < wanted {
		add(fmt.Sprintf("only %d of %d runs are there", p.Runs, wanted))
	} else if shortfall := precision.shortfall(s); shortfall != "" {
		add(p.stoppedShort(shortfall))
	}
	if p.Runs == 0 {
		return
	}
	p.Warnings = append(p.Warnings, precision.caveats(p)...)
	var schemeNotes []string
	for _, each := range s.withParts() {
		if len(each.parts) == 0 { // otherwise its parts have its pairs, with their schemes
			add(each.setting.Scheme.Warning)
			schemeNotes = withNew(schemeNotes, schemeNote(each.setting, s.setting.Pairs))
		}
	}
	p.silent = p.standstill(s) != ""
	for i, part := range p.parts {
		part.silent = part.standstill(&s.parts[i]) != ""
	}
	p.Warnings = append(p.Warnings, p.judge(s, (*Point).standstill)...)
	p.warnOfGroupsOrElse(s, func(_ *Point, runs *series) string { return drift(runs) }, drift(s))
	add(fewFrames(&p.Setting))
	p.goodputWarning = p.cutFrames(s)
	add(p.goodputWarning)
	p.warnOfGroupsOrElse(s, (*Point).queueTrouble, p.unsettledQueues())
	if recording := p.Setting.Trace.Recording; recording != nil {
		p.Warnings = append(p.Warnings, recording.Warnings...)
		add(p.replayCaveat())
	}
	if p.Setting.MaxWait > 0 {
		p.Notes = append(p.Notes, "the delays leave out what was given up, so read them beside call_blocking and forced_termination")
	}
	if p.Setting.Scheme.Batch > 0 {
		p.Notes = append(p.Notes, batchNote)
	}
	p.Notes = append(p.Notes, schemeNotes...)
}

// withNew adds a text to a list, unless it is empty or is there already.
func withNew(texts []string, text string) []string {
	if text == "" || slices.Contains(texts, text) {
		return texts
	}
	return append(texts, text)
}

// stoppedShort says which limit on the runs has kept a point from its precision.
func (p *Point) stoppedShort(shortfall string) string {
	if p.Runs == p.Setting.Trace.Parts() {
		return fmt.Sprintf("stopped at %d runs, one for each part of trace-split: %s; only a longer recording can help", p.Runs, shortfall)
	}
	return fmt.Sprintf("stopped at max-runs, %d: %s; try more --max-runs or --slots", p.Runs, shortfall)
}

// schemeNote says what to know of a scheme in this setting, in a network of so many pairs.
func schemeNote(s *sim.Setting, networkPairs int) string {
	_, knowsRelease := s.Source.(radio.Releaser)
	picksInEverySlot := s.SUArrival == 1 && s.RTSProb == 1 && s.FrameSlots == 1 && s.Frames == 1 &&
		s.Rendezvous == mac.NoRendezvous
	name, _ := mac.SplitOptions(s.Scheme.Name)
	switch traits := s.Scheme.Traits(); {
	case traits.AssignsAllPairs:
		return name + " is given the best assignment: it is a yardstick, not a scheme that a radio could run"
	case traits.ReadsFuture:
		return name + " reads the future: it is a yardstick, not a scheme that a radio could run" + genieCaveat(s)
	case traits.SeatsPairs && networkPairs > 1 && !picksInEverySlot:
		return name + " is meant for saturated pairs that pick in every slot (frame-slots 1, rendezvous none); " +
			"here two pairs can be seated on one channel and jam"
	case traits.TracksBeliefs && s.Source != nil && !knowsRelease:
		return name + " takes this source's slots to be independent, since it has no Release method"
	}
	return ""
}

// genieCaveat names a cost of this setting that genie ignores, and that lets other schemes beat it.
func genieCaveat(s *sim.Setting) string {
	const noBound = ", so here it is no bound, and other schemes can beat it"
	switch {
	case s.SwitchSlots > 0:
		return ". It ignores what a switch costs" + noBound
	case slices.Contains(s.BeyondTheModel(), "frame-success") || len(s.Links) > 0:
		return ". It ignores lost frames" + noBound
	}
	return ""
}

// queueTrouble warns if the queues are overloaded, or else if they have not settled.
func (p *Point) queueTrouble(runs *series) string {
	return cmp.Or(p.overload(runs), p.unsettledQueues())
}

func (p *Point) unsettledQueues() string {
	if p.silent {
		return ""
	}
	return unsettledQueues(&p.Setting, p.estimates[PacketDelay], p.estimates[Idle].Mean)
}

// overload warns if packets arrive faster than a pair completes them while it has some.
func (p *Point) overload(runs *series) string {
	s := &p.Setting
	carried := p.estimates[Goodput].Mean / float64(s.FrameSlots) / float64(s.Frames)
	offered := s.SUArrival * (1 - p.estimates[Idle].Mean)
	isOverloaded := offered >= carried
	dropped := p.estimates[Dropped].Mean
	if s.MaxWait > 0 {
		// Packets then also leave without being carried. The sign of overload is that a queue is more often full than empty, or hardly ever empty.
		isOverloaded = p.estimates[Idle].Mean <= max(dropped, 0.001)
	}
	if s.Buffer <= 1 || offered == 0 || !isOverloaded {
		return ""
	}
	// The time in which a queue fills plays no part if the pair both drops and accepts many buffers' worth of packets.
	const manyBuffers = 10
	arrivals := s.SUArrival * float64(s.Warmup+s.Slots)
	effect := "the queues fill and packet_delay depends on --buffer alone"
	switch {
	case dropped == 0:
		effect = "the queues keep growing and packet_delay grows with --slots"
	case min(dropped, 1-dropped)*arrivals < manyBuffers*float64(s.Buffer):
		effect = "the queues take much of a run to fill and packet_delay depends on both --buffer and --slots"
	}
	return "more packets arrive than the pairs can carry, so " + effect + "; try a lower " + runs.flag("su-arrival")
}

// standstill warns if no frame gets through at all, or if a deadlock stops all pairs in the first half of every run.
func (p *Point) standstill(runs *series) string {
	if slices.ContainsFunc(runs.runs, func(o observation) bool { return o.secondHalf.frames > 0 }) {
		return ""
	}
	deadlocked := ""
	if p.estimates[SUCollision].Mean > 0 {
		deadlocked = deadlock(runs)
	}
	switch {
	case p.estimates[Goodput].Mean == 0:
		return "nothing gets through: " + p.whySilent(runs, deadlocked)
	case deadlocked != "":
		return "nothing gets through in the second half of any run: " + deadlocked
	}
	return ""
}

// whySilent names the likeliest cause of no frame at all being delivered.
func (p *Point) whySilent(runs *series, deadlocked string) string {
	switch s := &p.Setting; {
	case s.SUArrival < 1 && p.estimates[Idle].Mean == 1:
		return "no packets arrive; try a higher " + runs.flag("su-arrival")
	case s.RTSProb == 0:
		return "no pair sends an RTS; try --rts-prob above 0"
	case p.estimates[PUOccupancy].Mean == 1:
		return "PUs hold every channel all the time; try a lower --pu-arrival or another spectrum"
	case s.FalseAlarm == 1:
		return "every free channel is sensed busy; try a lower --false-alarm"
	case deadlocked != "":
		return deadlocked
	case p.estimates[Blocked].Mean == 1:
		return "every pick is blocked; try another " + runs.flag("scheme")
	case p.estimates[SUCollision].Mean > 0.99:
		return "so many pairs pick at once that all clash; try a lower --rts-prob, more --channels or --scheme sequence"
	case p.estimates[CallBlocking].Mean == 1:
		return "every packet is given up before it wins a channel; try a longer --max-wait"
	case s.FrameSuccess != nil && *s.FrameSuccess == 0:
		return "every frame is lost; try a higher --frame-success"
	case p.estimates[PUCollision].Mean > 0 && s.Slots > 10*int64(s.FrameSlots):
		return "a PU hits every frame; try fewer --frame-slots"
	}
	return "no frame ends within the measured slots; try more --slots"
}

// deadlock names the rule, if any, under which a waiting pair of the series and another pair block each other for good.
func deadlock(runs *series) string {
	s := runs.setting
	switch {
	case runs.network.Pairs == 1 || s.RTSProb < 1 || s.MaxWait > 0 && s.SUArrival < 1:
		return ""
	case s.Rendezvous == mac.Contend:
		return "waiting pairs send their RTSs together and clash forever; try --rts-prob below 1"
	case s.Scheme.Traits().PicksAlike && pairsThatPickAlike(runs.network) > 1:
		return "greedy pairs all pick the same channel and clash forever; try " + runs.flag("scheme") + " sequence, or --rts-prob below 1"
	}
	return ""
}

func pairsThatPickAlike(s *sim.Setting) (pairs int) {
	for _, g := range s.AllGroups() {
		if g.Scheme.Name == "" && s.Scheme.Traits().PicksAlike || g.Scheme.Traits().PicksAlike {
			pairs += g.Pairs
		}
	}
	return pairs
}

// noteSharing notes that pairs on one channel do not disturb each other, if that can happen in the setting.
func (p *Point) noteSharing() {
	s := &p.Setting
	// If a pair holds its channel only in the slot of its pick, two pairs on one channel always clash.
	// They can then share a channel only if the scheme is coordinated.
	holdsLonger := s.FrameSlots > 1 || s.Frames > 1 || s.SwitchSlots > 0 || s.Rendezvous != mac.NoRendezvous
	canShare := holdsLonger || s.Scheme.Coordinated && s.Pairs > s.Channels
	if s.Pairs > 1 && s.Occupancy == mac.Shared && canShare {
		p.Notes = append(p.Notes, "pairs can share a channel here without disturbing each other; "+
			"--occupancy exclusive gives a channel to one pair")
	}
}

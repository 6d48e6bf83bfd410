package sweeplog

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"handoffsim/radio/trace/internal/form"
)

// surveySweeps is how many sweeps are held back, to learn which rows a sweep has even if some are lost.
const surveySweeps = 4

// goneAfter is the number of sweeps at either end of a log that must all lack a row for the frequency plan to count as
// changed.
const goneAfter = 2

// sweeps gathers the rows of a log into sweeps, each of which is one slot.
type sweeps struct {
	*form.File
	parser *rowParser
	take   func([]float64) error

	survey []sweepRow // the rows that are held back until the channels are known
	counts map[*segment]int
	plan   *form.ChannelPlan
	order  sweepOrder
	powers []float64 // the powers of the present sweep's kept bins

	number   int // the number of the present sweep, counted from 1
	line     int // the line on which the present sweep starts
	rows     int // how many rows the present sweep has so far
	previous *segment
}

// couldOpen reports whether a capture that was stopped could start again with the segment.
func (s *sweeps) couldOpen(seg *segment) bool {
	if s.plan != nil {
		return seg.place == 0
	}
	segments := s.parser.segments
	isLowest := !slices.ContainsFunc(segments, func(other *segment) bool { return other.low < seg.low })
	return len(s.survey) > 0 && (seg == segments[0] || isLowest && len(segments) > 2)
}

func (s *sweeps) add(r sweepRow) error {
	switch {
	case r.segment == nil:
		return nil
	case s.plan != nil:
		return s.place(r)
	}
	r.powers = slices.Clone(r.powers)
	s.survey = append(s.survey, r)
	s.counts[r.segment]++
	if s.counts[r.segment] <= surveySweeps {
		return nil
	}
	return s.endSurvey()
}

func (s *sweeps) endSurvey() error {
	segments := s.parser.segments
	s.order = findOrder(s.survey, segments, s.parser.lastTwice)
	if err := s.makePlan(); err != nil {
		return err
	}
	for _, r := range s.survey {
		if err := s.place(r); err != nil {
			return err
		}
	}
	s.survey = nil
	return nil
}

func (s *sweeps) makePlan() (err error) {
	var bins []form.Bin
	for _, seg := range s.parser.segments {
		for i := range seg.kept {
			bins = append(bins, form.Bin{Centre: seg.centre(seg.firstKept + i), Width: seg.spacing})
		}
	}
	rising := slices.SortedFunc(slices.Values(s.parser.segments), byLowEdge)
	high, overlaps := rising[0].high, false
	for _, seg := range rising[1:] {
		overlaps = overlaps || seg.low < high-seg.spacing/2
		high = max(high, seg.high)
	}
	if len(bins) == 0 {
		return form.KeepsNoBin(rising[0].low, high)
	}
	if overlaps {
		s.Warn(form.OverlapWarning)
	}
	s.Note("the capture covers %s to %s", form.FormatHz(rising[0].low), form.FormatHz(high))
	s.powers = make([]float64, len(bins))
	s.plan, err = form.NewChannelPlan(bins, s.File)
	return err
}

// place puts a row into its sweep. A torn row has no powers, and counts as lost.
func (s *sweeps) place(r sweepRow) error {
	seg := r.segment
	if s.counts[seg] == 0 {
		return s.arrives(seg)
	}
	if s.number == 0 || seg.sweep == s.number || s.order.startsSweep(r, s.previous) {
		if err := s.emit(); err != nil {
			return err
		}
		s.number++
		s.line = r.line
		s.rows = 0
	}
	s.previous = seg
	if r.powers == nil {
		return nil
	}
	if seg.sweep == 0 && s.number > goneAfter {
		return s.arrives(seg)
	}
	seg.sweep = s.number
	seg.missedSince = 0
	s.rows++
	copy(s.powers[seg.offset:], r.powers)
	return nil
}

func (s *sweeps) arrives(seg *segment) error {
	return planChanges(seg.line, "the sweeps before have no row from %s", form.FormatHz(seg.low))
}

// emit passes on the present sweep, if there is one, with failed readings for the rows that it lacks.
func (s *sweeps) emit() error {
	if s.number == 0 {
		return nil
	}
	if s.rows != len(s.parser.segments) {
		s.failLostRows()
	}
	return s.take(s.plan.Join(s.powers))
}

func (s *sweeps) failLostRows() {
	for _, seg := range s.parser.segments {
		if seg.sweep == s.number {
			continue
		}
		for i := range seg.kept {
			s.powers[seg.offset+i] = math.NaN()
		}
		seg.missedSince = cmp.Or(seg.missedSince, s.line)
		s.Lost.Add(s.line)
	}
}

// finish deals with the last sweep. torn is the last row if that is unfinished.
func (s *sweeps) finish(torn *sweepRow) error {
	if len(s.survey) == 0 && s.plan == nil || torn != nil && s.plan == nil && s.isFirstSweep(*torn) {
		return fmt.Errorf("line %d: the capture stops before one sweep is complete", s.Lines.Number)
	}
	if s.plan == nil {
		if err := s.endSurvey(); err != nil {
			return err
		}
	}
	complete := s.rows == len(s.parser.segments)
	reachedItsEnd := s.order.fixed && s.previous.place == len(s.parser.segments)-1 && s.previous.sweep == s.number
	switch {
	case !complete && !reachedItsEnd:
		s.Warn(form.StoppedInSweep, s.line)
		s.number--
		return s.checkNoneIsGone()
	case torn != nil:
		s.Warn("the capture stops in the middle of line %d, whose sweep is dropped", torn.line)
	}
	return cmp.Or(s.emit(), s.checkNoneIsGone())
}

// isFirstSweep reports whether a torn row belongs to the first sweep, because no frequency has yet been repeated.
func (s *sweeps) isFirstSweep(torn sweepRow) bool {
	return len(s.survey) == len(s.counts) && torn.segment == nil
}

// checkNoneIsGone refuses a log whose last sweeps all lack the same row.
func (s *sweeps) checkNoneIsGone() error {
	for _, seg := range s.parser.segments {
		if s.number-seg.sweep >= goneAfter {
			return planChanges(seg.missedSince, "from here on no sweep has the row from %s", form.FormatHz(seg.low))
		}
	}
	return nil
}

// Package counts spells the result of a run as one line of text, for journals and for workers.
//
// The line is NAME=VALUE fields. A reader skips the names that it does not know and
// marks those that it misses, so a new count needs no new format.
package counts

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"handoffsim/sim"
	"handoffsim/stats"
)

var errMalformed = errors.New("the counts are malformed")

// A counter is one count of a run.
type counter struct {
	name string
	in   func(*sim.Counts) *int64
}

// counters lists every count. Format 1 has the first 16, in this order and without names.
var counters = []counter{
	{"transmitting", func(c *sim.Counts) *int64 { return &c.Transmitting }},
	{"collided", func(c *sim.Counts) *int64 { return &c.Collided }},
	{"handoff-wait", func(c *sim.Counts) *int64 { return &c.HandoffWait }},
	{"access-wait", func(c *sim.Counts) *int64 { return &c.AccessWait }},
	{"idle", func(c *sim.Counts) *int64 { return &c.Idle }},
	{"picks", func(c *sim.Counts) *int64 { return &c.Picks }},
	{"clashes", func(c *sim.Counts) *int64 { return &c.Clashes }},
	{"handoffs", func(c *sim.Counts) *int64 { return &c.Handoffs }},
	{"accesses", func(c *sim.Counts) *int64 { return &c.Accesses }},
	{"frames", func(c *sim.Counts) *int64 { return &c.Frames }},
	{"packets", func(c *sim.Counts) *int64 { return &c.Packets }},
	{"packet-time", func(c *sim.Counts) *int64 { return &c.PacketTime }},
	{"pu-busy", func(c *sim.Counts) *int64 { return &c.PUBusy }},
	{"interfered", func(c *sim.Counts) *int64 { return &c.Interfered }},
	{"early-transmitting", func(c *sim.Counts) *int64 { return &c.EarlyTransmitting }},
	{"early-frames", func(c *sim.Counts) *int64 { return &c.EarlyFrames }},
	{"switches", func(c *sim.Counts) *int64 { return &c.Switches }},
	{"blocked", func(c *sim.Counts) *int64 { return &c.Blocked }},
	{"full", func(c *sim.Counts) *int64 { return &c.Full }},
	{"early-handoffs", func(c *sim.Counts) *int64 { return &c.EarlyHandoffs }},
	{"switching", func(c *sim.Counts) *int64 { return &c.Switching }},
	{"refused", func(c *sim.Counts) *int64 { return &c.Refused }},
	{"terminated", func(c *sim.Counts) *int64 { return &c.Terminated }},
	{"access-time", func(c *sim.Counts) *int64 { return &c.AccessTime }},
	{"handoff-time", func(c *sim.Counts) *int64 { return &c.HandoffTime }},
}

const format1Counters = 16

// The other fields.
const (
	unfinishedField    = "unfinished"
	squaresField       = "frame-squares"
	handoffDelaysField = "handoff-delays"
	packetDelaysField  = "packet-delays"
	// segmentsPrefix, before a count's name, makes the field of its value in each segment.
	segmentsPrefix = "over-time."
	// ownPrefix comes before the escaped name of a number that the scheme reports.
	ownPrefix = "own."
	// groupPrefix, a group's place from 0 and a dot come before the name of each field of that group.
	groupPrefix = "group."
)

// NamedFields returns the number of fields in a line. Of two lines of one run, the one with more fields is of the later release.
func NamedFields(counts []byte) int { return bytes.Count(counts, []byte("=")) }

// IsComplete reports whether a decoded run has every count.
func IsComplete(r *sim.Result) bool {
	isUnknown := func(c counter) bool { return *c.in(&r.Counts) == sim.Unknown }
	return r.Unfinished != sim.Unknown && !slices.ContainsFunc(counters, isUnknown)
}

// Agree reports whether a fresh run has all the counts that a stored one knows.
func Agree(stored, fresh *sim.Result) bool {
	differs := func(c counter) bool {
		known := *c.in(&stored.Counts)
		return known != sim.Unknown && known != *c.in(&fresh.Counts)
	}
	groupsAgree := slices.EqualFunc(stored.Groups, fresh.Groups, func(a, b sim.Result) bool { return Agree(&a, &b) })
	return stored.FrameSquares == fresh.FrameSquares && !slices.ContainsFunc(counters, differs) && groupsAgree
}

// Encode returns the line of a run.
func Encode(r *sim.Result) []byte {
	body := make([]byte, 0, 1024)
	for _, c := range counters {
		body = append(body, c.name+"="...)
		body = strconv.AppendInt(body, *c.in(&r.Counts), 10)
		body = append(body, ' ')
	}
	body = fmt.Appendf(body, "%s=%d ", unfinishedField, r.Unfinished)
	body = appendSegments(body, r.Segments)
	for _, name := range slices.Sorted(maps.Keys(r.Own)) {
		body = fmt.Appendf(body, "%s%s=%v ", ownPrefix, url.QueryEscape(name), r.Own[name])
	}
	body = append(body, squaresField+"="...)
	body = strconv.AppendFloat(body, r.FrameSquares, 'f', -1, 64)
	body = appendHistogram(body, handoffDelaysField, &r.HandoffDelays)
	body = appendHistogram(body, packetDelaysField, &r.PacketDelays)
	for i := range r.Groups {
		for field := range bytes.SplitSeq(Encode(&r.Groups[i]), []byte(" ")) {
			body = fmt.Appendf(body, " %s%d.%s", groupPrefix, i, field)
		}
	}
	return body
}

func appendSegments(body []byte, segments []sim.Counts) []byte {
	if len(segments) == 0 {
		return body
	}
	for _, c := range counters {
		body = append(body, segmentsPrefix+c.name+"="...)
		for i := range segments {
			body = strconv.AppendInt(body, *c.in(&segments[i]), 10)
			body = append(body, ',')
		}
		body[len(body)-1] = ' '
	}
	return body
}

func appendHistogram(body []byte, name string, h *stats.Histogram) []byte {
	body = append(body, " "+name+"="...)
	for value, count := range h.All() {
		body = strconv.AppendInt(body, value, 10)
		body = append(body, ':')
		body = strconv.AppendInt(body, count, 10)
		body = append(body, ',')
	}
	return bytes.TrimSuffix(body, []byte(","))
}

// Decode reads a line of any release. Counts that it lacks are [sim.Unknown].
func Decode(line []byte) (sim.Result, error) {
	r := unknownResult()
	decode := decodeFields
	if NamedFields(line) == 0 {
		decode = decodeFormat1
	}
	err := decode(line, &r)
	return r, err
}

// Derive fills in those counts of an earlier release's run that follow from its setting and its other counts.
func Derive(r *sim.Result, s *sim.Setting) {
	derive := func(c *sim.Counts) {
		if c.Switching == sim.Unknown && s.SwitchSlots == 0 {
			c.Switching = 0
		}
		if s.MaxWait == 0 {
			c.Refused, c.Terminated = 0, 0
			c.AccessTime, c.HandoffTime = 0, 0
		}
		if c.Full == sim.Unknown { // that release had no queues, and no pair left early
			c.Full = c.FullWithoutQueue()
			c.EarlyHandoffs = 0
		}
	}
	derive(&r.Counts)
	for i := range r.Segments {
		derive(&r.Segments[i])
	}
	if r.Unfinished == sim.Unknown {
		r.Unfinished = leastUnfinished(r, s)
	}
}

// leastUnfinished returns a lower bound of Unfinished for a run that was stored without it, or [sim.Unknown]
// if pairs may have starved and the bound would not show it.
//
// The bound is the time for which pairs held packets, less the delays of the completed packets. Without
// queues, it falls short only by what those packets spent in the warm-up. With queues it says little, since
// a delay includes the time in the queue. But a Jain's index of J proves that a share J of the pairs was served.
func leastUnfinished(r *sim.Result, s *sim.Setting) int64 {
	const leastFairness = 0.9
	frames, pairs := float64(r.Frames), int64(s.Pairs)
	switch {
	case s.MaxWait > 0: // a pair that is not served gives its packets up, and those count as finished
		return 0
	case s.Buffer > 1 && frames*frames < leastFairness*float64(pairs)*r.FrameSquares:
		return sim.Unknown
	}
	return max(pairs*s.Slots-r.Idle-r.PacketTime, 0)
}

func decodeFields(line []byte, r *sim.Result) error {
	for field := range bytes.SplitSeq(line, []byte(" ")) {
		name, value, _ := bytes.Cut(field, []byte("="))
		if err := decodeField(name, value, r); err != nil {
			return err
		}
	}
	return nil
}

func decodeOwn(escaped, value []byte, r *sim.Result) error {
	name, nameErr := url.QueryUnescape(string(escaped))
	number, numberErr := strconv.ParseFloat(string(value), 64)
	if r.Own == nil {
		r.Own = map[string]float64{}
	}
	r.Own[name] = number
	return errors.Join(nameErr, numberErr)
}

// decodeOfGroup reads a field whose name starts with a group's place. The groups must come in order.
func decodeOfGroup(name, value []byte, r *sim.Result) error {
	f := fields{rest: name}
	place := f.number('.')
	if f.err != nil || place > int64(len(r.Groups)) {
		return errMalformed
	}
	if place == int64(len(r.Groups)) {
		r.Groups = append(r.Groups, unknownResult())
	}
	return decodeField(f.rest, value, &r.Groups[place])
}

func decodeField(name, value []byte, r *sim.Result) (err error) {
	switch string(name) {
	case unfinishedField:
		f := fields{rest: value}
		r.Unfinished = f.number(',')
		return f.err
	case squaresField:
		r.FrameSquares, err = strconv.ParseFloat(string(value), 64)
		return err
	case handoffDelaysField:
		return decodeHistogram(value, ',', &r.HandoffDelays)
	case packetDelaysField:
		return decodeHistogram(value, ',', &r.PacketDelays)
	}
	if escaped, isOwn := bytes.CutPrefix(name, []byte(ownPrefix)); isOwn {
		return decodeOwn(escaped, value, r)
	}
	if placed, isOfGroup := bytes.CutPrefix(name, []byte(groupPrefix)); isOfGroup {
		return decodeOfGroup(placed, value, r)
	}
	name, ofSegments := bytes.CutPrefix(name, []byte(segmentsPrefix))
	known := slices.IndexFunc(counters, func(c counter) bool { return c.name == string(name) })
	if known < 0 {
		return nil
	}
	f := fields{rest: value}
	if !ofSegments {
		*counters[known].in(&r.Counts) = f.number(',')
		return f.err
	}
	for i := 0; len(f.rest) > 0; i++ {
		if i == len(r.Segments) {
			r.Segments = append(r.Segments, unknownCounts())
		}
		*counters[known].in(&r.Segments[i]) = f.number(',')
	}
	return f.err
}

func unknownResult() sim.Result { return sim.Result{Counts: unknownCounts(), Unfinished: sim.Unknown} }

func unknownCounts() (counts sim.Counts) {
	for _, c := range counters {
		*c.in(&counts) = sim.Unknown
	}
	return counts
}

func decodeHistogram(text []byte, separator byte, h *stats.Histogram) error {
	f := fields{rest: text}
	for len(f.rest) > 0 {
		h.Add(f.number(':'), f.number(separator))
	}
	return f.err
}

func decodeFormat1(counts []byte, r *sim.Result) error {
	parts := bytes.Split(counts, []byte(" |"))
	if len(parts) != 3 {
		return errMalformed
	}
	f := fields{rest: parts[0]}
	for _, c := range counters[:format1Counters] {
		*c.in(&r.Counts) = f.number(' ')
	}
	return errors.Join(
		f.err,
		decodeField([]byte(squaresField), f.rest, r),
		decodeHistogram(bytes.TrimSpace(parts[1]), ' ', &r.HandoffDelays),
		decodeHistogram(bytes.TrimSpace(parts[2]), ' ', &r.PacketDelays),
	)
}

// fields reads numbers one by one, and keeps the first error.
type fields struct {
	rest []byte
	err  error
}

func (f *fields) number(separator byte) int64 {
	field, rest, _ := bytes.Cut(f.rest, []byte{separator})
	f.rest = rest
	n, err := strconv.ParseInt(string(field), 10, 64)
	if err != nil || n < 0 {
		f.err = errMalformed
		return 0
	}
	return n
}

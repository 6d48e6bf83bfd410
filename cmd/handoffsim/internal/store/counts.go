package store

import (
	"bytes"
	"errors"
	"slices"
	"strconv"

	"handoffsim/sim"
	"handoffsim/stats"
)

// A record's counts are NAME=VALUE fields. A reader skips the names that it does
// not know and marks those that it misses, so a new count needs no new format.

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
}

const format1Counters = 16

// The other fields.
const (
	squaresField       = "frame-squares"
	handoffDelaysField = "handoff-delays"
	packetDelaysField  = "packet-delays"
	// segmentsPrefix, before a count's name, makes the field of its value in each segment.
	segmentsPrefix = "over-time."
)

func namedFields(counts []byte) int { return bytes.Count(counts, []byte("=")) }

func isComplete(r *sim.Result) bool {
	return !slices.ContainsFunc(counters, func(c counter) bool { return *c.in(&r.Counts) == sim.Unknown })
}

func encodeCounts(r *sim.Result) []byte {
	body := make([]byte, 0, 1024)
	for _, c := range counters {
		body = append(body, c.name+"="...)
		body = strconv.AppendInt(body, *c.in(&r.Counts), 10)
		body = append(body, ' ')
	}
	body = appendSegments(body, r.Segments)
	body = append(body, squaresField+"="...)
	body = strconv.AppendFloat(body, r.FrameSquares, 'f', -1, 64)
	body = appendHistogram(body, handoffDelaysField, &r.HandoffDelays)
	return appendHistogram(body, packetDelaysField, &r.PacketDelays)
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

func decodeCounts(counts []byte) (sim.Result, error) {
	r := sim.Result{Counts: unknownCounts()}
	if namedFields(counts) == 0 {
		err := decodeFormat1(counts, &r)
		return r, err
	}
	for field := range bytes.SplitSeq(counts, []byte(" ")) {
		name, value, _ := bytes.Cut(field, []byte("="))
		if err := decodeField(name, value, &r); err != nil {
			return r, err
		}
	}
	return r, nil
}

func decodeField(name, value []byte, r *sim.Result) (err error) {
	switch string(name) {
	case squaresField:
		r.FrameSquares, err = strconv.ParseFloat(string(value), 64)
		return err
	case handoffDelaysField:
		return decodeHistogram(value, ',', &r.HandoffDelays)
	case packetDelaysField:
		return decodeHistogram(value, ',', &r.PacketDelays)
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

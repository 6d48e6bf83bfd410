package store

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"strconv"

	"handoffsim/sim"
	"handoffsim/stats"
)

// A runID names one run of one setting.
type runID struct {
	point pointKey
	run   int
}

// counters lists a result's counts in the order of a record. Format 1 fixes this order.
func counters(r *sim.Result) [16]*int64 {
	return [...]*int64{
		&r.Transmitting, &r.Collided, &r.HandoffWait, &r.AccessWait, &r.Idle, &r.Picks, &r.Clashes, &r.Handoffs,
		&r.Accesses, &r.Frames, &r.Packets, &r.PacketTime, &r.PUBusy, &r.Interfered, &r.EarlyTransmitting, &r.EarlyFrames,
	}
}

const checksumDigits = 8

func checksum(body []byte) []byte {
	return fmt.Appendf(nil, "%0*x", checksumDigits, crc32.ChecksumIEEE(body))
}

// seal makes a line of the journal.
func seal(body []byte) []byte {
	return append(append(append(checksum(body), ' '), body...), '\n')
}

// unseal returns the body of a line that is whole and undamaged.
func unseal(line []byte) (body []byte, ok bool) {
	line, ended := bytes.CutSuffix(line, []byte("\n"))
	sum, body, _ := bytes.Cut(bytes.TrimSuffix(line, []byte("\r")), []byte(" "))
	return body, ended && len(body) > 0 && bytes.Equal(sum, checksum(body))
}

// joinRecord is the inverse of splitRecord.
func joinRecord(id runID, counts []byte) []byte {
	return fmt.Appendf(nil, "%x %d %s", id.point, id.run, counts)
}

func encodeCounts(r *sim.Result) []byte {
	body := make([]byte, 0, 1024)
	add := func(separator byte, n int64) { body = strconv.AppendInt(append(body, separator), n, 10) }
	for _, count := range counters(r) {
		body = append(strconv.AppendInt(body, *count, 10), ' ')
	}
	body = strconv.AppendFloat(body, r.FrameSquares, 'f', -1, 64)
	for _, delays := range []*stats.Histogram{&r.HandoffDelays, &r.PacketDelays} {
		body = append(body, " |"...)
		for value, count := range delays.All() {
			add(' ', value)
			add(':', count)
		}
	}
	return body
}

var errMalformed = errors.New("the record is malformed")

// splitRecord reads whose record it is, and leaves the counts for when they are needed.
func splitRecord(body []byte) (id runID, counts []byte, err error) {
	f := fields{rest: body}
	key := f.next(' ')
	if len(key) != 2*len(id.point) {
		return id, nil, errMalformed
	}
	if _, err := hex.Decode(id.point[:], key); err != nil {
		return id, nil, errMalformed
	}
	id.run = int(f.number(' '))
	return id, f.rest, f.err
}

func decodeCounts(counts []byte) (sim.Result, error) {
	var r sim.Result
	parts := bytes.Split(counts, []byte(" |"))
	if len(parts) != 3 {
		return r, errMalformed
	}
	f := fields{rest: parts[0]}
	for _, count := range counters(&r) {
		*count = f.number(' ')
	}
	var err error
	if r.FrameSquares, err = strconv.ParseFloat(string(f.rest), 64); err != nil {
		return r, errMalformed
	}
	for i, delays := range []*stats.Histogram{&r.HandoffDelays, &r.PacketDelays} {
		for f.rest = bytes.TrimPrefix(parts[i+1], []byte(" ")); len(f.rest) > 0; {
			delays.Add(f.number(':'), f.number(' '))
		}
	}
	return r, f.err
}

type fields struct {
	rest []byte
	err  error
}

func (f *fields) next(separator byte) (field []byte) {
	field, f.rest, _ = bytes.Cut(f.rest, []byte{separator})
	return field
}

func (f *fields) number(separator byte) int64 {
	n, err := strconv.ParseInt(string(f.next(separator)), 10, 64)
	if err != nil || n < 0 {
		f.err = errMalformed
		return 0
	}
	return n
}

package store

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
)

// A runID names one run of one setting.
type runID struct {
	point pointKey
	run   int
}

// A record is a run with its counts, as a journal has them.
type record struct {
	id     runID
	counts []byte
}

const checksumDigits = 8

var errMalformed = errors.New("the record is malformed")

func checksum(body []byte) []byte {
	return fmt.Appendf(nil, "%0*x", checksumDigits, crc32.ChecksumIEEE(body))
}

// seal makes a line of the journal.
func seal(body []byte) []byte { return slices.Concat(checksum(body), []byte(" "), body, []byte("\n")) }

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

// fields reads text piece by piece, and keeps the first error.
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

package store

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"time"
)

// A runID names one run of one setting.
type runID struct {
	point pointKey
	run   int
}

// A record is a run with its counts, as a journal has them.
type record struct {
	id      runID
	counts  []byte
	journal *journalFile
}

// A journalFile is a journal that has been read.
type journalFile struct {
	path, name string
	written    time.Time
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
	key, rest, _ := bytes.Cut(body, []byte(" "))
	number, counts, _ := bytes.Cut(rest, []byte(" "))
	if len(key) != 2*len(id.point) {
		return id, nil, errMalformed
	}
	_, keyErr := hex.Decode(id.point[:], key)
	run, runErr := strconv.Atoi(string(number))
	if keyErr != nil || runErr != nil || run < 0 {
		return id, nil, errMalformed
	}
	id.run = run
	return id, counts, nil
}

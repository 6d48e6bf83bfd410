package program

import (
	"encoding/binary"
	"math"
)

// A pickle is a value in Python's format of that name, protocol 4. Python makes objects
// of it faster than of anything else. A tuple is begin, its items and endTuple; a list likewise.
type pickle []byte

func (p pickle) none() pickle     { return append(p, 'N') }
func (p pickle) begin() pickle    { return append(p, '(') }
func (p pickle) endTuple() pickle { return append(p, 't') }
func (p pickle) endList() pickle  { return append(p, 'l') }
func (p pickle) stop() pickle     { return append(p, '.') }

// text takes up to 255 bytes.
func (p pickle) text(s string) pickle { return append(append(p, 0x8c, byte(len(s))), s...) }

func (p pickle) whole(n int64) pickle {
	if n == int64(int32(n)) {
		return binary.LittleEndian.AppendUint32(append(p, 'J'), uint32(n))
	}
	return binary.LittleEndian.AppendUint64(append(p, 0x8a, 8), uint64(n))
}

func (p pickle) real(x float64) pickle {
	return binary.BigEndian.AppendUint64(append(p, 'G'), math.Float64bits(x))
}

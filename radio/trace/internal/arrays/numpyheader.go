package arrays

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"handoffsim/radio/trace/internal/form"
	"handoffsim/radio/trace/internal/textfile"
)

// The .npy format is read here because the library for it cannot stream an
// array, and links LAPACK, which would lengthen every first build.

// Magic is how every .npy file starts.
const Magic = "\x93NUMPY"

// A numpyHeader describes an array of two dimensions.
type numpyHeader struct {
	rows, columns int
	fortran       bool // its items lie column after column
	kind          byte // b, i, u or f
	itemBytes     int
	bigEndian     bool
}

func (h numpyHeader) items() int { return h.rows * h.columns }

func (h numpyHeader) indexOf(row, column int) int {
	if h.fortran {
		return column*h.rows + row
	}
	return row*h.columns + column
}

var errNumPyHeader = errors.New("the NumPy file's header is damaged")

func readNumPyHeader(in io.Reader) (numpyHeader, error) {
	var start [len(Magic) + 2]byte
	_, startErr := io.ReadFull(in, start[:])
	lengthBytes := 4
	if version := start[len(Magic)]; version == 1 {
		lengthBytes = 2
	}
	var length [4]byte
	_, lengthErr := io.ReadFull(in, length[:lengthBytes])
	text := make([]byte, min(binary.LittleEndian.Uint32(length[:]), 1<<16))
	if _, err := io.ReadFull(in, text); errors.Join(startErr, lengthErr, err) != nil {
		return numpyHeader{}, errNumPyHeader
	}
	return parseNumPyHeader(string(text))
}

func parseNumPyHeader(text string) (h numpyHeader, err error) {
	shape := regexp.MustCompile(`['"]shape['"]:\s*\(([\d\s,L]*)\)`).FindStringSubmatch(text)
	order := regexp.MustCompile(`['"]fortran_order['"]:\s*(True|False)`).FindStringSubmatch(text)
	item := regexp.MustCompile(`['"]descr['"]:\s*['"]([<>|=]?)(b1|[iu][1248]|f[248])['"]`).FindStringSubmatch(text)
	if shape == nil || order == nil {
		return h, errNumPyHeader
	}
	if item == nil {
		return h, errors.New("the NumPy array holds neither booleans, integers nor floats: save powers in dB, " +
			`as with numpy.save("file.npy", 10 * numpy.log10(abs(A) ** 2))`)
	}
	sizes := strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' })
	if len(sizes) != 2 {
		return h, fmt.Errorf("the NumPy array has the shape (%s), but needs two dimensions, slots and channels; "+
			"one channel over time is A.reshape(-1, 1), and one sweep is A.reshape(1, -1)", shape[1])
	}
	h.rows, _ = strconv.Atoi(sizes[0]) // too large a number gives the largest
	h.columns, _ = strconv.Atoi(sizes[1])
	switch {
	case h.rows == 0 || h.columns == 0:
		return h, errors.New("the NumPy array holds no data")
	case h.rows > form.MaxCells/h.columns:
		return h, form.ErrTooLarge
	}
	h.fortran = order[1] == "True"
	h.bigEndian = item[1] == ">"
	h.kind = item[2][0]
	h.itemBytes = int(item[2][1] - '0')
	return h, nil
}

// readAll returns every item. It takes memory only as the data comes, since a header may promise more.
func (h numpyHeader) readAll(in io.Reader) (values []float64, err error) {
	if h.items() > form.MaxHeldCells {
		return nil, form.ErrTooLargeToHold
	}
	for len(values) < h.items() {
		part := make([]float64, min(h.items()-len(values), sampleItems))
		raw := make([]byte, len(part)*h.itemBytes)
		if _, err := io.ReadFull(in, raw); err != nil {
			return nil, describeShortArray(err)
		}
		h.decode(raw, part)
		values = append(values, part...)
	}
	return values, nil
}

func describeShortArray(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the NumPy file is cut short: it has fewer values than its header says")
	}
	return textfile.DescribeReadError(err)
}

func (h numpyHeader) decode(raw []byte, values []float64) {
	for i := range values {
		var item [8]byte
		copy(item[:], raw[i*h.itemBytes:][:h.itemBytes])
		bits := binary.LittleEndian.Uint64(item[:])
		if h.bigEndian {
			bits = binary.BigEndian.Uint64(item[:]) >> (64 - 8*h.itemBytes)
		}
		values[i] = h.valueOf(bits)
	}
}

func (h numpyHeader) valueOf(bits uint64) float64 {
	switch {
	case h.kind == 'i':
		unused := 64 - 8*h.itemBytes
		return float64(int64(bits<<unused) >> unused)
	case h.kind != 'f':
		return float64(bits)
	case h.itemBytes == 8:
		return math.Float64frombits(bits)
	case h.itemBytes == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return halfFloat(bits)
}

// halfFloat decodes IEEE 754's binary16.
func halfFloat(bits uint64) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	sign := 1 - 2*float64(bits>>15)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

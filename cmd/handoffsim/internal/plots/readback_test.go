package plots

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"
)

// This file reads SVG and PDF files as a viewer does, and uses nothing of the code that wrote them.

// A spot is a place in points from the bottom left of a picture.
type spot [2]float64

// A matrix is a transformation, with its numbers in the order of SVG and PDF.
type matrix [6]float64

var identity = matrix{1, 0, 0, 1, 0, 0}

func (m matrix) times(n matrix) matrix {
	at := m.of(n[4], n[5])
	return matrix{m[0]*n[0] + m[2]*n[1], m[1]*n[0] + m[3]*n[1], m[0]*n[2] + m[2]*n[3], m[1]*n[2] + m[3]*n[3], at[0], at[1]}
}

func (m matrix) of(x, y float64) spot { return spot{m[0]*x + m[2]*y + m[4], m[1]*x + m[3]*y + m[5]} }

type drawnText struct {
	text   string
	place  matrix // of the start of its baseline
	length float64
}

type drawnPath struct {
	style    string
	lines    [][]spot
	isClosed bool
}

func (p drawnPath) has(colour color.Color) bool {
	r, g, b, _ := colour.RGBA()
	return strings.Contains(p.style, fmt.Sprintf("#%02X%02X%02X", r>>8, g>>8, b>>8))
}

type drawing struct {
	texts []drawnText
	paths []drawnPath
}

var (
	number    = regexp.MustCompile(`-?[\d.]+(e[-+]?\d+)?|NaN`)
	transform = regexp.MustCompile(`(\w+)\(([^)]*)\)`)
)

func numbersIn(text string) (values []float64) {
	for _, digits := range number.FindAllString(text, -1) {
		value, _ := strconv.ParseFloat(digits, 64)
		values = append(values, value)
	}
	return values
}

func (m matrix) transformed(list string) matrix {
	for _, step := range transform.FindAllStringSubmatch(list, -1) {
		switch v := numbersIn(step[2]); step[1] {
		case "scale":
			m = m.times(matrix{v[0], 0, 0, v[1], 0, 0})
		case "translate":
			m = m.times(matrix{1, 0, 0, 1, v[0], v[1]})
		case "rotate":
			sin, cos := math.Sincos(v[0] * math.Pi / 180)
			m = m.times(matrix{cos, sin, -sin, cos, 0, 0})
		}
	}
	return m
}

type svgElement struct {
	XMLName   xml.Name
	Height    string       `xml:"height,attr"`
	Transform string       `xml:"transform,attr"`
	Style     string       `xml:"style,attr"`
	D         string       `xml:"d,attr"`
	X         float64      `xml:"x,attr"`
	Y         float64      `xml:"y,attr"`
	Length    float64      `xml:"textLength,attr"`
	Text      string       `xml:",chardata"`
	Children  []svgElement `xml:",any"`
}

func rendered(t *testing.T, picture Picture, format string) []byte {
	t.Helper()
	content, _, err := picture.Render(format)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func readSVG(t *testing.T, picture Picture) (d drawing) {
	t.Helper()
	var root svgElement
	if err := xml.Unmarshal(rendered(t, picture, "svg"), &root); err != nil {
		t.Fatal(err)
	}
	d.add(root, matrix{1, 0, 0, -1, 0, numbersIn(root.Height)[0]})
	return d
}

func (d *drawing) add(e svgElement, m matrix) {
	m = m.transformed(e.Transform)
	switch e.XMLName.Local {
	case "text":
		d.texts = append(d.texts, drawnText{e.Text, m.times(matrix{1, 0, 0, -1, e.X, e.Y}), e.Length})
	case "path":
		path := drawnPath{style: e.Style, isClosed: strings.HasSuffix(e.D, "Z")}
		for _, part := range strings.Split(e.D, "M")[1:] {
			var line []spot
			for xy := range slices.Chunk(numbersIn(part), 2) {
				line = append(line, m.of(xy[0], xy[1]))
			}
			path.lines = append(path.lines, line)
		}
		d.paths = append(d.paths, path)
	}
	for _, child := range e.Children {
		d.add(child, m)
	}
}

var (
	pdfText   = regexp.MustCompile(`(?s)BT (\S+ \S+) Td \((.*)\) Tj`)
	pdfEscape = strings.NewReplacer(`\\`, `\`, `\(`, "(", `\)`, ")", `\r`, "\r")
)

// readPDF returns the texts of the page, and each of its paths as one line.
func readPDF(t *testing.T, picture Picture) (d drawing) {
	t.Helper()
	_, stream, _ := bytes.Cut(rendered(t, picture, "pdf"), []byte("stream\n"))
	inflated, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	page, _ := io.ReadAll(inflated)
	stack := []matrix{identity}
	var line []spot
	for operation := range strings.SplitSeq(string(page), "\n") {
		m := &stack[len(stack)-1]
		if found := pdfText.FindStringSubmatch(operation); found != nil {
			var letters []uint16
			for pair := range slices.Chunk([]byte(pdfEscape.Replace(found[2])), 2) {
				letters = append(letters, uint16(pair[0])<<8|uint16(pair[1]))
			}
			at := numbersIn(found[1])
			if text := strings.TrimSpace(string(utf16.Decode(letters))); text != "" {
				d.texts = append(d.texts, drawnText{text: text, place: m.times(matrix{1, 0, 0, 1, at[0], at[1]})})
			}
			continue
		}
		switch v := numbersIn(operation); operation[strings.LastIndex(operation, " ")+1:] {
		case "q":
			stack = append(stack, *m)
		case "Q":
			stack = stack[:len(stack)-1]
		case "cm":
			*m = m.times(matrix(v))
		case "m", "l":
			line = append(line, m.of(v[0], v[1]))
		case "S", "f":
			d.paths = append(d.paths, drawnPath{lines: [][]spot{line}})
			line = nil
		}
	}
	return d
}

// The two directions of a picture, which index a spot.
const (
	along = iota
	up
)

// A ruler is an axis as a reader sees it: the labels, and the places of their ticks.
type ruler struct {
	ticks map[string]float64
	edge  float64 // where the axis stands, in the other direction
}

// rulerOf reads one axis of a picture that has one panel.
func (d drawing) rulerOf(direction int) ruler {
	r := ruler{ticks: map[string]float64{}}
	for _, p := range d.paths {
		from, to := p.lines[0][0], p.lines[0][len(p.lines[0])-1]
		if !p.has(color.Black) || !strings.Contains(p.style, "width:0.5") || from[direction] != to[direction] ||
			math.Abs(math.Abs(from[1-direction]-to[1-direction])-3) > 0.05 {
			continue
		}
		r.edge = max(from[1-direction], to[1-direction])
		for _, text := range d.texts {
			// A label stands centred under its tick, or ends just left of it.
			anchor := text.place.of(text.length/2, 6)
			if direction == up {
				anchor = text.place.of(text.length, 3)
			}
			if math.Abs(anchor[direction]-from[direction]) < 3 && math.Abs(anchor[1-direction]-r.edge+5) < 5 {
				r.ticks[text.text] = from[direction]
			}
		}
	}
	return r
}

// placeOf returns where a number lies on the axis, and checks that all its labels agree with that scale.
func (r ruler) placeOf(t *testing.T, value float64, isLog bool) float64 {
	t.Helper()
	scale := func(value float64) float64 { return value }
	if isLog {
		scale = math.Log
	}
	var marks []spot // each a scaled value and its place
	for label, place := range r.ticks {
		marks = append(marks, spot{scale(numbersIn(label)[0]), place})
	}
	if len(marks) < 2 {
		t.Fatalf("an axis has only the labels %v", r.ticks)
	}
	slices.SortFunc(marks, func(a, b spot) int { return int(a[1] - b[1]) })
	first, last := marks[0], marks[len(marks)-1]
	place := func(scaled float64) float64 {
		return first[1] + (scaled-first[0])/(last[0]-first[0])*(last[1]-first[1])
	}
	for _, mark := range marks {
		if math.Abs(place(mark[0])-mark[1]) > tolerance || last[0] < first[0] {
			t.Fatalf("the labels %v are not on a rising scale; logarithmic: %v", r.ticks, isLog)
		}
	}
	return place(scale(value))
}

// tolerance is in points. SVG files have five digits.
const tolerance = 0.05

func (s spot) isAt(other spot) bool { return math.Hypot(s[0]-other[0], s[1]-other[1]) < tolerance }

// hasMarker reports whether a closed shape of a colour is centred on a spot.
func (d drawing) hasMarker(colour color.Color, at spot) bool {
	return slices.ContainsFunc(d.paths, func(p drawnPath) bool {
		var centre spot
		for _, corner := range p.lines[0] {
			centre[0] += corner[0] / float64(len(p.lines[0]))
			centre[1] += corner[1] / float64(len(p.lines[0]))
		}
		return p.isClosed && p.has(colour) && centre.isAt(at)
	})
}

// hasLine reports whether a line of a colour goes through exactly these spots.
func (d drawing) hasLine(colour color.Color, spots ...spot) bool {
	isIt := func(line []spot) bool { return slices.EqualFunc(line, spots, spot.isAt) }
	return slices.ContainsFunc(d.paths, func(p drawnPath) bool { return p.has(colour) && slices.ContainsFunc(p.lines, isIt) })
}

// hasCap reports whether a short line of a colour, in a direction, is centred on a spot.
func (d drawing) hasCap(colour color.Color, at spot, direction int) bool {
	from, to := at, at
	from[direction] -= 2
	to[direction] += 2
	return d.hasLine(colour, from, to)
}

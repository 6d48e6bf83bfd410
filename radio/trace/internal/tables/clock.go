package tables

import (
	"bytes"
	"strconv"

	"handoffsim/radio/trace/internal/textfile"
)

// A clock turns times into numbers that are in the same order. It need not know
// whether 3/2 is in March: days count in the order in which they first appear.
type clock struct {
	days     map[string]int
	text     []byte
	previous []byte
	time     float64 // the time that previous stands for
}

const secondsPerDay = 24 * 60 * 60

// read returns the time in some columns of a row.
func (c *clock) read(cells [][]byte, columns []int) float64 {
	c.text = c.text[:0]
	for _, column := range columns {
		c.text = append(c.text, cells[column]...)
		c.text = append(c.text, ' ')
	}
	if !bytes.Equal(c.text, c.previous) {
		c.time = c.parse(bytes.TrimSpace(c.text))
		c.text, c.previous = c.previous, c.text
	}
	return c.time
}

func (c *clock) parse(text []byte) float64 {
	colon := bytes.IndexByte(text, ':')
	if colon < 0 {
		if number, ok := textfile.ParseValue(text); ok {
			return number
		}
		return c.startOfDay(text)
	}
	start := len(bytes.TrimRight(text[:colon], "0123456789"))
	rest := bytes.TrimLeft(text[start:], "0123456789:.,")
	seconds := 0.0
	parts := bytes.Split(text[start:len(text)-len(rest)], []byte(":"))
	for i, unit := range []float64{3600, 60, 1}[:min(3, len(parts))] {
		part, _ := strconv.ParseFloat(string(bytes.Replace(parts[i], []byte(","), []byte("."), 1)), 64)
		seconds += part * unit
	}
	switch suffix := string(bytes.ToUpper(bytes.TrimSpace(rest))); {
	case suffix == "PM" && seconds < secondsPerDay/2:
		seconds += secondsPerDay / 2
	case suffix == "AM" && seconds >= secondsPerDay/2:
		seconds -= secondsPerDay / 2
	}
	return c.startOfDay(text[:start]) + seconds
}

func (c *clock) startOfDay(date []byte) float64 {
	day, known := c.days[string(date)]
	if !known {
		day = len(c.days)
		c.days[string(date)] = day
	}
	return float64(day) * secondsPerDay
}

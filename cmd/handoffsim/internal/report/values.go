package report

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"

	"handoffsim/sim"
)

// full spells a number at full precision. For NaN and infinity it returns the text none.
func full(value float64, none string) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return none
	}
	return sim.FormatNumber(value)
}

func mapped[T any](items []T, spell func(T) string) []string {
	spelt := make([]string, len(items))
	for i, item := range items {
		spelt[i] = spell(item)
	}
	return spelt
}

// JSON is put together from text, so that keys keep their order, a metric fits on
// a line, and a million points stream out.

func jsonNumber(value float64) string { return full(value, "null") }

func jsonString(text string) string {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return string(quoted)
}

// jsonArray puts items on one line.
func jsonArray[T any](items []T, spell func(T) string) string {
	return "[" + strings.Join(mapped(items, spell), ", ") + "]"
}

func jsonStrings(texts []string) string { return jsonArray(texts, jsonString) }

func jsonNumbers(values []float64) string { return jsonArray(values, jsonNumber) }

// jsonKey spells a key with its colon. It calls the slow encoder only for a key that may need escapes.
func jsonKey(key string) string {
	if strings.Contains(key, ".") { // it holds a user's name for an option or a metric
		return jsonString(key) + ": "
	}
	return `"` + key + `": `
}

// jsonObject puts keys and their values on one line.
func jsonObject(keysAndValues ...string) string {
	var out strings.Builder
	out.WriteByte('{')
	for i := 0; i < len(keysAndValues); i += 2 {
		if i > 0 {
			out.WriteString(", ")
		}
		out.WriteString(jsonKey(keysAndValues[i]))
		out.WriteString(keysAndValues[i+1])
	}
	out.WriteByte('}')
	return out.String()
}

// jsonHead opens a document. Its format rises only if a field changes its meaning.
func jsonHead(w *bufio.Writer) {
	w.WriteString(`{"format": 1, "version": ` + jsonString(Version))
}

// jsonList adds a member whose value is a list, with an item on each line.
func jsonList(w *bufio.Writer, key string, items int, item func(i int)) {
	w.WriteString(",\n\"" + key + `": [`)
	for i := range items {
		if i > 0 {
			w.WriteByte(',')
		}
		w.WriteString("\n  ")
		item(i)
	}
	w.WriteString("\n]")
}

func csvNumber(value float64) string { return full(value, "") }

// text keeps a spreadsheet from running a user's text as a formula.
func (w *csvWriter) text(text string) string {
	if !w.isPlain && text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}

type csvWriter struct {
	*csv.Writer
	isPlain bool // no spreadsheet will read the output, so text needs no guard
}

func newCSVWriter(w io.Writer) *csvWriter { return &csvWriter{Writer: csv.NewWriter(w)} }

func (w *csvWriter) row(leading []string, cells ...string) {
	_ = w.Write(slices.Concat(leading, cells)) // the bufio.Writer underneath keeps any error, and returns it from Flush
}

package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// An entry is a key with its values as text. Decoding into a map would lose the
// line numbers and the order of [vary].
type entry struct {
	line   int
	path   []string // the tables that hold the key, and the key; just the tables for a heading
	values []string
	isList bool
	rows   []string // if the value is a list of lists, each inner list, with slashes between its values
	opens  bool     // the entry starts a table: it is a heading or an inline table

	isHeading bool
}

func readEntries(text []byte) ([]entry, error) {
	if err := toml.Unmarshal(text, &struct{}{}); err != nil {
		return nil, syntaxError(text, err)
	}
	r := entryReader{}
	r.parser.Reset(text)
	var table []string
	for r.parser.NextExpression() {
		node := r.parser.Expression()
		if node.Kind == unstable.KeyValue {
			r.addKeyValue(table, node)
			continue
		}
		heading := r.entryOf(nil, node)
		heading.opens = true
		heading.isHeading = true
		table = heading.path
		r.entries = append(r.entries, heading)
	}
	return r.entries, r.parser.Error()
}

func syntaxError(text []byte, err error) error {
	decodeErr, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return err
	}
	number, _ := decodeErr.Position()
	lines := bytes.Split(text, []byte("\n"))
	line := strings.TrimSpace(string(lines[min(number, len(lines))-1]))
	hint := ""
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	_, value, assigns := strings.Cut(line, "=")
	if assigns && !strings.ContainsAny(value, `"'`) && !strings.Contains(cause, "already") {
		hint = `; words and ranges go in straight quotes, lists in [ ], and numbers are written as 0.05`
	} else if strings.Contains(value, `\`) {
		hint = `; put a Windows path in 'single quotes'`
	}
	return fmt.Errorf("line %d: %.80q is not valid TOML: %s%s", number, line, cause, hint)
}

type entryReader struct {
	parser  unstable.Parser
	entries []entry
}

func (r *entryReader) entryOf(table []string, node *unstable.Node) entry {
	e := entry{path: table[:len(table):len(table)]}
	for keys := node.Key(); keys.Next(); {
		e.path = append(e.path, string(keys.Node().Data))
		e.line = r.parser.Shape(keys.Node().Raw).Start.Line
	}
	return e
}

func (r *entryReader) addKeyValue(table []string, node *unstable.Node) {
	e := r.entryOf(table, node)
	if tables := r.addValue(&e, node.Value()); !tables {
		r.entries = append(r.entries, e)
	}
}

// addValue adds plain values to e. Inline tables become entries of their own.
func (r *entryReader) addValue(e *entry, value *unstable.Node) (tables bool) {
	switch value.Kind {
	case unstable.InlineTable:
		r.entries = append(r.entries, entry{line: e.line, path: e.path, opens: true})
		for children := value.Children(); children.Next(); {
			r.addKeyValue(e.path, children.Node())
		}
		return true
	case unstable.Array:
		if e.isList { // a row of a list of lists
			var row entry
			for children := value.Children(); children.Next(); {
				r.addValue(&row, children.Node())
			}
			e.rows = append(e.rows, strings.Join(row.values, "/"))
			e.values = append(e.values, row.values...)
			return false
		}
		e.isList = true
		for children := value.Children(); children.Next(); {
			tables = r.addValue(e, children.Node()) || tables
		}
		return tables && len(e.values) == 0
	case unstable.Integer:
		if number, err := strconv.ParseUint(string(value.Data), 0, 64); err == nil { // perhaps hexadecimal
			e.values = append(e.values, strconv.FormatUint(number, 10))
			return false
		}
	}
	e.values = append(e.values, string(value.Data))
	return false
}

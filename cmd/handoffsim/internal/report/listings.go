package report

import (
	"bufio"
	"cmp"
	"fmt"
	"strconv"

	"handoffsim/cmd/handoffsim/internal/timeline"
	"handoffsim/experiments/table"
	"handoffsim/mac"
	"handoffsim/sim"
)

// listing makes the table and the CSV of the same rows.
func listing(t func() *table.Table) Output {
	return Output{
		tables: func() []*table.Table { return []*table.Table{t()} },
		csv: func(w *csvWriter) {
			t := t()
			w.row(t.Titles())
			for _, row := range t.Rows {
				w.row(row)
			}
		},
	}
}

// Timeline is the output of timeline: a drawing as a table, and else the list of events.
func Timeline(window timeline.Window, setting *sim.Setting, coloured bool) Output {
	cells := func(e mac.Event) []string {
		pair := ""
		if e.Pair != mac.NoPair {
			pair = strconv.Itoa(e.Pair)
		}
		return []string{strconv.FormatInt(e.Slot, 10), string(e.Kind), pair, strconv.Itoa(e.Channel)}
	}
	o := listing(func() *table.Table {
		t := &table.Table{Columns: columns(">slot", "event", ">pair", ">channel")}
		for _, e := range window.Events {
			t.Rows = append(t.Rows, cells(e))
		}
		return t
	})
	o.text = func() string {
		return fmt.Sprintf("Run %d of seed %d: scheme %s, occupancy %s, rendezvous %s\n\n%s",
			window.Run, setting.Seed, setting.Scheme.Name, setting.Occupancy, setting.Rendezvous, window.Text(coloured))
	}
	o.json = func(w *bufio.Writer) {
		jsonHead(w)
		fmt.Fprintf(w, ",\n"+`"params": %s,`+"\n"+`"run": %d, "from": %d, "window": %d`, jsonParams(setting), window.Run, window.From, window.To-window.From)
		jsonList(w, "events", len(window.Events), func(i int) {
			c := cells(window.Events[i])
			w.WriteString(jsonObject("slot", c[0], "event", jsonString(c[1]), "pair", cmp.Or(c[2], "null"), "channel", c[3]))
		})
		w.WriteString("}\n")
	}
	return o
}

// Schemes is the output of schemes.
func Schemes() Output {
	schemes := mac.Schemes()
	o := listing(func() *table.Table {
		t := &table.Table{Columns: columns("name", "summary")}
		for _, s := range schemes {
			t.Rows = append(t.Rows, []string{s.Name, s.Summary})
		}
		return t
	})
	o.text = func() (text string) {
		for _, s := range schemes {
			text += fmt.Sprintf("%-14s%s\n", s.Name, s.Summary)
		}
		return text
	}
	o.json = func(w *bufio.Writer) {
		jsonHead(w)
		jsonList(w, "schemes", len(schemes), func(i int) {
			s := schemes[i]
			w.WriteString(jsonObject("name", jsonString(s.Name), "summary", jsonString(s.Summary), "yardstick", strconv.FormatBool(s.Yardstick())))
		})
		w.WriteString("}\n")
	}
	return o
}

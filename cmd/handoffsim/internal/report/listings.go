package report

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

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
		pair, channel := "", ""
		if e.Channel != mac.NoChannel {
			channel = strconv.Itoa(e.Channel)
		}
		if e.Pair != mac.NoPair {
			pair = strconv.Itoa(e.Pair)
		}
		return []string{strconv.FormatInt(e.Slot, 10), string(e.Kind), pair, channel}
	}
	o := listing(func() *table.Table {
		t := &table.Table{Columns: columns(">slot", "event", ">pair", ">channel")}
		for _, e := range window.Events {
			t.Rows = append(t.Rows, cells(e))
		}
		return t
	})
	o.text = func(Screen) string {
		heading := fmt.Sprintf("Run %d of seed %d: scheme %s, occupancy %s, rendezvous %s",
			window.Run, setting.Seed, setting.Scheme.Name, setting.Occupancy, setting.Rendezvous)
		if window.PicksBlind {
			heading += ", sensing picked"
		}
		if group, _ := sim.LookupParam("group"); window.Groups != nil {
			heading += ", group " + group.Get(setting)
		}
		return heading + "\n\n" + window.Text(coloured)
	}
	o.json = func(w *bufio.Writer) {
		jsonHead(w)
		fmt.Fprintf(w, ",\n\"params\": %s,\n", jsonParams(setting))
		fmt.Fprintf(w, `"run": %d, "from": %d, "window": %d`, window.Run, window.From, window.To-window.From)
		jsonList(w, "events", len(window.Events), func(i int) {
			c := cells(window.Events[i])
			pair, channel := cmp.Or(c[2], "null"), cmp.Or(c[3], "null")
			w.WriteString(jsonObject("slot", c[0], "event", jsonString(c[1]), "pair", pair, "channel", channel))
		})
		w.WriteString("}\n")
	}
	return o
}

// Entry lays out one entry of a list on the screen: a name in a column of its own, and a text beside it.
func (s Screen) Entry(name, text string, nameColumns int) []string {
	return s.wrap(fmt.Sprintf("%-*s %s", nameColumns, name, text), strings.Repeat(" ", nameColumns+1))
}

// WhatCoordinatedMeans explains the second column of the list of schemes.
const WhatCoordinatedMeans = "Coordinated pairs agree on their picks at no cost, which pairs that pick alone cannot do. Compare like with like."

// Schemes is the output of schemes.
func Schemes(schemes []mac.Scheme) Output {
	o := listing(func() *table.Table {
		t := &table.Table{Columns: columns("name", "summary", "coordinated"), Notes: []string{WhatCoordinatedMeans}}
		for _, s := range schemes {
			t.Rows = append(t.Rows, []string{s.Name, summaryOf(s), strconv.FormatBool(s.Coordinated)})
		}
		return t
	})
	o.text = func(screen Screen) string {
		var lines []string
		for _, s := range schemes {
			picks := "picks alone"
			if s.Coordinated {
				picks = "coordinated"
			}
			lines = append(lines, screen.Entry(fmt.Sprintf("%-13s %s", s.Name, picks), summaryOf(s), 26)...)
		}
		return strings.Join(lines, "\n") + "\n"
	}
	o.json = func(w *bufio.Writer) {
		jsonHead(w)
		jsonList(w, "schemes", len(schemes), func(i int) {
			s := schemes[i]
			w.WriteString(jsonObject(
				"name", jsonString(s.Name),
				"summary", jsonString(s.Summary),
				"yardstick", strconv.FormatBool(s.Yardstick()),
				"in_paper", strconv.FormatBool(isInPaper(s)),
				"sensing", jsonStrings(sensingRules(s)),
				"options", jsonOptions(s.Options),
				"coordinated", strconv.FormatBool(s.Coordinated),
			))
		})
		w.WriteString("}\n")
	}
	return o
}

func jsonOptions(options []mac.Option) string {
	return jsonArray(options, func(o mac.Option) string {
		return jsonObject("name", jsonString(o.Name), "default", jsonString(o.Default), "help", jsonString(o.Help))
	})
}

// sensingRules returns the values of the parameter sensing under which a scheme works.
func sensingRules(s mac.Scheme) []string {
	if s.Needs != "" {
		return []string{string(s.Needs)}
	}
	return []string{string(mac.SenseAll), string(mac.SensePicked)}
}

// PaperSchemes returns the names of Song and Xie's three schemes.
func PaperSchemes() []string { return []string{mac.Random.Name, mac.Greedy.Name, mac.Sequence.Name} }

func isInPaper(s mac.Scheme) bool { return slices.Contains(PaperSchemes(), s.Name) }

func summaryOf(s mac.Scheme) string {
	summary := s.Summary
	if isInPaper(s) {
		summary = "from the paper: " + summary
	}
	if s.Needs == mac.SensePicked {
		summary = "with sensing picked: " + summary
	}
	var defaults []string
	for _, o := range s.Options {
		defaults = append(defaults, o.Name+"="+o.Default)
	}
	if len(defaults) > 0 {
		summary += " (options: " + strings.Join(defaults, ", ") + ")"
	}
	return summary
}

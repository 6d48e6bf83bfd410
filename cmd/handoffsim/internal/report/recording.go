package report

import (
	"bufio"
	"fmt"
	"math"
	"strconv"

	"handoffsim/experiments/table"
	"handoffsim/radio/trace"
)

// Recording is the output of trace inspect.
func Recording(r *trace.Recording) Output {
	threshold := math.NaN()
	if r.Threshold != nil {
		threshold = *r.Threshold
	}
	return Output{
		tables: func() []*table.Table { return []*table.Table{recordingTable(r)} },
		csv: func(w *csvWriter) {
			w.row(nil, "channel", "name", "occupancy", "pu-arrival", "pu-length")
			for channel, name := range r.Names {
				fit := r.Fit(channel)
				w.row(nil, strconv.Itoa(channel), csvText(name), csvNumber(fit.Occupancy), csvNumber(fit.Arrival), csvNumber(fit.Length))
			}
		},
		json: func(w *bufio.Writer) {
			jsonHead(w)
			fmt.Fprintf(w, `, "slots": %d, "channels": %d, "occupancy": %s, "threshold": %s,`+"\n"+`"layout": %s, "notes": %s`,
				r.Slots, len(r.Names), jsonNumber(r.Occupancy()), jsonNumber(threshold), jsonString(r.Layout), jsonStrings(r.Notes))
			jsonList(w, "per_channel", len(r.Names), func(channel int) {
				fit := r.Fit(channel)
				w.WriteString(jsonObject("name", jsonString(r.Names[channel]), "occupancy", jsonNumber(fit.Occupancy),
					"pu-arrival", jsonNumber(fit.Arrival), "pu-length", jsonNumber(fit.Length)))
			})
			w.WriteString(",\n\"warnings\": " + jsonStrings(r.Warnings) + "}\n")
		},
	}
}

func recordingTable(r *trace.Recording) *table.Table {
	t := &table.Table{
		Caption: []string{fmt.Sprintf("A %s: slots %d, channels %d, %s busy.", r.Layout, r.Slots, len(r.Names), percent(r.Occupancy()))},
		Columns: columns(">channel", "name", ">occupancy", ">pu-arrival", ">pu-length"),
	}
	if r.Threshold != nil {
		t.Caption = append(t.Caption, fmt.Sprintf("- a channel is busy above the threshold of %s dB", csvNumber(*r.Threshold)))
	}
	for _, note := range r.Notes {
		t.Caption = append(t.Caption, "- "+note)
	}
	for channel, name := range r.Names {
		fit, length := r.Fit(channel), "-"
		if !math.IsNaN(fit.Length) {
			length = fmt.Sprintf("%.2f", fit.Length)
		}
		t.Rows = append(t.Rows, []string{strconv.Itoa(channel), name, fmt.Sprintf("%.4f", fit.Occupancy), fmt.Sprintf("%.4f", fit.Arrival), length})
	}
	return t
}

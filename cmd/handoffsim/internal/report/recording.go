package report

import (
	"bufio"
	"fmt"
	"math"
	"strconv"

	"handoffsim/experiments/table"
	"handoffsim/radio/trace"
)

// Recording returns the output of trace inspect.
func Recording(r *trace.Recording) Output {
	threshold := math.NaN()
	if r.Threshold != nil {
		threshold = *r.Threshold
	}
	return Output{
		tables: func() []*table.Table { return []*table.Table{recordingTable(r)} },
		csv: func(w *csvWriter) {
			w.row(nil, "channel", "name", "occupancy", "pu-arrival", "pu-length", "pu-release")
			for channel, name := range r.Names {
				fit := r.Fit(channel)
				w.row(nil, strconv.Itoa(channel), w.text(name),
					csvNumber(fit.Occupancy), csvNumber(fit.Arrival), csvNumber(fit.Length), csvNumber(r.Release(channel)))
			}
		},
		json: func(w *bufio.Writer) {
			jsonHead(w)
			fmt.Fprintf(w, `, "slots": %d, "channels": %d, "occupancy": %s, "threshold": %s,`+"\n",
				r.Slots, len(r.Names), jsonNumber(r.Occupancy()), jsonNumber(threshold))
			fmt.Fprintf(w, `"layout": %s, "notes": %s`, jsonString(r.Layout), jsonStrings(r.Notes))
			jsonList(w, "per_channel", len(r.Names), func(channel int) {
				fit := r.Fit(channel)
				w.WriteString(jsonObject("name", jsonString(r.Names[channel]), "occupancy", jsonNumber(fit.Occupancy),
					"pu-arrival", jsonNumber(fit.Arrival), "pu-length", jsonNumber(fit.Length),
					"pu-release", jsonNumber(r.Release(channel))))
			})
			w.WriteString(",\n\"warnings\": " + jsonStrings(r.Warnings) + "}\n")
		},
	}
}

func recordingTable(r *trace.Recording) *table.Table {
	summary := fmt.Sprintf("A %s: slots %d, channels %d, %s busy.",
		r.Layout, r.Slots, len(r.Names), percent(r.Occupancy()))
	t := &table.Table{
		Caption:  []string{summary},
		Warnings: r.Warnings,
		Columns:  columns(">channel", "name", ">occupancy", ">pu-arrival", ">pu-length", ">pu-release"),
	}
	if r.Threshold != nil {
		t.Caption = append(t.Caption, "- a channel is busy above the threshold of "+csvNumber(*r.Threshold)+" dB")
	}
	for _, note := range r.Notes {
		t.Caption = append(t.Caption, "- "+note)
	}
	for channel, name := range r.Names {
		fit, length := r.Fit(channel), "-"
		if !math.IsNaN(fit.Length) {
			length = fmt.Sprintf("%.2f", fit.Length)
		}
		occupancy := fmt.Sprintf("%.4f", fit.Occupancy)
		arrival := fmt.Sprintf("%.4f", fit.Arrival)
		release := fmt.Sprintf("%.4f", r.Release(channel))
		t.Rows = append(t.Rows, []string{strconv.Itoa(channel), name, occupancy, arrival, length, release})
	}
	return t
}

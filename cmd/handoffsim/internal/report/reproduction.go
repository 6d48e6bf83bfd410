package report

import (
	"bufio"
	"fmt"
	"math"
	"strconv"

	"handoffsim/experiments"
	"handoffsim/experiments/paper"
	"handoffsim/experiments/table"
	"handoffsim/mac"
)

// Reproduction is the output of reproduce.
func Reproduction(figures []paper.Reproduction) Output {
	return Output{
		tables: func() []*table.Table {
			differences := differenceTable(figures, false)
			differences.Caption = assumptions(figures)
			return []*table.Table{differences, claimTable(figures)}
		},
		csv: func(w *csvWriter) {
			w.row([]string{"figure", "curve"}, pointHeader()...)
			for _, figure := range figures {
				for _, c := range figure.Curves {
					for i := range c.Points {
						writePointRows(w, []string{figure.Name, curveLabel(c)}, &c.Points[i])
					}
				}
			}
		},
		json: func(w *bufio.Writer) {
			jsonHead(w)
			w.WriteString(",\n\"assumptions\": " + jsonStrings(assumptions(figures)))
			jsonList(w, "figures", len(figures), func(i int) { writeFigure(w, figures[i]) })
			w.WriteString("}\n")
		},
	}
}

func assumptions(figures []paper.Reproduction) []string {
	s := &figures[0].Curves[0].Points[0].Setting
	return []string{
		fmt.Sprintf("Song and Xie, arXiv:1105.0031. M = %d, c = %d, h = %d; %s occupancy, %s rendezvous.", s.Channels, s.FrameSlots, s.Frames, s.Occupancy, s.Rendezvous),
		fmt.Sprintf("Our choices, as the paper gives neither: pu-length %v, and p = 0.01 to 0.1.", s.PULength),
		fmt.Sprintf("Each point: runs %d, slots %d, warmup %d, seed %d.", s.Runs, s.Slots, s.Warmup, s.Seed),
	}
}

func curveLabel(c paper.Curve) string {
	if c.Occupancy == mac.Shared {
		return c.Label
	}
	return fmt.Sprintf("%s, %s", c.Label, c.Occupancy)
}

func percent(share float64) string {
	if math.IsNaN(share) {
		return "-"
	}
	return fmt.Sprintf("%.2f%%", 100*share)
}

func differenceTable(figures []paper.Reproduction, withExclusive bool) *table.Table {
	t := &table.Table{Columns: columns("figure", "curve", ">largest difference", ">paper's", "inside it")}
	for _, figure := range figures {
		for _, c := range figure.Curves {
			inside := "-"
			if c.MaxDifference <= c.PaperDifference {
				inside = "yes"
			} else if c.MaxDifference > c.PaperDifference {
				inside = "no"
			}
			if withExclusive || c.Occupancy == mac.Shared {
				t.Rows = append(t.Rows, []string{figure.Name, curveLabel(c), percent(c.MaxDifference), percent(c.PaperDifference), inside})
			}
		}
	}
	return t
}

func claimTable(figures []paper.Reproduction) *table.Table {
	t := &table.Table{Columns: columns("claim", "occupancy", "verdict", ">for / against / open")}
	for _, figure := range figures {
		for _, v := range figure.Verdicts {
			verdict := "does not hold"
			if v.Holds {
				verdict = "holds"
			}
			t.Rows = append(t.Rows, []string{v.Text, string(v.Occupancy), verdict, fmt.Sprintf("%d / %d / %d", v.Support, v.Contradict, v.Undecided)})
			if v.Finding != "" {
				t.Notes = append(t.Notes, fmt.Sprintf("%s, %s: %s.", figure.Name, v.Occupancy, v.Finding))
			}
		}
	}
	return t
}

// columns makes columns of titles. A leading > marks numbers, which align right.
func columns(titles ...string) (columns []table.Column) {
	for _, title := range titles {
		if title[0] == '>' {
			columns = append(columns, table.Column{Title: title[1:], Numeric: true})
		} else {
			columns = append(columns, table.Column{Title: title})
		}
	}
	return columns
}

func writeFigure(w *bufio.Writer, figure paper.Reproduction) {
	w.WriteString(`{"name": ` + jsonString(figure.Name) + `, "metric": ` + jsonString(figure.Metric.String()))
	var points []experiments.Point
	jsonList(w, "curves", len(figure.Curves), func(i int) {
		c := figure.Curves[i]
		points = append(points, c.Points...)
		w.WriteString(jsonObject("label", jsonString(curveLabel(c)), "occupancy", jsonString(string(c.Occupancy)),
			"max_difference", jsonNumber(c.MaxDifference), "paper_difference", jsonNumber(c.PaperDifference)))
	})
	jsonList(w, "claims", len(figure.Verdicts), func(i int) {
		v := figure.Verdicts[i]
		w.WriteString(jsonObject("text", jsonString(v.Text), "occupancy", jsonString(string(v.Occupancy)), "holds", strconv.FormatBool(v.Holds),
			"support", strconv.Itoa(v.Support), "contradict", strconv.Itoa(v.Contradict), "undecided", strconv.Itoa(v.Undecided),
			"finding", jsonString(v.Finding)))
	})
	writePoints(w, points)
	w.WriteByte('}')
}

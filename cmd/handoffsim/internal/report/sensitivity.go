package report

import (
	"bufio"
	"fmt"
	"math"

	"handoffsim/experiments/paper"
	"handoffsim/experiments/table"
)

const sensitivityHint = "These verdicts depend on our choice of pu-length. To see how, add --pu-length 5,10,20,50."

func lengthOf(figures []paper.Reproduction) float64 {
	return figures[0].Curves[0].Points[0].Setting.PULength
}

// sensitivityTable has a column for each PU packet length, and a row for each curve and claim.
func (r Reproduction) sensitivityTable() *table.Table {
	t := &table.Table{
		Caption: []string{"How the curves' largest differences and the claims depend on pu-length:"},
		Titled:  true,
		Columns: columns("pu-length"),
		Notes:   []string{"A difference marked (over) is larger than the paper's."},
	}
	for _, figures := range r.ByLength {
		t.Columns = append(t.Columns, table.Column{Title: csvNumber(lengthOf(figures)), Numeric: true})
	}
	addRow := func(label string, cell func([]paper.Reproduction) string) {
		row := []string{label}
		for _, figures := range r.ByLength {
			row = append(row, cell(figures))
		}
		t.Rows = append(t.Rows, row)
	}

	for f, figure := range r.figures() {
		for c, curve := range figure.Curves {
			if !math.IsNaN(curve.PaperDifference) {
				addRow(figure.Name+": "+curve.Label, func(figures []paper.Reproduction) string {
					return differenceCell(figures[f].Curves[c])
				})
			}
		}
	}
	addRow("curves as close as the paper's", func(figures []paper.Reproduction) string {
		inside, reported := paper.Agreement(figures)
		return fmt.Sprintf("%d of %d", inside, reported)
	})
	for f, figure := range r.figures() {
		for v, verdict := range figure.Verdicts {
			addRow(fmt.Sprintf("%s (%s)", verdict.Text, verdict.Occupancy), func(figures []paper.Reproduction) string {
				return string(figures[f].Verdicts[v].Outcome)
			})
		}
		addRow(figure.ModelVerdict.Text+" (model)", func(figures []paper.Reproduction) string {
			return string(figures[f].ModelVerdict.Outcome)
		})
	}
	return t
}

func differenceCell(c paper.Curve) string {
	if c.MaxDifference > c.PaperDifference {
		return "(over) " + percent(c.MaxDifference)
	}
	return percent(c.MaxDifference)
}

func writeSensitivity(w *bufio.Writer, figures []paper.Reproduction) {
	inside, reported := paper.Agreement(figures)
	fmt.Fprintf(w, `{"pu-length": %s, "inside": %d, "curves": %d`, jsonNumber(lengthOf(figures)), inside, reported)
	writeClaims(w, figures...)
	w.WriteByte('}')
}

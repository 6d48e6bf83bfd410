package table

import (
	"slices"

	"handoffsim/experiments"
)

// OneTable lays out a comparison as the main table of a paper, with a row for each scheme and a column for each metric.
// Each case, or each point of a grid, has a block of rows, in which the best of each column are marked.
// The headings are already words, so the table needs no [Table.ForPaper].
func OneTable(results *experiments.Results, metrics ...experiments.Metric) *Table {
	metrics = withRankingMetric(results, metrics)
	t := &Table{Caption: describe(results), Warnings: WarningsOn(results, metrics...), best: map[[2]int]bool{}}
	keys := t.addKeyColumns(results)
	t.Columns = append(t.Columns, Column{"scheme", false})
	t.putInWords()
	best := make([][]experiments.Ranking, len(metrics)) // nil for a metric that has no better direction
	for i, m := range metrics {
		t.Columns = append(t.Columns, Column{Heading(m.String()) + arrows[m.Direction()], true})
		if m.Direction() != 0 {
			best[i] = results.Rankings(m)
		}
	}
	for block, points := range inGivenOrder(results) {
		t.startBlock()
		for _, p := range points {
			row := keys(p)
			if p != points[0] {
				clear(row)
			}
			row = append(row, cell{text: schemeLabel(&p.Setting)})
			for i, m := range metrics {
				t.best[[2]int{len(t.Rows), len(row)}] = best[i] != nil && slices.Contains(best[i][block].Best, p)
				row = append(row, estimateCell(p.Estimate(m)))
			}
			t.addRow(row)
		}
	}
	t.respell(alignToIntervals)

	t.Notes = Winners(results, metrics...)
	for _, line := range setBack(slices.Concat(best...)...) {
		t.Notes = withNew(t.Notes, line)
	}
	t.Notes = slices.Concat(t.Notes, []string{intervalNote(t), arrowNote, bestNote}, pointNotes(results, nil))
	return t
}

// arrows has the end of a metric's heading, by its [experiments.Metric.Direction].
var arrows = map[int]string{+1: " ↑", -1: " ↓"}

const arrowNote = "An arrow points the way in which a metric is better, and that metric's best schemes are bold."

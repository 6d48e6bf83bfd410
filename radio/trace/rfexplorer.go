package trace

import (
	"bytes"
	"slices"
)

// RF Explorer's export is a preamble, and then a matrix whose header has these
// names and a frequency in MHz for each further column.
var rfExplorerLabels = []string{"sweep", "date", "time", "milliseconds"}

func isRFExplorerHeader(cells [][]byte) bool {
	labels := len(rfExplorerLabels)
	if len(cells) <= labels {
		return false
	}
	return slices.EqualFunc(cells[:labels], rfExplorerLabels, func(cell []byte, name string) bool {
		return bytes.EqualFold(cell, []byte(name))
	})
}

// findRFExplorerHeader returns the header, which may be a comment, and the index of the row under it.
func findRFExplorerHeader(f *file) (header row, first int) {
	for i, r := range f.sample {
		if commented := f.dialect.split(r.comment, nil); isRFExplorerHeader(commented) {
			return row{r.line, commented}, i
		}
		if isRFExplorerHeader(r.cells) {
			return r, i + 1
		}
	}
	return row{}, -1
}

func sniffRFExplorer(f *file) certainty {
	header, first := findRFExplorerHeader(f)
	if first < 0 || first == len(f.sample) || kindOf(header.cells[len(rfExplorerLabels)]) != valueCell {
		return notThis
	}
	return certain
}

// A binnedMatrix is a matrix whose columns are frequency bins.
type binnedMatrix struct {
	*matrix
	plan *channelPlan
}

func (b binnedMatrix) eachSlot(take func([]float64) error) error {
	return b.matrix.eachSlot(func(powers []float64) error { return take(b.plan.join(powers)) })
}

func openRFExplorer(f *file) (table, error) {
	header, first := findRFExplorerHeader(f)
	cells, labels := trimEmpty(header.cells, 0), len(rfExplorerLabels)
	var centres []float64
	for column := labels; column < len(cells); column++ {
		megahertz, ok := parseValue(cells[column])
		if !ok || !isFrequency(megahertz) {
			return nil, header.cellError(column, cells[column], "is not a frequency in MHz")
		}
		centres = append(centres, toHertz(megahertz, 1e6))
	}
	if countDistinct(centres) < len(centres) {
		return nil, header.errorf("a frequency stands twice; if the commas are decimal commas too, " +
			"export the file with tabs between the cells")
	}
	f.recording.Layout = "sweep table from RF Explorer"
	f.startAt(first)
	plan, err := newChannelPlan(binsAround(centres), f.options, f.recording)
	m := &matrix{
		lines: f.lines, dialect: f.dialect, powers: true,
		width: len(cells), labels: labels, blank: make([]bool, labels),
	}
	return binnedMatrix{m, plan}, err
}

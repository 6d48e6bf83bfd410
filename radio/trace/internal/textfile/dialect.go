package textfile

import "bytes"

// MaxColumns bounds the memory of a line that is nearly all separators.
const MaxColumns = 1 << 21

// A Row is a line split into cells.
type Row struct {
	Line
	Cells [][]byte
}

// A Dialect is a way of separating cells.
type Dialect struct {
	Name      string
	Separator byte
	NeedSpace bool // a comma separates only before a space, and is a decimal comma elsewhere
}

// These dialects have names because some rule treats them differently.
var (
	spacedCommas = Dialect{"commas, with decimal commas", ',', true}
	Commas       = Dialect{"commas", ',', false}
	Spaces       = Dialect{"spaces", ' ', false}
	oneColumn    = Dialect{"nothing: there is one column", '\n', false}
	// dialects is in order of preference, which decides when two of them read a file equally well.
	dialects = []Dialect{
		{"semicolons", ';', false},
		{"tabs", '\t', false},
		spacedCommas,
		Commas,
		Spaces,
		{"bars", '|', false},
		oneColumn,
	}
)

// sniffDialect returns the dialect under which most lines are all numbers. If few lines are under any
// dialect, it also counts lines with some text in them, such as the name of a channel.
func sniffDialect(sample []Line) Dialect {
	strict, numeric := bestDialect(sample, LooksLikeData)
	if 2*numeric >= len(sample) {
		return strict
	}
	loose, labelled := bestDialect(sample, looksLikeLabelledData)
	if labelled > 2*numeric && 2*labelled >= len(sample) {
		return loose
	}
	return strict
}

func bestDialect(sample []Line, isData func(cells [][]byte) bool) (best Dialect, bestScore int) {
	best = Commas
	bestCells := 0
	var cells [][]byte
	for _, d := range dialects {
		score, total := 0, 0
		calledFor := !d.NeedSpace // A dialect with decimal commas is chosen only if the file has one.
		for _, l := range sample {
			cells = d.Split(l.Text, cells)
			TranslateWords(cells, false)
			if isSplit := len(cells) > 1; isSplit == (d == oneColumn) || !isData(cells) {
				continue
			}
			score++
			total += len(cells)
			if bytes.Contains(l.Text, []byte(", ")) && bytes.Count(l.Text, []byte(",")) >= len(cells) {
				calledFor = true
			}
		}
		// Split at its comma, "9:30 11 -75,5" would pass for a time and a 5.
		decimalCommas := d == Spaces && best == Commas && score == bestScore && total > bestCells && !bytes.Contains(sample[len(sample)/2].Text, []byte(", "))
		if calledFor && score > bestScore || decimalCommas {
			best = d
			bestScore = score
			bestCells = total
		}
	}
	return best, bestScore
}

// Rows splits lines into cells.
func (d Dialect) Rows(lines []Line) []Row {
	rows := make([]Row, len(lines))
	for i, l := range lines {
		rows[i] = Row{l, d.Split(l.Text, nil)}
	}
	return rows
}

// Split cuts text into cells without their quotes and padding, reusing room.
func (d Dialect) Split(text []byte, room [][]byte) [][]byte {
	cells := room[:0]
	if last := len(text) - 1; last > 0 && text[last] != d.Separator && (text[last] == ';' || text[last] == ',') {
		text = text[:last] // another separator ends the row
	}
	isPlain := len(text) < MaxColumns && bytes.IndexByte(text, '"') < 0 && bytes.IndexByte(text, '\t') < 0
	if isPlain && d.Separator != ' ' && !d.NeedSpace {
		return splitPlain(text, d.Separator, cells)
	}
	for at := 0; len(cells) < MaxColumns; at++ {
		for at < len(text) && d.pads(text[at]) {
			at++
		}
		if at == len(text) && d.Separator == ' ' {
			break
		}
		start := at
		if at < len(text) && text[at] == '"' {
			at = skipQuoted(text, at)
		}
		for at < len(text) && !d.separates(text, at) {
			at++
		}
		cells = append(cells, d.bare(text[start:at]))
		if at == len(text) {
			break
		}
	}
	return cells
}

// bare returns a cell without the padding after it, and without its quotes.
func (d Dialect) bare(cell []byte) []byte {
	for len(cell) > 0 && d.pads(cell[len(cell)-1]) {
		cell = cell[:len(cell)-1]
	}
	if len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		return bytes.TrimSpace(cell[1 : len(cell)-1])
	}
	return cell
}

// splitPlain does the work of Split much faster for the usual line, which has no quotes or tabs.
func splitPlain(text []byte, separator byte, cells [][]byte) [][]byte {
	start, end := 0, 0 // the bounds of the cell so far, without its spaces
	for at, c := range text {
		switch {
		case c == separator:
			cells = append(cells, text[start:end])
			start, end = at+1, at+1
		case c != ' ':
			end = at + 1
		case start == at:
			start, end = at+1, at+1
		}
	}
	return append(cells, text[start:end])
}

func (d Dialect) pads(c byte) bool { return c == ' ' || c == '\t' && d.Separator != '\t' }

func (d Dialect) separates(text []byte, at int) bool {
	if text[at] != d.Separator {
		return text[at] == '\t' && d.Separator == ' '
	}
	return !d.NeedSpace || at+1 == len(text) || text[at+1] == ' '
}

// skipQuoted returns the index after the quote that closes the one at open.
func skipQuoted(text []byte, open int) int {
	for at := open + 1; at < len(text); at++ {
		if text[at] != '"' {
			continue
		}
		at++
		if at == len(text) || text[at] != '"' {
			return at
		}
	}
	return open
}

// TrimEmpty drops the empty cells with which spreadsheets pad a row, keeping at least keep.
func TrimEmpty(cells [][]byte, keep int) [][]byte {
	for len(cells) > keep && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

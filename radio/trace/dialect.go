package trace

import "bytes"

// maxColumns bounds the memory of a line that is nearly all separators.
const maxColumns = 1 << 21

// A row is a line split into cells.
type row struct {
	line
	cells [][]byte
}

// A dialect is a way of separating cells.
type dialect struct {
	name      string
	separator byte
	needSpace bool // a comma separates only before a space, and is a decimal comma elsewhere
}

var (
	spacedCommas = dialect{"commas, with decimal commas", ',', true}
	commas       = dialect{"commas", ',', false}
	spaces       = dialect{"spaces", ' ', false}
	oneColumn    = dialect{"nothing: there is one column", '\n', false}
	// In order of preference, where two read a file equally well.
	dialects = []dialect{{"semicolons", ';', false}, {"tabs", '\t', false}, spacedCommas, commas, spaces, {"bars", '|', false}, oneColumn}
)

// sniffDialect returns the dialect under which most lines read as data.
func sniffDialect(sample []line) dialect {
	best, bestScore := commas, 0
	var cells [][]byte
	for _, d := range dialects {
		score := 0
		for _, l := range sample {
			cells = d.split(l.text, cells)
			if len(cells) > 1 == (d != oneColumn) && looksLikeData(cells) &&
				(!d.needSpace || bytes.Count(l.text, []byte(",")) >= len(cells)) {
				score++
			}
		}
		if score > bestScore {
			best, bestScore = d, score
		}
	}
	return best
}

// split cuts text into cells without their quotes and padding, reusing room.
func (d dialect) split(text []byte, room [][]byte) [][]byte {
	cells := room[:0]
	for at := 0; len(cells) < maxColumns; at++ {
		for at < len(text) && d.pads(text[at]) {
			at++
		}
		if at == len(text) && d.separator == ' ' {
			break
		}
		start := at
		if at < len(text) && text[at] == '"' {
			at = skipQuoted(text, at)
		}
		for at < len(text) && !d.separates(text, at) {
			at++
		}
		end := at
		for end > start && d.pads(text[end-1]) {
			end--
		}
		cell := text[start:end]
		if len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
			cell = bytes.TrimSpace(cell[1 : len(cell)-1])
		}
		if cells = append(cells, cell); at == len(text) {
			break
		}
	}
	return cells
}

func (d dialect) pads(c byte) bool { return c == ' ' || c == '\t' && d.separator != '\t' }

func (d dialect) separates(text []byte, at int) bool {
	if text[at] != d.separator {
		return text[at] == '\t' && d.separator == ' '
	}
	return !d.needSpace || at+1 == len(text) || text[at+1] == ' '
}

// skipQuoted returns the index after the quote that closes the one at open.
func skipQuoted(text []byte, open int) int {
	for at := open + 1; at < len(text); at++ {
		if text[at] != '"' {
			continue
		}
		if at++; at == len(text) || text[at] != '"' {
			return at
		}
	}
	return open
}

// trimEmpty drops the empty cells with which spreadsheets pad a row, keeping at least keep.
func trimEmpty(cells [][]byte, keep int) [][]byte {
	for len(cells) > keep && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

package table

import (
	"fmt"
	"io"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
)

// Markdown writes the table as Markdown, in which all its text stays text.
func (t *Table) Markdown(w io.Writer) error {
	t = t.ForPrint()
	var escaped Table
	for _, column := range t.Columns {
		escaped.Columns = append(escaped.Columns, Column{escapeMarkdown(column.Title), column.Numeric})
	}
	for r, row := range t.Rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = escapeMarkdown(cell)
			if t.IsBest(r, i) {
				cells[i] = "**" + cells[i] + "**"
			}
		}
		escaped.Rows = append(escaped.Rows, cells)
	}

	var text strings.Builder
	for _, line := range t.Caption {
		fmt.Fprintf(&text, "%s\n\n", escapeMarkdown(line))
	}
	if err := escaped.render(&text, tablewriter.WithRenderer(renderer.NewMarkdown())); err != nil {
		return err
	}
	for _, line := range t.Footer() {
		fmt.Fprintf(&text, "\n%s\n", escapeMarkdown(line))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "`", "\\`", "](", `\]\(`, "$", `\$`, "~", `\~`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "\n", " ", "\r", " ",
)

// escapeMarkdown leaves an underscore inside a word alone, since it means nothing there.
func escapeMarkdown(text string) string {
	text = markdownEscaper.Replace(text)
	isLetter := func(i int) bool { return i >= 0 && i < len(text) && 'a' <= text[i] && text[i] <= 'z' }
	var out strings.Builder
	for i := range len(text) {
		if text[i] == '_' && (!isLetter(i-1) || !isLetter(i+1)) {
			out.WriteByte('\\')
		}
		out.WriteByte(text[i])
	}
	return out.String()
}

package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"handoffsim/experiments/table"
)

func mapped(cells []string, change func(string) string) []string {
	changed := make([]string, len(cells))
	for i, cell := range cells {
		changed[i] = change(cell)
	}
	return changed
}

func titles(t *table.Table) (titles []string) {
	for _, column := range t.Columns {
		titles = append(titles, column.Title)
	}
	return titles
}

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "`", "\\`", "<", "&lt;", ">", "&gt;", "&", "&amp;", "](", `\]\(`, "$", `\$`, "~", `\~`, "\n", " ", "\r", " ")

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

func writeMarkdown(t *table.Table, w io.Writer) error {
	for _, line := range t.Caption {
		fmt.Fprintf(w, "%s\n\n", escapeMarkdown(line))
	}
	alignment := make(tw.Alignment, len(t.Columns))
	for i, column := range t.Columns {
		if alignment[i] = tw.AlignLeft; column.Numeric {
			alignment[i] = tw.AlignRight
		}
	}
	grid := tablewriter.NewTable(w,
		tablewriter.WithRenderer(renderer.NewMarkdown()), tablewriter.WithAlignment(alignment), tablewriter.WithEastAsian(tw.Off),
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone))
	grid.Header(mapped(titles(t), escapeMarkdown))
	for _, row := range t.Rows {
		if err := grid.Append(mapped(row, escapeMarkdown)); err != nil {
			return err
		}
	}
	err := grid.Render()
	for _, line := range t.Notes {
		fmt.Fprintf(w, "\n%s\n", escapeMarkdown(line))
	}
	return err
}

// Brackets are braced, or \\ and the rules would take them as an option.
var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`,
	"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "±", `$\pm$`, "\n", " ", "\r", " ")

func writeLaTeX(t *table.Table, w io.Writer) error {
	var out strings.Builder
	comment := func(lines ...string) {
		for _, line := range lines {
			fmt.Fprintf(&out, "%% %s\n", strings.Join(strings.Fields(line), " "))
		}
	}
	writeRow := func(cells []string) {
		cells = mapped(cells, latexEscaper.Replace)
		for i, cell := range cells {
			if number, negative := strings.CutPrefix(cell, "-"); negative && number != "" && t.Columns[i].Numeric {
				cells[i] = "$-$" + number
			}
		}
		fmt.Fprintf(&out, "%s \\\\\n", strings.Join(cells, " & "))
	}
	comment(`Needs \usepackage{booktabs}.`)
	comment(t.Caption...)
	out.WriteString(`\begin{tabular}{`)
	for _, column := range t.Columns {
		out.WriteByte(map[bool]byte{false: 'l', true: 'r'}[column.Numeric])
	}
	out.WriteString("}\n\\toprule\n")
	writeRow(titles(t))
	out.WriteString("\\midrule\n")
	for _, row := range t.Rows {
		writeRow(row)
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
	comment(t.Notes...)
	_, err := io.WriteString(w, out.String())
	return err
}

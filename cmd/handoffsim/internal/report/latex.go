package report

import (
	"fmt"
	"io"
	"strings"

	"handoffsim/experiments/table"
)

func mapped(cells []string, change func(string) string) []string {
	changed := make([]string, len(cells))
	for i, cell := range cells {
		changed[i] = change(cell)
	}
	return changed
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
	writeRow(t.Titles())
	out.WriteString("\\midrule\n")
	for _, row := range t.Rows {
		writeRow(row)
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
	comment(t.Footer()...)
	_, err := io.WriteString(w, out.String())
	return err
}

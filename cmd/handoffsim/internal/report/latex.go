package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"handoffsim/experiments/table"
)

// latexEscaper keeps text from acting as LaTeX. It puts brackets and stars in braces, since after \\ or a rule they would be an option.
var latexEscaper = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`,
	"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "±", `$\pm$`, "\n", " ", "\r", " ")

// latexSymbols spells the letters and signs that pdflatex has only in mathematics. Capitals that look Latin are set as such.
var latexSymbols = func() map[rune]string {
	const spellings = `α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa
		λ\lambda μ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
		Α\mathrm{A} Β\mathrm{B} Γ\Gamma Δ\Delta Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Θ\Theta Ι\mathrm{I} Κ\mathrm{K} Λ\Lambda Μ\mathrm{M}
		Ν\mathrm{N} Ξ\Xi Ο\mathrm{O} Π\Pi Ρ\mathrm{P} Σ\Sigma Τ\mathrm{T} Υ\Upsilon Φ\Phi Χ\mathrm{X} Ψ\Psi Ω\Omega
		−- ≤\leq ≥\geq ≠\neq ≈\approx ∞\infty √\surd ↑\uparrow ↓\downarrow ₀_0 ₁_1 ₂_2`
	symbols := map[rune]string{}
	for spelling := range strings.FieldsSeq(spellings) {
		letter, size := utf8.DecodeRuneInString(spelling)
		symbols[letter] = "$" + spelling[size:] + "$"
	}
	return symbols
}()

func escapeLaTeX(text string) string {
	var out strings.Builder
	for _, letter := range latexEscaper.Replace(norm.NFC.String(text)) {
		out.WriteString(cmp.Or(latexSymbols[letter], string(letter)))
	}
	return out.String()
}

// isKnownToLaTeX reports whether plain pdflatex can set a letter. It has most Latin ones, but those listed need another font encoding.
func isKnownToLaTeX(letter rune) bool {
	const needEncoding = "«»ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ"
	isLatin := letter < 0x80 || 0xa0 <= letter && letter < 0x180 && !strings.ContainsRune(needEncoding, letter)
	return isLatin || latexSymbols[letter] != "" || strings.ContainsRune("–—‘’“”…•†‡€™→←", letter)
}

// LaTeXWarnings names the letters of the tables that would stop pdflatex, and says if a table does not fit a width in inches.
func (o Output) LaTeXWarnings(inches float64) (warnings []string) {
	var unknown []rune
	excess := 0.0
	for _, t := range o.paperTables() {
		fitted := fitTable(t, inches)
		excess = max(excess, fitted.excess)
		for _, letter := range norm.NFC.String(strings.Join(slices.Concat(fitted.title, t.Titles(), slices.Concat(t.Rows...)), "")) {
			if !isKnownToLaTeX(letter) && !slices.Contains(unknown, letter) {
				unknown = append(unknown, letter)
			}
		}
	}
	if len(unknown) > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"pdflatex cannot set %q without a package for those letters; load one, or change the labels", string(unknown)))
	}
	if excess > 0 {
		warnings = append(warnings, fmt.Sprintf("a table is wider than plot-width, even at %d points and without any ±: "+
			"by up to %.0f points in LaTeX's default font, and by less in Times; "+
			"show fewer schemes or metrics, shorten the labels, or give a larger plot-width", tableFontSize, math.Ceil(excess)))
	}
	return warnings
}

// writeLaTeX writes one of the [Output.paperTables], fitted to a width in inches unless that is 0.
func writeLaTeX(t *table.Table, w io.Writer, inches float64) error {
	fitted := fitTable(t, inches)
	var out strings.Builder
	comment := func(lines ...string) {
		for _, line := range lines {
			fmt.Fprintf(&out, "%% %s\n", strings.Join(strings.Fields(line), " "))
		}
	}
	span := func(lines []string) {
		for _, line := range lines {
			fmt.Fprintf(&out, "\\multicolumn{%d}{@{}l@{}}{%s} \\\\\n", len(t.Columns), escapeLaTeX(line))
		}
	}
	// The headings are row -1. A row whose text is wrapped takes several lines.
	writeRow := func(row int, lines [][]string) {
		for _, line := range lines {
			cells := mapped(line, escapeLaTeX)
			for i := range cells {
				if row >= 0 && t.Columns[i].Numeric {
					cells[i] = minusSign.ReplaceAllString(cells[i], "$$-$$$1")
				}
				if t.IsBest(row, i) && cells[i] != "" {
					cells[i] = `\textbf{` + cells[i] + "}"
				}
			}
			fmt.Fprintf(&out, "%s \\\\\n", strings.Join(cells, " & "))
		}
	}
	comment(`Needs \usepackage{booktabs}.`)
	comment(fitted.caption...)
	begin, end := `\begin{tabular}{@{}`, `\end{tabular}`
	if inches > 0 && fitted.excess == 0 {
		// LaTeX spreads what the document's font leaves of the width over the gaps between the columns.
		begin = fmt.Sprintf(`\begin{tabular*}{%.0fpt}{@{\extracolsep{\fill}}`, math.Floor(fitted.width))
		end = `\end{tabular*}`
	}
	if inches > 0 {
		const format = `\begingroup\fontsize{%d}{10}\selectfont\setlength{\tabcolsep}{%dpt}\noindent`
		begin = fmt.Sprintf(format, tableFontSize, leastGap/2) + "\n" + begin
		end += `\endgroup`
	}
	out.WriteString(begin)
	for _, column := range t.Columns {
		out.WriteByte(map[bool]byte{false: 'l', true: 'r'}[column.Numeric])
	}
	out.WriteString("@{}}\n")
	span(fitted.title)
	out.WriteString("\\toprule\n")
	writeRow(-1, fitted.headings)
	out.WriteString("\\midrule\n")
	for i, lines := range fitted.rows {
		if i > 0 && t.StartsBlock(i) {
			out.WriteString("\\midrule\n")
		} else if i > 0 && len(lines)+len(fitted.rows[i-1]) > 2 {
			out.WriteString("\\addlinespace[2pt]\n")
		}
		writeRow(i, lines)
	}
	out.WriteString("\\bottomrule\n")
	span(fitted.footnote)
	out.WriteString(end + "\n")
	for _, line := range t.Footer() {
		if fitted.footnote != nil { // the cells have no ±
			line = strings.Replace(line, " ± the half-width of its 95% interval", "", 1)
		}
		comment(line)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// minusSign finds the hyphen before a negative number, but not that of an exponent.
var minusSign = regexp.MustCompile(`\B-(\d)`)

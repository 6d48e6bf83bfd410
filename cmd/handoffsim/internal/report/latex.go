package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"handoffsim/experiments/table"
)

// Brackets are braced, or \\ and the rules would take them as an option.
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
		−- ≤\leq ≥\geq ≠\neq ≈\approx ∞\infty √\surd ₀_0 ₁_1 ₂_2`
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

// LaTeXWarnings names the letters of the tables that would stop pdflatex.
func (o Output) LaTeXWarnings() []string {
	var unknown []rune
	for _, t := range o.tables() {
		for _, letter := range norm.NFC.String(strings.Join(slices.Concat(t.Titles(), slices.Concat(t.Rows...)), "")) {
			if !isKnownToLaTeX(letter) && !slices.Contains(unknown, letter) {
				unknown = append(unknown, letter)
			}
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("pdflatex cannot set %q without a package for those letters; load one, or change the labels", string(unknown))}
}

func writeLaTeX(t *table.Table, w io.Writer) error {
	t = t.ForPrint()
	var out strings.Builder
	comment := func(lines ...string) {
		for _, line := range lines {
			fmt.Fprintf(&out, "%% %s\n", strings.Join(strings.Fields(line), " "))
		}
	}
	writeRow := func(row int, cells []string) {
		cells = mapped(cells, escapeLaTeX)
		for i, cell := range cells {
			if number, negative := strings.CutPrefix(cell, "-"); negative && number != "" && t.Columns[i].Numeric {
				cells[i] = "$-$" + number
			}
			if t.IsBest(row, i) {
				cells[i] = `\textbf{` + cells[i] + "}"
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
	writeRow(-1, t.Titles())
	out.WriteString("\\midrule\n")
	for i, row := range t.Rows {
		writeRow(i, row)
	}
	out.WriteString("\\bottomrule\n\\end{tabular}\n")
	comment(t.Footer()...)
	_, err := io.WriteString(w, out.String())
	return err
}

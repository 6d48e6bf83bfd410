package report

import (
	"cmp"
	_ "embed"
	"html/template"
	"strings"

	"golang.org/x/sync/errgroup"

	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/experiments/table"
)

// A Bundle is a result in all the forms that the Python package offers.
type Bundle struct {
	JSON string `json:"json"`
	Text string `json:"text"`
	HTML string `json:"html"`
	// Rows and Runs are CSV for pandas, so text that looks like a spreadsheet's formula is not escaped.
	Rows        string   `json:"rows"`
	Runs        string   `json:"runs"`
	TextColumns []string `json:"text_columns"`
}

//go:embed notebook.html
var notebookTemplate string

// Bundle returns the output, and its picture, for the Python package.
func (o Output) Bundle(picture plots.Picture) (b Bundle, err error) {
	b.TextColumns = []string{"label", "baseline", "metric", "warning", "figure", "curve", "event"}
	for _, p := range o.setting.Params() {
		if !p.Numeric() && !p.Boolean() {
			b.TextColumns = append(b.TextColumns, p.Name)
		}
	}
	var parts errgroup.Group
	parts.Go(func() (err error) {
		b.HTML, err = notebookHTML(o.tables(), picture)
		return err
	})
	parts.Go(func() error {
		b.Rows = plainCSV(o.csv)
		if o.runs != nil {
			b.Runs = plainCSV(o.runs)
		}
		var document, text strings.Builder
		err := cmp.Or(o.Write(&document, "json", Screen{}), o.Write(&text, "table", Screen{}))
		b.JSON = document.String()
		b.Text = text.String()
		return err
	})
	err = parts.Wait()
	return b, err
}

func plainCSV(write func(*csvWriter)) string {
	var text strings.Builder
	w := newCSVWriter(&text)
	w.isPlain = true
	write(w)
	w.Flush()
	return text.String()
}

func notebookHTML(tables []*table.Table, picture plots.Picture) (string, error) {
	const mostRows = 60
	thinOut(tables)
	for i, t := range tables {
		shorten(t, mostRows, "result.table")
		if i < len(tables)-1 {
			t.Warnings = nil
		}
	}
	svg, _, err := picture.Render("svg")
	if err != nil {
		return "", err
	}
	var html strings.Builder
	err = template.Must(template.New("").Parse(notebookTemplate)).Execute(&html, struct {
		Tables []*table.Table
		Image  template.URL
	}{tables, svgURL(svg)})
	return html.String(), err
}

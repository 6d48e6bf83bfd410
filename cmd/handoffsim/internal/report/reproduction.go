package report

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/experiments/paper"
	"handoffsim/experiments/table"
	"handoffsim/mac"
	"handoffsim/sim"
)

// A Reproduction is what reproduce reports.
type Reproduction struct {
	// ByLength holds the same figures for each PU packet length. Those of the first are drawn.
	ByLength [][]paper.Reproduction
	Look     scenario.Look
	Page     string // the path of the page that has the figures
}

func (r Reproduction) figures() []paper.Reproduction { return r.ByLength[0] }

// Output returns the reproduction in the forms of --format.
func (r Reproduction) Output() Output {
	return Output{tables: r.tables, text: r.firstScreen, csv: r.writeCSV, json: r.writeJSON}
}

func (r Reproduction) tables() []*table.Table {
	differences := differenceTable(r.figures(), mac.Shared)
	differences.Caption = assumptions(r.figures())
	differences.Notes = r.differenceNotes()
	claims := r.claimTable()
	claims.Notes = r.claimNotes()
	tables := []*table.Table{differences, claims}
	if len(r.ByLength) > 1 {
		tables = append(tables, r.sensitivityTable())
	}
	return tables
}

func (r Reproduction) writeCSV(w *csvWriter) {
	w.row([]string{"figure", "curve"}, slices.Concat(paramNames(sim.Params()), estimateHeader)...)
	for _, figure := range r.figures() {
		for _, c := range figure.Curves {
			for i := range c.Points {
				point := &c.Points[i]
				leading := append([]string{figure.Name, curveLabel(c)}, w.settingCells(sim.Params(), point)...)
				for _, m := range experiments.Metrics() {
					w.row(leading, estimateCells(m.String(), point.Estimate(m), point.Model(m))...)
				}
			}
		}
	}
}

func (r Reproduction) writeJSON(w *bufio.Writer) {
	figures := r.figures()
	jsonHead(w)
	w.WriteString(",\n\"assumptions\": " + jsonStrings(assumptions(figures)))
	jsonList(w, "figures", len(figures), func(i int) { writeFigure(w, figures[i]) })
	jsonList(w, "sensitivity", len(r.ByLength), func(i int) { writeSensitivity(w, r.ByLength[i]) })
	w.WriteString("}\n")
}

func curveLabel(c paper.Curve) string {
	if c.Occupancy == mac.Shared {
		return c.Label
	}
	return fmt.Sprintf("%s, %s", c.Label, c.Occupancy)
}

func percent(share float64) string {
	if math.IsNaN(share) {
		return "-"
	}
	return fmt.Sprintf("%.2f%%", 100*share)
}

func differenceTable(figures []paper.Reproduction, occupancies ...mac.Occupancy) *table.Table {
	t := &table.Table{Columns: columns("figure", "curve", ">largest difference", ">in the paper", "as close as the paper's")}
	for _, figure := range figures {
		for _, occupancy := range occupancies {
			for _, c := range curvesUnder(figure, occupancy) {
				t.Rows = append(t.Rows, []string{
					figure.Name, curveLabel(c), percent(c.MaxDifference), percent(c.PaperDifference), closenessCell(c),
				})
			}
		}
	}
	return t
}

func closenessCell(c paper.Curve) string {
	switch {
	case c.Inside():
		return "yes"
	case c.MaxDifference > c.PaperDifference:
		return "no"
	}
	return "-" // one of the two differences does not exist
}

func (r Reproduction) differenceNotes() []string {
	notes := []string{"A difference is |simulated − model| / model. The paper does not define its own measure."}
	for _, figure := range r.figures() {
		if sentence := whereModelIsFarOff(figure); sentence != "" {
			notes = append(notes, figure.Name+": "+sentence)
		}
	}
	return notes
}

func (r Reproduction) claimTable() *table.Table {
	t := &table.Table{Columns: columns("claim", "occupancy", "verdict", ">for / against / open", "in the model")}
	for _, figure := range r.figures() {
		for _, v := range figure.Verdicts {
			inModel := "-"
			if v.Occupancy == mac.Shared {
				inModel = string(figure.ModelVerdict.Outcome)
			}
			counts := fmt.Sprintf("%d / %d / %d", v.Support, v.Contradict, v.Undecided)
			t.Rows = append(t.Rows, []string{v.Text, string(v.Occupancy), string(v.Outcome), counts, inModel})
		}
	}
	return t
}

// claimNotes say what the table of claims has no room for.
func (r Reproduction) claimNotes() (notes []string) {
	note := func(subject string, v paper.Verdict) {
		sentences := verdictDetails(v)
		if v.Outcome == paper.HoldsInPart {
			sentences = slices.Insert(sentences, 0, "The claim "+outcomeOf(v)+".")
		}
		if len(sentences) > 0 {
			notes = append(notes, subject+": "+strings.Join(sentences, " "))
		}
	}
	for _, figure := range r.figures() {
		for _, v := range figure.Verdicts {
			note(fmt.Sprintf("%s, %s", figure.Name, v.Occupancy), v)
		}
		note(figure.Name+", in the model", figure.ModelVerdict)
	}
	notes = append(notes, whatTalliesMean, whatOccupancyMeans)
	if len(r.ByLength) == 1 {
		notes = append(notes, sensitivityHint)
	}
	return notes
}

// columns makes columns of titles. A leading > marks numbers, which align right.
func columns(titles ...string) (columns []table.Column) {
	for _, title := range titles {
		if title[0] == '>' {
			columns = append(columns, table.Column{Title: title[1:], Numeric: true})
		} else {
			columns = append(columns, table.Column{Title: title})
		}
	}
	return columns
}

func writeFigure(w *bufio.Writer, figure paper.Reproduction) {
	w.WriteString(`{"name": ` + jsonString(figure.Name) + `, "metric": ` + jsonString(figure.Metric.String()))
	var points []experiments.Point
	jsonList(w, "curves", len(figure.Curves), func(i int) {
		c := figure.Curves[i]
		points = append(points, c.Points...)
		w.WriteString(jsonObject(
			"label", jsonString(curveLabel(c)),
			"occupancy", jsonString(string(c.Occupancy)),
			"max_difference", jsonNumber(c.MaxDifference),
			"paper_difference", jsonNumber(c.PaperDifference),
			"model_given_q", jsonNumbers(c.GivenQ),
		))
	})
	writeClaims(w, figure)
	Study{Results: &experiments.Results{Points: points}, all: experiments.Metrics()}.writePoints(w)
	w.WriteByte('}')
}

func writeClaims(w *bufio.Writer, figures ...paper.Reproduction) {
	var claims []string
	for _, figure := range figures {
		for _, v := range figure.Verdicts {
			inModel := "null"
			if v.Occupancy == mac.Shared {
				inModel = jsonObject(verdictMembers(figure.ModelVerdict)...)
			}
			members := []string{"text", jsonString(v.Text), "occupancy", jsonString(string(v.Occupancy))}
			claims = append(claims, jsonObject(slices.Concat(members, verdictMembers(v), []string{"model", inModel})...))
		}
	}
	jsonList(w, "claims", len(claims), func(i int) { w.WriteString(claims[i]) })
}

func verdictMembers(v paper.Verdict) []string {
	return []string{
		"verdict", jsonString(string(v.Outcome)),
		"holds", strconv.FormatBool(v.Holds),
		"support", strconv.Itoa(v.Support),
		"contradict", strconv.Itoa(v.Contradict),
		"undecided", strconv.Itoa(v.Undecided),
		"finding", jsonString(v.Finding),
		"part", jsonString(v.Part),
		"exception", jsonString(v.Exception),
	}
}

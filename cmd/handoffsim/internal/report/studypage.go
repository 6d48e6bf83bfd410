package report

import (
	"fmt"
	"hash/crc32"
	"path/filepath"
	"regexp"
	"slices"

	"handoffsim/cmd/handoffsim/internal/atomicfile"
	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/experiments"
	"handoffsim/experiments/table"
)

// ScenarioName is the file of a results directory that repeats its job.
const ScenarioName = "scenario.toml"

const maxPageRows = 1000

var usualMetrics = []experiments.Metric{
	experiments.Throughput, experiments.Goodput, experiments.PUCollision, experiments.HandoffDelay,
}

// plotted returns the chosen metrics, or the usual ones with the most telling first.
func (s Study) plotted() []experiments.Metric {
	own := s.own[:min(len(s.own), 8)]
	switch {
	case len(s.Metrics) > 0:
		others, _ := table.SplitBudget(s.Metrics)
		return others
	case len(s.Results.Groups()) > 0:
		return append(s.Results.WithGroups(experiments.Goodput), own...)
	case s.Results.Points[0].Setting.MaxWait > 0:
		return append([]experiments.Metric{experiments.Goodput, experiments.CallBlocking, experiments.ForcedTermination}, own...)
	case s.compares():
		return append([]experiments.Metric{
			experiments.Goodput, experiments.Throughput, experiments.PUCollision, experiments.HandoffDelay,
		}, own...)
	}
	return slices.Concat(usualMetrics, own)
}

// figures returns a figure of each metric, and in a comparison one of its differences too.
func (s Study) figures(metrics []experiments.Metric) (figures []*figure) {
	if len(s.Metrics) == 0 && len(s.Results.Points) == 1 && len(s.Results.Varied) == 0 {
		return []*figure{{
			Name:    "statuses",
			Caption: "How the pairs spend their slots.",
			picture: s.withLabel(plots.Statuses(s.Results, s.job.Look.LogY), 0),
		}}
	}
	for _, family := range plots.Families(metrics) {
		m := family.Metric()
		picture := s.styled(plots.Metric(s.Results, family, s.job.Look.LogY), m)
		figures = append(figures, &figure{Name: fileName(m), Caption: captionOf(m), picture: picture})
		if s.compares() {
			figures = append(figures, &figure{
				Name:         fileName(m) + "-difference",
				Caption:      fmt.Sprintf("%s of each scheme minus that of %s, run for run.", m, s.baseline()),
				picture:      s.styled(plots.Differences(s.Results, family), m),
				isDifference: true,
			})
		}
	}
	return figures
}

func (s Study) budgetFigure() *figure {
	picture := plots.Budget(s.Results).With(s.job.Look.Width, "", "")
	others, hasBudget := table.SplitBudget(s.Metrics)
	if hasBudget && len(others) == 0 {
		picture = s.withLabel(picture, 0) // beside other plots, the labels are meant for those
	}
	return &figure{Name: "budget", Caption: "Where the pairs' slots go.", picture: picture, isUnasked: !hasBudget}
}

// styled returns the picture of a metric as the user has fixed it.
func (s Study) styled(picture plots.Picture, m experiments.Metric) plots.Picture {
	labelled := s.labelled()
	if len(labelled) == 0 {
		labelled = plots.Families(s.plotted())
	}
	return s.withLabel(picture, slices.IndexFunc(labelled, func(f plots.Family) bool { return f.Has(m) }))
}

// labelled returns the metrics that the user has named and that have plots of their own. The y labels follow their order.
// One metric's groups share a plot, and so a label.
func (s Study) labelled() []plots.Family {
	metrics, _ := table.SplitBudget(s.job.Metrics)
	return plots.Families(metrics)
}

// withLabel gives a picture the job's width and x label, and its y label at an index.
func (s Study) withLabel(picture plots.Picture, index int) plots.Picture {
	look := &s.job.Look
	return picture.With(look.Width, look.XLabel, look.YLabel(index))
}

var notInFileNames = regexp.MustCompile(`[^a-z0-9_.]`)

// fileName returns a name for a metric's figure that is safe and unique, whatever a scheme has called the metric.
func fileName(m experiments.Metric) string {
	name := fmt.Sprintf("%.60s", notInFileNames.ReplaceAllString(m.String(), "_"))
	if name != m.String() {
		name += fmt.Sprintf("-%08x", crc32.ChecksumIEEE([]byte(m.String())))
	}
	return name
}

func captionOf(m experiments.Metric) string { return fmt.Sprintf("%s: %s.", m, m.Help()) }

// Picture returns what --plot draws: the figures of the chosen metrics, or of the first usual one.
func (s Study) Picture() plots.Picture {
	metrics := s.plotted()
	if len(s.Metrics) == 0 {
		metrics = plots.Families(metrics)[0]
	}
	figures := s.figuresOverTime(metrics)
	if len(figures) > 0 {
		metrics = slices.DeleteFunc(slices.Clone(metrics), experiments.Metric.IsRatio)
	}
	if len(metrics) > 0 {
		figures = append(figures, s.figures(metrics)...)
	}
	if _, hasBudget := table.SplitBudget(s.Metrics); hasBudget {
		figures = append(figures, s.budgetFigure())
	}
	var panels []plots.Picture
	for _, f := range figures {
		if !f.isDifference || s.job.Look.Width == 0 { // a paper has no room for the differences, but the results directory has them
			panels = append(panels, f.picture)
		}
	}
	return plots.Join(panels...)
}

// WriteDirectory writes the report of a command into dir.
func (s Study) WriteDirectory(dir, command, toml string) (warnings []string, err error) {
	if err := atomicfile.WriteBytes(filepath.Join(dir, ScenarioName), []byte(toml)); err != nil {
		return nil, err
	}
	figures := append(s.figuresOverTime(s.plotted()), s.figures(s.plotted())...)
	if _, hasBudget := table.SplitBudget(s.Metrics); hasBudget || s.compares() {
		figures = append(figures, s.budgetFigure())
	}
	tables := s.tables()
	// The lines of the first caption that state the setting move to the top of the page. A line that names its metric stays.
	setting, _ := tables[0].SplitCaption()
	tables[0].Caption = tables[0].Caption[len(setting):]
	for _, t := range tables {
		shorten(t, maxPageRows, "results.csv")
	}
	return writeDirectory(dir, s.Output(), page{Title: "handoffsim " + command, Sections: []section{
		{
			Lead:     table.Winners(s.Results, s.Metrics...),
			Text:     slices.Concat(setting, table.Cases(s.Results)),
			Warnings: s.Warnings(),
			Figures:  figures,
		},
		{Heading: "Numbers", Tables: tables},
		{
			Heading: "Repeat it",
			Text:    []string{"This is " + ScenarioName + ", which lies beside this page."},
			Code:    toml,
		},
	}})
}

func shorten(t *table.Table, most int, whole string) {
	if len(t.Rows) <= most {
		return
	}
	note := fmt.Sprintf("These are the first %d of %d rows; %s has them all.", most, len(t.Rows), whole)
	t.Notes = slices.Insert(t.Notes, 0, note)
	t.Rows = t.Rows[:most]
}

// figuresOverTime returns a figure of each metric that has segments, and in a comparison one of the regret.
func (s Study) figuresOverTime(metrics []experiments.Metric) (figures []*figure) {
	if !s.Results.HasSegments() {
		return nil
	}
	for _, family := range plots.Families(metrics) {
		if m := family.Metric(); m.IsRatio() {
			figures = append(figures, &figure{
				Name:    m.String() + "-over-time",
				Caption: captionOf(m),
				picture: s.styled(plots.OverTime(s.Results, family, s.job.Look.LogY), m),
			})
		}
	}
	if s.compares() {
		figures = append(figures, &figure{
			Name:    "regret",
			Caption: "The slots that " + s.baseline() + " has delivered so far, less those of each scheme.",
			picture: s.withLabel(plots.Regret(s.Results, s.job.Look.LogY), max(len(s.labelled()), 1)),
		})
	}
	return figures
}

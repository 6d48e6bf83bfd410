package report

import (
	"fmt"
	"slices"

	"handoffsim/cmd/handoffsim/internal/plots"
	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/mac"
)

// A Study is what run, sweep, compare and merge report.
type Study struct {
	Results *experiments.Results
	// Metrics are what tables and plots show, and a comparison ranks by. CSV and JSON carry all.
	Metrics []experiments.Metric
	// HasTemporaryFiles says that the study used files that Python deletes after the call, so no command can repeat it.
	HasTemporaryFiles bool
	PerRun            bool // CSV and JSON have each run's values
	OnlyTables        bool // the reader of the Warnings sees no plot, CSV or JSON

	job         *scenario.Job
	own         []experiments.Metric // all that schemes report
	all, ratios []experiments.Metric // those of CSV and JSON, for the whole run and for a segment
	hasLabels   bool
	showsAll    bool // the user has asked for all metrics
}

// NewStudy returns the report of results. Asking for all built-in metrics shows the schemes' own and the groups' too,
// and leaves out those that the setting makes constant.
func NewStudy(results *experiments.Results, job *scenario.Job) Study {
	metrics := job.Metrics
	s := Study{job: job, Results: results, Metrics: slices.Clone(metrics), own: results.OwnMetrics()}
	s.hasLabels = slices.ContainsFunc(results.Points, func(p experiments.Point) bool { return p.Setting.Scheme.Label != "" })
	isLeftOut := func(m experiments.Metric) bool { return !slices.Contains(metrics, m) }
	s.showsAll = !slices.ContainsFunc(experiments.Metrics(), isLeftOut)
	if s.showsAll {
		s.Metrics = results.WithGroups(slices.DeleteFunc(s.Metrics, s.isConstant)...)
	}
	for _, m := range s.own {
		if s.showsAll && isLeftOut(m) {
			s.Metrics = append(s.Metrics, m)
		}
	}
	s.all = append(results.WithGroups(experiments.Metrics()...), s.own...)
	for _, m := range metrics {
		if group, _ := m.Group(); group != "" && !slices.Contains(s.all, m) { // the group rest may have no pairs at any point
			s.all = append(s.all, m)
		}
	}
	s.ratios = slices.DeleteFunc(slices.Clone(s.all), func(m experiments.Metric) bool { return !m.IsRatio() })
	return s
}

// isConstant reports whether the settings fix a metric, whatever the scheme does.
func (s Study) isConstant(m experiments.Metric) bool {
	return !slices.ContainsFunc(s.Results.Points, func(p experiments.Point) bool {
		switch setting := &p.Setting; m {
		case experiments.Idle:
			return slices.ContainsFunc(setting.AllGroups(), func(g mac.Group) bool { return *g.SUArrival < 1 })
		case experiments.SUCollision, experiments.Fairness:
			return setting.Pairs > 1
		case experiments.Blocked:
			return setting.Senses == mac.SensePicked
		case experiments.Switching:
			return setting.SwitchSlots > 0
		case experiments.CallBlocking, experiments.ForcedTermination:
			return setting.MaxWait > 0
		case experiments.EarlyHandoffs, experiments.Wasted:
			return p.Estimate(m).Mean != 0
		case experiments.PUOccupancy:
			return !s.compares() || len(s.Results.Varied) > 0
		}
		return true
	})
}

// Warnings returns the warnings of the study, cut to a number that people read.
func (s Study) Warnings() []string {
	warnings := table.WarningsOn(s.Results, s.Metrics...)
	for _, warning := range table.ModelWarnings(s.Results) {
		// Plots, CSV and JSON show the model even where the tables do not.
		if !s.OnlyTables && !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	for _, m := range s.Metrics {
		if !slices.Contains(s.all, m) {
			warnings = append(warnings, "no scheme reports "+m.String())
		}
	}
	yAxes := max(len(plots.Families(s.plotted())), 1)
	if s.compares() && s.Results.HasSegments() {
		yAxes++ // of the regret
	}
	if len(s.job.Look.YLabels) > yAxes {
		warnings = append(warnings, "there are more y labels than metrics, so the last has no effect")
	}
	return warnings
}

// baseline returns what to call the first scheme of a comparison.
func (s Study) baseline() string { return s.Results.Points[0].Setting.Scheme.Title() }

// Output returns the study in the forms of --format.
func (s Study) Output() Output {
	output := Output{
		setting: s.Results.Points[0].Setting,
		tables:  s.tables,
		csv:     s.writeCSV,
		json:    s.writeJSON,
		runs:    s.writeRuns,
	}
	if s.hasOneTable() {
		output.paper = func() []*table.Table { return s.rounded(table.OneTable(s.Results, s.Metrics...)) }
	}
	return output
}

// hasOneTable reports whether LaTeX and Markdown show the study as a [table.OneTable].
func (s Study) hasOneTable() bool {
	_, hasBudget := table.SplitBudget(s.Metrics)
	hasOwnLayout := hasBudget || s.showsAll || s.Results.HasSegments()
	return s.compares() && len(s.Metrics) > 1 && len(s.job.Vary) == 0 && !hasOwnLayout
}

// rounded gives the tables the digits that the user has asked for, if any.
func (s Study) rounded(tables ...*table.Table) []*table.Table {
	for _, t := range tables {
		if digits := s.job.Look.Digits; digits > 0 {
			t.Round(digits)
		}
	}
	return tables
}

func (s Study) tables() []*table.Table {
	if s.hasOneTable() { // which has no room for the differences and verdicts, so this table has them, also for cases
		return s.rounded(table.Ranked(s.Results, s.Metrics...))
	}
	tables := table.All(s.Results, s.Metrics...)
	last := tables[len(tables)-1]
	switch command := s.tunedCommand(); {
	case command == "":
	case s.HasTemporaryFiles:
		last.Notes = append(last.Notes, fmt.Sprintf("For that, call again with those values in place of vary, and seed=%d.", s.job.Setting.Seed+1))
	default:
		last.Notes = append(last.Notes, "This runs the best values on the next seed:", command)
	}
	return s.rounded(append(tables, table.OverTime(s.Results, s.Metrics...)...)...)
}

// tunedCommand returns the command that gives each tuned scheme its best values, or "" if none was tuned.
// There is no command for a fixed recording either, since the next seed would replay the slots that chose the values.
func (s Study) tunedCommand() string {
	tunings := s.Results.Tunings(s.Metrics...)
	if len(tunings) == 0 || s.Results.Points[0].Setting.Trace.IsFixed() {
		return ""
	}
	var names, options []string
	for i := range s.Results.Points {
		if name := s.Results.Points[i].Setting.Scheme.Name; !slices.Contains(names, name) {
			names = append(names, name)
			options = append(options, s.Results.Points[i].Setting.Scheme.Tuning)
		}
	}
	for _, tuning := range tunings {
		best := &tuning.Order[0].Setting.Scheme
		options[slices.Index(names, best.Name)] = best.Tuning
	}
	return s.job.TunedCommand(options)
}

func (s Study) compares() bool { return len(s.Results.Schemes) > 0 }

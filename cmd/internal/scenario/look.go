package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"handoffsim/experiments"
	"handoffsim/experiments/table"
	"handoffsim/sim"
)

// A Look is what the user has fixed about plots and tables.
type Look struct {
	Width   float64 // in inches; 0 if the plots choose. LaTeX tables fit it too.
	Digits  int     // the significant digits of tables; 0 if the intervals decide
	LogY    bool
	XLabel  string
	YLabels []string // for the metrics in their order, and then for the regret

	// A scenario writes its labels for its own axis and metrics, which a later scenario or a flag may replace.
	// labelledAxis and labelledMetrics remember them. They are empty for a label that comes from a flag.
	labelledAxis    string
	labelledMetrics []string
}

// LookKeys are the flags and scenario keys of a [Look].
var LookKeys = []string{"plot-width", "log-y", "x-label", "y-label", "digits"}

// Set takes one or more values of one of the [LookKeys]. Only y-label uses more than the last.
func (l *Look) Set(key string, values []string) error {
	const narrowest, widest = 2, 40
	switch last := values[len(values)-1]; key {
	case "x-label":
		l.XLabel = last
		l.labelledAxis = ""
	case "y-label":
		l.YLabels = values
		l.labelledMetrics = nil
	case "digits":
		const most = 15 // a float64 has no more
		digits, err := ParseCount(key, last, 1, most)
		l.Digits = int(digits)
		return err
	case "log-y":
		isOn, err := strconv.ParseBool(last)
		if err != nil {
			return fmt.Errorf("%s: %.60q is not allowed; use true or false", key, last)
		}
		l.LogY = isOn
	default:
		inches, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(last, "in")), 64)
		if err != nil || !(narrowest <= inches && inches <= widest) {
			return fmt.Errorf("%s: %.60q is not allowed; use inches from %d to %d, such as 3.5", key, last, narrowest, widest)
		}
		l.Width = inches
	}
	return nil
}

// YLabel returns the label of the metric at an index, or "" if it keeps its own.
func (l *Look) YLabel(index int) string {
	if index < 0 || index >= len(l.YLabels) {
		return ""
	}
	return l.YLabels[index]
}

// TOML returns the lines of a scenario for what is fixed.
func (l *Look) TOML() (lines string) {
	if l.Width > 0 {
		lines += fmt.Sprintf("plot-width = %v\n", l.Width)
	}
	if l.Digits > 0 {
		lines += fmt.Sprintf("digits = %d\n", l.Digits)
	}
	if l.LogY {
		lines += "log-y = true\n"
	}
	if l.XLabel != "" {
		lines += fmt.Sprintf("x-label = %s\n", quote(l.XLabel))
	}
	if len(l.YLabels) > 0 {
		lines += fmt.Sprintf("y-label = %s\n", list(l.YLabels, quote))
	}
	return lines
}

// WithoutStudyLabels drops the labels that a scenario wrote for an axis or for metrics, since a picture
// such as a timeline shows neither.
func (l Look) WithoutStudyLabels() Look {
	if l.labelledAxis != "" {
		l.XLabel = ""
	}
	if len(l.labelledMetrics) > 0 && l.labelledMetrics[0] != usualMetric {
		l.YLabels = nil
	}
	return l
}

// usualMetric stands for the metric that a command plots when none is given.
const usualMetric = "usual"

// xAxis names what the job's metrics are plotted against. It is "" for one scheme in one setting.
func (j *Job) xAxis() string {
	switch {
	case j.Setting.OverTime > 1:
		return "time"
	case len(j.Cases) > 0 && (len(j.Vary) == 0 || len(j.Vary) == 1 && j.Varies("scheme")):
		return sim.CaseParam
	case len(j.Vary) > 0:
		return j.Vary[0].Param
	case len(j.Schemes) > 0:
		return "scheme"
	}
	return ""
}

// yAxes names the plots that the job's y labels are for, in their order.
func (j *Job) yAxes() []string {
	plotted, hasBudget := table.SplitBudget(j.Metrics)
	switch {
	case len(plotted) > 0:
		return append(names(plotted), "regret")
	case hasBudget:
		return []string{"budget", "regret"}
	}
	return []string{usualMetric, "regret"}
}

// tieLabels notes what the labels of a scenario that has just been read are meant for.
// An x label that comes before any axis is meant for the first axis that follows.
func (j *Job) tieLabels(has func(key string) bool) {
	if j.Look.XLabel != "" && j.Look.labelledAxis == "" {
		j.Look.labelledAxis = j.xAxis()
	}
	if has("y-label") {
		j.Look.labelledMetrics = j.yAxes()
	}
}

// FitLabels drops a scenario's labels of an axis or a metric that the job no longer plots,
// and moves the other y labels to the present places of their metrics.
func (j *Job) FitLabels() {
	l := &j.Look
	if l.labelledAxis != "" && l.labelledAxis != j.xAxis() {
		l.XLabel = ""
	}
	axes := j.yAxes()
	if l.labelledMetrics == nil || slices.Equal(l.labelledMetrics, axes) {
		return
	}
	usual := experiments.Throughput
	if len(j.Schemes) > 0 || j.Setting.MaxWait > 0 {
		usual = experiments.Goodput
	}
	labels := make([]string, len(axes))
	used := 0
	for i, name := range axes {
		labels[i] = l.YLabel(slices.IndexFunc(l.labelledMetrics, func(old string) bool {
			return old == name || old == usualMetric && name == usual.String()
		}))
		if labels[i] != "" {
			used = i + 1
		}
	}
	l.YLabels = labels[:used]
	l.labelledMetrics = axes
}

package scenario

import (
	"fmt"
	"strconv"
	"strings"
)

// A Look is what the user has fixed about plots.
type Look struct {
	Width   float64 // in inches; 0 if the plots choose
	XLabel  string
	YLabels []string // for the metrics, in their order
}

// LookKeys are the flags and scenario keys of a [Look].
var LookKeys = []string{"plot-width", "x-label", "y-label"}

// Set takes one or more values of one of the [LookKeys]. Only y-label uses more than the last.
func (l *Look) Set(key string, values []string) error {
	const narrowest, widest = 2, 40
	switch last := values[len(values)-1]; key {
	case "x-label":
		l.XLabel = last
	case "y-label":
		l.YLabels = values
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
	if l.XLabel != "" {
		lines += fmt.Sprintf("x-label = %s\n", quote(l.XLabel))
	}
	if len(l.YLabels) > 0 {
		lines += fmt.Sprintf("y-label = %s\n", list(l.YLabels, quote))
	}
	return lines
}

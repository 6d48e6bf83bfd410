package table

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"handoffsim/experiments"
	"handoffsim/sim"
)

// Heading spells the name of a parameter or a metric as an axis or a column has it,
// with its unit: "packet_delay" becomes "Packet delay (slots)".
func Heading(name string) string {
	if p, _ := sim.LookupParam(name); p.Heading != "" {
		return p.Heading
	}
	if _, isOwn := ownName(name); !isOwn {
		if m, isMetric := experiments.LookupMetric(name); isMetric {
			return fmt.Sprintf("%s (%s)", Words(name), m.Unit())
		}
	}
	return Words(name)
}

// Words spells the name of a parameter or a metric more briefly than [Heading]: "pu-arrival" becomes "PU arrival".
func Words(name string) string {
	if own, isOwn := ownName(name); isOwn {
		return strings.ReplaceAll(own, "_", " ")
	}
	if group, rest, isOfGroup := strings.Cut(name, "."); isOfGroup && sim.IsGroupName(group) {
		return Words(rest) + " of " + group
	}
	words := strings.NewReplacer("-", " ", "_", " ").Replace(name)
	words = abbreviations.ReplaceAllStringFunc(words, strings.ToUpper)
	words = percentiles.ReplaceAllString(words, ", ${1}th percentile")
	return capitalised(words)
}

// ownName returns the name that a scheme has given to one of its options, or to a metric that it reports.
func ownName(name string) (own string, isOwn bool) {
	if option, isOption := strings.CutPrefix(name, sim.OptionPrefix); isOption {
		return option, true
	}
	return strings.CutPrefix(name, "own.")
}

// capitalised leaves a first word of one letter alone, since that is a symbol such as p.
func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if second, _ := utf8.DecodeRuneInString(text[size:]); !unicode.IsLetter(second) {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

var (
	abbreviations = regexp.MustCompile(`\b(pu|su|rts)\b`)
	percentiles   = regexp.MustCompile(` p(\d\d)$`)
)

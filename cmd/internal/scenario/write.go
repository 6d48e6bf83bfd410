package scenario

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"handoffsim/sim"
)

// Mark starts every scenario that handoffsim writes, and tells it from a user's own.
const Mark = "# Written by handoffsim."

// TOML returns a scenario that repeats the job under a command. Unless the job has cases, it spells out the defaults.
// It leaves out a value that follows from other parameters, so that it still follows when they are overridden.
func (j *Job) TOML(command string, stream int) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s To repeat the job: handoffsim %s scenario.toml", Mark, command)
	if len(j.Programs()) > 0 {
		out.WriteString(" --allow-programs")
	}
	fmt.Fprintf(&out, "\nscenario-format = %d\nrandom-stream = %d\n\n", format, stream)
	j.writeParams(&out)
	if len(j.Schemes) > 0 {
		fmt.Fprintf(&out, "schemes = %s\n", list(j.Schemes, j.spellFile))
	}
	if len(j.Labels) > 0 {
		fmt.Fprintf(&out, "labels = %s\n", list(j.Labels, quote))
	}
	if len(j.Metrics) > 0 {
		fmt.Fprintf(&out, "metric = %s\n", list(names(j.Metrics), quote))
	}
	if j.Precision > 0 {
		fmt.Fprintf(&out, "precision = %v\n", j.Precision)
	}
	if j.MaxRuns > 0 {
		fmt.Fprintf(&out, "max-runs = %d\n", j.MaxRuns)
	}
	out.WriteString(j.Look.TOML())
	j.writeTables(&out)
	return out.String()
}

func (j *Job) writeParams(out *strings.Builder) {
	if len(j.Cases) > 0 { // a default that was spelt out would count as given, and a case may have another
		j.writeValues(out, j.fixedValues())
		if j.spellsOut(schemeParam) {
			j.writeValues(out, values{"scheme": j.Scheme})
		}
		return
	}
	setting := j.Setting
	setting.Warmup = j.warmup()
	setting.Scheme.Name = j.Scheme
	if i := j.axisOf("trace"); i >= 0 {
		setting.Trace.File = j.Vary[i].Values[0] // so that the recording's parameters apply
	}
	for _, p := range sim.Params() {
		value := p.Get(&setting)
		if value == "" || !j.spellsOut(p) || p.IsOff(&setting) && !p.AlwaysSaved {
			continue
		}
		if p.Name == "trace" {
			value = setting.Trace.File
		}
		fmt.Fprintf(out, "%s = %s\n", p.Name, j.literal(p, value))
	}
}

func (j *Job) spellsOut(p sim.Param) bool {
	name := p.Name
	_, channelsMatter := j.countsChannels()
	switch {
	case j.Varies(name), p.Repeated:
		return false
	case name == "pairs" && j.sumsGroups():
		return false
	case name == "scheme":
		return len(j.Schemes) == 0
	case name == "pu-length" && j.Mentions("pu-release"):
		return false
	case j.Mentions("links") && (name == "pairs" || name == "channels" && len(j.Setting.Bands) == 0):
		return false
	case name == "channels":
		return channelsMatter && !j.Mentions("trace")
	case name == "sensing-delay", name == "slots" && j.Mentions("trace"), name == "runs" && j.Mentions("trace-split"):
		return j.given[name]
	case p.Group == sim.PUModel:
		return !j.Mentions("trace")
	}
	return true
}

func (j *Job) writeTables(out *strings.Builder) {
	if len(j.Vary) > 0 {
		out.WriteString("\n[vary]\n")
	}
	for _, axis := range j.Vary {
		p, _ := sim.LookupParam(axis.Param)
		spell := func(value string) string { return j.literal(p, value) }
		key := p.Name
		if strings.Contains(key, ".") {
			key = quote(key)
		}
		fmt.Fprintf(out, "%s = %s\n", key, list(axis.Values, spell))
	}
	if len(j.Cases) > 0 {
		j.writeCases(out)
		return // the values above hold the bands and the groups
	}
	for _, p := range sim.Params() {
		if value := p.Get(&j.Setting); p.Repeated && value != "" {
			j.writeParts(out, p.Name, value)
		}
	}
}

// writeParts writes a table for each part of the value of a repeated parameter.
func (j *Job) writeParts(out *strings.Builder, param, value string) {
	for part := range strings.SplitSeq(value, ";") {
		fmt.Fprintf(out, "\n[[%s]]\n", param)
		for pair := range strings.SplitSeq(part, ",") {
			name, value, _ := strings.Cut(pair, "=")
			p, _ := sim.LookupParam(name)
			fmt.Fprintf(out, "%s = %s\n", name, j.literal(p, value))
		}
	}
}

// literal spells a valid value of the parameter in TOML.
func (j *Job) literal(p sim.Param, value string) string {
	if p.Name == "trace" || p.Name == "scheme" {
		return j.spellFile(value)
	}
	if truth, err := strconv.ParseBool(value); err == nil && p.Boolean() {
		return strconv.FormatBool(truth)
	}
	if !p.Numeric() {
		return quote(value)
	}
	s := settingWith(p)
	if p.Set(&s, value) == nil {
		value = p.Get(&s)
	}
	if _, err := strconv.ParseInt(value, 10, 64); err != nil && !strings.ContainsAny(value, ".e") {
		return quote(value) // a seed beyond TOML's integers
	}
	return value
}

// quote uses JSON's escapes, all of which TOML shares.
func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return strings.ReplaceAll(string(quoted), "\x7f", `\u007f`)
}

func list(items []string, spell func(string) string) string {
	spelled := make([]string, len(items))
	for i, item := range items {
		spelled[i] = spell(item)
	}
	return "[" + strings.Join(spelled, ", ") + "]"
}

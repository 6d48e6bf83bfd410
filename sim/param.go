package sim

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Param is one parameter of a [Setting], under the name that it has as a flag,
// a scenario key and an output column.
type Param struct {
	Name    string
	Symbol  string // in the paper; empty if it has none
	Help    string
	Heading string // of an axis or a column, with the unit; empty if the name says enough
	Default string // empty if it is off, or follows from other parameters

	Group Group
	// Optional says that the parameter is off at its Default. Captions and scenario files then leave it out.
	Optional bool
	// AlwaysSaved says that scenario files spell it out even when it is off.
	AlwaysSaved bool
	// Repeated says that the value is a list of parts, with semicolons between them. Each part can be
	// a flag of its own, or a table of a scenario file.
	Repeated bool

	field   field
	applies func(*Setting) bool // whether the parameter plays a part in a setting; nil for always
	isOn    func(*Setting) bool // whether some band turns the parameter on for itself; nil if bands cannot
	// supportedBy says whether the analytic model and the engine's shortcut are right for every value of the
	// parameter. One that is not listed is switched off while the parameter is on, so a new rule is safe by default.
	supportedBy partSet
	// identity returns the part of the value that decides the counts of a run. If nil, that is all of it.
	identity func(*Setting) string
	// draws are the values that property tests give it, each as likely. "" leaves it at its default.
	draws []string
}

func decidesNothing(*Setting) string { return "" }

// A Group says what a parameter is about, which decides where help and captions show it.
type Group string

// The groups.
const (
	Traffic     Group = "traffic"     // the pairs and their packets
	Assumptions Group = "assumptions" // the rules by which they meet and sense
	Sampling    Group = "sampling"    // how much is simulated
	PUModel     Group = "PU model"    // what a recording replaces
	Impairments Group = "impairments" // of any spectrum
	Replay      Group = "replay"      // which recording is replayed, and from where
	Reading     Group = "reading"     // how its file is read
)

// A partSet has a bit for each part of the simulator that covers only some of the rules.
type partSet uint8

const (
	analyticModel partSet = 1 << iota // the analytic model, which experiments puts beside the estimates
	shortcut                          // the engine's faster way through the paper's rules
)

// A field reads and writes one parameter of a setting as text.
type field struct {
	allowed string
	numeric bool
	boolean bool
	parse   func(s *Setting, text string) error
	text    func(*Setting) string // empty if unset
	short   func(*Setting) string // a briefer spelling for people; nil if there is none
	valid   func(*Setting) bool
}

// Params returns every parameter, in the order of the output columns.
func Params() []Param { return slices.Clone(params) }

// LookupParam finds a parameter by its name. scheme.NAME is the option NAME of the scheme,
// and NAME.KEY is a key of the group NAME.
func LookupParam(name string) (Param, bool) {
	if name == CaseParam {
		return caseParam, true
	}
	if option, ok := strings.CutPrefix(name, OptionPrefix); ok && option != "" {
		return optionParam(option), true
	}
	if i := slices.IndexFunc(params, func(p Param) bool { return p.Name == name }); i >= 0 {
		return params[i], true
	}
	return groupKeyParam(name)
}

// Allowed says in words which values the parameter takes.
func (p Param) Allowed() string { return p.field.allowed }

// Numeric reports whether the parameter's values are numbers.
func (p Param) Numeric() bool { return p.field.numeric }

// Boolean reports whether the parameter's values are true and false.
func (p Param) Boolean() bool { return p.field.boolean }

// PerChannel reports whether a band can give the parameter a value for each channel.
func (p Param) PerChannel() bool {
	return slices.ContainsFunc(bandParams[1:], func(other Param) bool { return other.Name == p.Name })
}

// SetByEveryBand reports whether the setting has bands, and each has its own value of a [Param.PerChannel] parameter.
// The setting's value then plays no part. A band's pu-length and pu-release take each other's place.
func (p Param) SetByEveryBand(s *Setting) bool {
	inherits := func(b band) bool {
		if p.Name == lengthParam.Name || p.Name == releaseParam.Name {
			return b.Length == 0 && b.release == 0
		}
		return textOf(b)[slices.Index(paramNames(bandParams), p.Name)] == nil
	}
	return len(s.Bands) > 0 && p.PerChannel() && !slices.ContainsFunc(s.givenBands(), inherits)
}

// Set gives the parameter the value that text spells. After an error the setting is unchanged.
func (p Param) Set(s *Setting, text string) error {
	changed := *s
	err := p.field.parse(&changed, strings.TrimSpace(text))
	switch {
	case err == nil && p.field.valid(&changed):
		*s = changed
		return nil
	case err == nil, errors.Is(err, errNotAllowed):
		return p.refuse(text)
	default:
		return fmt.Errorf("%s: %w", p.Name, err)
	}
}

// Get returns the parameter's value in its one standard spelling, or "" if it is
// unset or plays no part in the setting.
func (p Param) Get(s *Setting) string {
	if p.applies != nil && !p.applies(s) {
		return ""
	}
	return p.field.text(s)
}

// Short returns the value as [Param.Get] does, but more briefly for people to read: bands of one channel each are joined into lists,
// and groups leave out the keys that are varied.
func (p Param) Short(s *Setting) string {
	if p.field.short == nil {
		return p.Get(s)
	}
	return p.field.short(s)
}

// Identity returns the parameter's value as far as it decides the counts of a run.
func (p Param) Identity(s *Setting) string {
	if p.identity != nil {
		return p.identity(s)
	}
	return p.Get(s)
}

// IsOff reports whether the parameter plays no part in the setting, or is optional and at its default.
func (p Param) IsOff(s *Setting) bool {
	value := p.Get(s)
	return value == "" || p.Optional && value == p.Default
}

// unsupportedBy names the parameters that are on, and that a part does not cover.
func (s *Setting) unsupportedBy(part partSet) (names []string) {
	for i := range params {
		p := &params[i]
		if p.supportedBy&part == 0 && (!p.IsOff(s) || p.isOn != nil && p.isOn(s)) {
			names = append(names, p.Name)
		}
	}
	return names
}

// BeyondTheModel names the parameters that are on, and of which the analytic model knows nothing.
func (s *Setting) BeyondTheModel() []string {
	return append(s.unsupportedBy(analyticModel), s.unlikePairs()...)
}

func (p Param) refuse(text string) error {
	return fmt.Errorf("%s: %.60q is not allowed; use %s", p.Name, text, p.field.allowed)
}

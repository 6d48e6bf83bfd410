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
	Default string // empty if it is off, or follows from other parameters

	field   field
	applies func(*Setting) bool // nil for always
}

// A field reads and writes one parameter of a setting as text.
type field struct {
	allowed string
	numeric bool
	parse   func(s *Setting, text string) error
	text    func(*Setting) string // empty if unset
	valid   func(*Setting) bool
}

// Params returns every parameter, in the order of the output columns.
func Params() []Param { return slices.Clone(params) }

// LookupParam finds a parameter by its name.
func LookupParam(name string) (Param, bool) {
	if i := slices.IndexFunc(params, func(p Param) bool { return p.Name == name }); i >= 0 {
		return params[i], true
	}
	return Param{}, false
}

// Allowed says in words which values the parameter takes.
func (p Param) Allowed() string { return p.field.allowed }

// Numeric reports whether the parameter's values are numbers.
func (p Param) Numeric() bool { return p.field.numeric }

// Set gives the parameter the value that text spells. After an error the setting is unchanged.
func (p Param) Set(s *Setting, text string) error {
	changed := *s
	switch err := p.field.parse(&changed, strings.TrimSpace(text)); {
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

func (p Param) refuse(text string) error {
	return fmt.Errorf("%s: %.60q is not allowed; use %s", p.Name, text, p.field.allowed)
}

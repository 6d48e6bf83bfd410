package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"handoffsim/mac"
	"handoffsim/radio/trace"
	"handoffsim/sim"
)

const maxPoints = 1_000_000

// grid returns the resolved setting of every point.
func (s *Study) grid(ctx context.Context) ([]sim.Setting, error) {
	params, size, err := s.checkAxes()
	if err != nil {
		return nil, err
	}
	recordings := recordings{known: map[recordingKey]*trace.Recording{}, splits: map[splitKey]string{}}
	settings := make([]sim.Setting, 0, size*s.groupSize())
	for point := range size {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c := s.caseAt(point)
		setting, values := c.Setting, s.valuesAt(point)
		for i, p := range params {
			if err := s.set(p, &setting, values[i]); err != nil {
				return nil, s.pointError(values, err)
			}
		}
		if err := recordings.load(ctx, &c, &setting.Trace); err != nil {
			return nil, s.pointError(values, err)
		}
		schemes := s.Schemes
		if len(schemes) == 0 {
			schemes = []mac.Scheme{setting.Scheme}
		}
		for _, scheme := range schemes {
			setting.Scheme, err = tuned(scheme, setting.SchemeOptions)
			if err != nil {
				return nil, s.pointError(values, err)
			}
			resolved, err := setting.Resolve()
			if err != nil {
				return nil, s.pointError(values, err)
			}
			resolved.Trace.Warning = recordings.warningOnSplit(&resolved.Trace)
			settings = append(settings, resolved)
		}
	}
	return settings, cmp.Or(checkOptionsAreUsed(settings), s.checkEachCase(params, settings))
}

// set gives a parameter a value as p.Set does, but also accepts the names of the study's own schemes.
func (s *Study) set(p sim.Param, setting *sim.Setting, value string) error {
	own := slices.IndexFunc(s.OwnSchemes, func(scheme mac.Scheme) bool { return scheme.Name == value })
	if p.Name != "scheme" || own < 0 {
		return p.Set(setting, value)
	}
	setting.Scheme = s.OwnSchemes[own]
	return nil
}

func (s *Study) checkAxes() (params []sim.Param, size int, err error) {
	size = 1
	for i, axis := range s.Vary {
		p, ok := sim.LookupParam(axis.Param)
		switch {
		case !ok:
			return nil, 0, fmt.Errorf("vary: there is no parameter %q", axis.Param)
		case len(axis.Values) == 0:
			return nil, 0, fmt.Errorf("vary: %s has no values", p.Name)
		case slices.ContainsFunc(s.Vary[:i], func(other Axis) bool { return other.Param == p.Name }):
			return nil, 0, fmt.Errorf("vary: %s is varied twice", p.Name)
		case p.Name == "scheme" && len(s.Schemes) > 0:
			return nil, 0, errors.New("vary: a comparison takes its schemes from schemes, not from vary")
		}
		size *= len(axis.Values)
		if size*s.groupSize() > maxPoints {
			return nil, 0, fmt.Errorf("vary: with the %d values of %s, the grid is over the limit of %d points",
				len(axis.Values), p.Name, maxPoints)
		}
		params = append(params, p)
	}
	return params, size, nil
}

func (s *Study) valuesAt(point int) []string {
	values := make([]string, len(s.Vary))
	for i, axis := range slices.Backward(s.Vary) {
		values[i] = axis.Values[point%len(axis.Values)]
		point /= len(axis.Values)
	}
	return values
}

func (s *Study) pointError(values []string, err error) error {
	if len(values) == 0 {
		return err
	}
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = s.Vary[i].Param + "=" + value
	}
	return fmt.Errorf("at the point %s: %w", strings.Join(names, ", "), err)
}

// checkDistinct refuses an axis along which points could not be told apart: a
// value is repeated, or something else decides the parameter.
func (s *Study) checkDistinct(params []sim.Param, settings []sim.Setting) error {
	stride := s.groupSize()
	for i, axis := range slices.Backward(s.Vary) {
		seen := map[string]bool{}
		for j, given := range axis.Values {
			setting := settings[j*stride]
			value := params[i].Get(&setting)
			if err := s.set(params[i], &setting, given); err != nil {
				return err
			}
			if value == "" || slices.Contains([]string{"channels", "pairs"}, axis.Param) && value != params[i].Get(&setting) {
				return fmt.Errorf("vary: %s has no effect here; see whether a band, links or a trace decides it", axis.Param)
			}
			if seen[value] {
				return fmt.Errorf("vary: %s takes the value %s twice", axis.Param, value)
			}
			seen[value] = true
		}
		stride *= len(axis.Values)
	}
	return nil
}

// recordings reads each file once for each way of reading it.
type recordings struct {
	known  map[recordingKey]*trace.Recording
	splits map[splitKey]string // the warning on each way of splitting a recording
}

type splitKey struct {
	recording       *trace.Recording
	fitSlots, parts int
}

type recordingKey struct {
	file         string
	options      trace.Options // without Threshold, a pointer, whose value is in the next two fields
	threshold    float64
	hasThreshold bool
	madeFor      string // the name of the case, if a program makes the recording: it may depend on the case's slots
}

func (r recordings) load(ctx context.Context, c *Case, t *sim.Trace) (err error) {
	if t.File == "" || t.Recording != nil {
		return nil
	}
	key := recordingKey{file: t.File, options: t.Options}
	if threshold := t.Options.Threshold; threshold != nil {
		key.options.Threshold = nil
		key.threshold = *threshold
		key.hasThreshold = true
	}
	ofCase := key
	ofCase.madeFor = c.Name
	t.Recording = cmp.Or(r.known[key], r.known[ofCase])
	if t.Recording != nil {
		return nil
	}
	t.Recording, err = c.ReadTrace(ctx, t.File, t.Options)
	if t.Recording != nil && t.Recording.ForRun != nil {
		key = ofCase
	}
	r.known[key] = t.Recording
	return err
}

// warningOnSplit returns the warning of relatedParts. It works that out once for all points that split a recording alike.
func (r recordings) warningOnSplit(t *sim.Trace) string {
	key := splitKey{t.Recording, t.Options.FitSlots, t.Parts()}
	if _, known := r.splits[key]; !known && key.parts > 1 {
		r.splits[key] = relatedParts(t)
	}
	return r.splits[key]
}

package experiments

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"handoffsim/radio/trace"
	"handoffsim/sim"
)

// A Case is a setting with a name. The cases of a study can differ in many parameters at once, so they need not form a grid.
type Case struct {
	Name    string
	Setting sim.Setting
	// ReadTrace, if set, takes the place of the study's for this case.
	ReadTrace func(ctx context.Context, file string, options trace.Options) (*trace.Recording, error)
}

// addCaseAxis makes the study's cases, if it has any, its last axis.
func (s *Study) addCaseAxis() error {
	if len(s.Cases) == 0 {
		return nil
	}
	axis := Axis{Param: sim.CaseParam}
	for _, c := range s.Cases {
		if slices.Contains(axis.Values, c.Name) {
			return fmt.Errorf("two cases are called %q; give each a name of its own", c.Name)
		}
		axis.Values = append(axis.Values, c.Name)
	}
	isEarlier := func(other Axis) bool { return other.Param == axis.Param } // the study of a plan can be planned again
	s.Vary = append(slices.DeleteFunc(slices.Clone(s.Vary), isEarlier), axis)
	return nil
}

// caseAt returns the case of a point of the grid. A study without cases has one without a name.
func (s *Study) caseAt(point int) Case {
	c := Case{Setting: s.Setting}
	if len(s.Cases) > 0 {
		c = s.Cases[point%len(s.Cases)]
	}
	if c.ReadTrace == nil {
		c.ReadTrace = s.ReadTrace
	}
	if c.ReadTrace == nil {
		c.ReadTrace = trace.ReadFile
	}
	return c
}

// checkEachCase refuses an axis or a comparison whose points could not be told apart in some case.
func (s *Study) checkEachCase(params []sim.Param, settings []sim.Setting) error {
	if len(s.Cases) == 0 {
		return s.checkGrid(params, settings)
	}
	alone := *s
	alone.Vary = s.Vary[:len(s.Vary)-1]
	for i, c := range s.Cases {
		if err := alone.checkGrid(params, s.settingsOfCase(i, settings)); err != nil {
			return fmt.Errorf("case %s: %w", c.Name, err)
		}
	}
	return nil
}

func (s *Study) checkGrid(params []sim.Param, settings []sim.Setting) error {
	return cmp.Or(s.checkGroupsLeaveRoom(settings), s.checkDistinct(params, settings))
}

// settingsOfCase returns the settings that the case at an index would have in a study of its own.
func (s *Study) settingsOfCase(index int, all []sim.Setting) (settings []sim.Setting) {
	size := s.groupSize()
	for first := index * size; first < len(all); first += len(s.Cases) * size {
		settings = append(settings, all[first:first+size]...)
	}
	return settings
}

// precisionsOfCases resolves the precision for each case alone, since the default of MaxRuns depends on the runs.
func (s *Study) precisionsOfCases(settings []sim.Setting) (precisions []Precision, err error) {
	for i, c := range s.Cases {
		precision, err := s.Precision.resolve(s.settingsOfCase(i, settings))
		if err != nil {
			return nil, fmt.Errorf("case %s: %w", c.Name, err)
		}
		precisions = append(precisions, precision)
	}
	return precisions, nil
}

// mostRuns returns where the setting at an index gives up on the precision.
func (p *Plan) mostRuns(setting int) int {
	precision := p.Precision
	if cases := len(p.ofCases); cases > 0 {
		precision.MaxRuns = min(precision.MaxRuns, p.ofCases[setting/p.groupSize()%cases].MaxRuns)
	}
	return precision.mostRuns(&p.Settings[setting])
}

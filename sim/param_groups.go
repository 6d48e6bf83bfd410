package sim

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"handoffsim/mac"
)

// This file checks a setting's groups of pairs. param_grouptext.go reads and writes them.

const maxGroups = 64

var groupName = regexp.MustCompile(`^[a-z][a-z0-9]*$`)

// IsGroupName reports whether a group can have the name. That includes rest, though no setting may list a group of that name.
// The names own and scheme are excluded, since own.NAME and scheme.NAME have other meanings.
func IsGroupName(name string) bool {
	return groupName.MatchString(name) && name != "own" && name != "scheme"
}

func checkGroupNames(groups []mac.Group) error {
	if len(groups) > maxGroups {
		return fmt.Errorf("%d groups are over the limit of %d", len(groups), maxGroups)
	}
	for i, g := range groups {
		switch {
		case g.Name == "": // a scenario gives a group key by key, so only resolveGroups refuses this
		case !IsGroupName(g.Name) || g.Name == mac.RestGroup:
			return fmt.Errorf("name: %.60q is not allowed; use lower-case letters and digits, "+
				"starting with a letter, but not own, scheme or rest", g.Name)
		case indexOfGroup(groups[:i], g.Name) >= 0:
			return fmt.Errorf("two groups have the name %s", g.Name)
		}
	}
	return nil
}

func indexOfGroup(groups []mac.Group, name string) int {
	return slices.IndexFunc(groups, func(g mac.Group) bool { return g.Name == name })
}

// resolveGroups checks the groups, and fills in a Pairs of 0. Call resolveLinks first.
func (s *Setting) resolveGroups() error {
	if len(s.Groups) == 0 {
		return nil
	}
	if err := checkGroupNames(s.Groups); err != nil {
		return fmt.Errorf("group: %w", err)
	}
	needed := 0
	var sizes, unsized []string
	for i := range s.Groups {
		g := &s.Groups[i]
		if g.Name == "" {
			return errors.New("group: each group needs a name, as in name=legacy,pairs=2")
		}
		if err := checkGroupKeys(g); err != nil {
			return fmt.Errorf("group %s: %w", g.Name, err)
		}
		if g.Pairs == mac.AllLeft {
			unsized = append(unsized, g.Name)
			continue
		}
		needed += g.Pairs
		sizes = append(sizes, g.Name+" "+strconv.Itoa(g.Pairs))
	}
	switch {
	case len(unsized) > 1:
		return fmt.Errorf("group: only one group may leave out pairs, but %s do", strings.Join(unsized, " and "))
	case s.Pairs == 0 && len(unsized) == 1:
		s.Pairs = Default().Pairs
	case s.Pairs == 0 && needed == 0:
		return errors.New("group: the groups have no pairs at all; give one of them some, or give --pairs")
	}
	s.Pairs = cmp.Or(s.Pairs, needed)
	if needed > s.Pairs {
		return fmt.Errorf("group: the groups need %d pairs (%s), but the network has %d", needed, strings.Join(sizes, ", "), s.Pairs)
	}
	return nil
}

// checkSchemes checks the studied scheme and that of each group, each for the pairs that it serves.
func (s *Setting) checkSchemes() error {
	studiedPairs := s.Pairs
	for _, g := range s.AllGroups() {
		if g.Scheme.Name == "" && g.Scheme.New == nil {
			continue
		}
		studiedPairs -= g.Pairs
		if err := s.checkScheme(&g.Scheme, g.Pairs); err != nil {
			return fmt.Errorf("group %s: %w", g.Name, err)
		}
	}
	return s.checkScheme(&s.Scheme, studiedPairs)
}

// unlikePairs names the keys, as NAME.KEY, by which some group's pairs can differ from the others.
func (s *Setting) unlikePairs() (names []string) {
	for i := range s.Groups {
		for _, key := range groupKeys {
			if key.Name != "pairs" && key.isGiven(&s.Groups[i]) {
				names = append(names, s.Groups[i].Name+"."+key.Name)
			}
		}
	}
	return names
}

// SetByEveryGroup reports whether every pair of a resolved setting is in a group that has its own value
// of the parameter. No pair then has the setting's value.
func (p Param) SetByEveryGroup(s *Setting) bool {
	key := lookupGroupKey(p.Name)
	if key == nil || p.Name == "pairs" || len(s.Groups) == 0 {
		return false
	}
	for i, g := range s.AllGroups() {
		if g.Pairs > 0 && (g.Name == mac.RestGroup || !key.isGiven(&s.Groups[i])) {
			return false
		}
	}
	return true
}

package sim

import (
	"fmt"
	"slices"
	"strings"

	"handoffsim/mac"
)

// A groupKey is a parameter that a group can set for itself. It borrows the parsing and the checks of a field of a setting.
type groupKey struct {
	Param
	isGiven func(*mac.Group) bool
	take    func(*mac.Group, *Setting) // copies the value from the setting
}

// groupKeys are all keys of a group but its name.
var groupKeys = []groupKey{
	{
		Param{Name: "pairs", Heading: "Number of SU pairs", field: whole(func(s *Setting) *int { return &s.Pairs }, 0, maxPairs)},
		func(g *mac.Group) bool { return g.Pairs != mac.AllLeft },
		func(g *mac.Group, s *Setting) { g.Pairs = s.Pairs },
	},
	{
		Param{Name: "scheme", field: groupSchemeField()},
		func(g *mac.Group) bool { return g.Scheme.Name != "" },
		func(g *mac.Group, s *Setting) { g.Scheme = s.Scheme },
	},
	{
		suArrivalParam,
		func(g *mac.Group) bool { return g.SUArrival != nil },
		func(g *mac.Group, s *Setting) { g.SUArrival = new(s.SUArrival) },
	},
	{
		framesParam,
		func(g *mac.Group) bool { return g.Frames != 0 },
		func(g *mac.Group, s *Setting) { g.Frames = s.Frames },
	},
}

// groupSchemeField is schemeField, with an error that says where a scheme of the user's own belongs.
func groupSchemeField() field {
	f := schemeField()
	parse := f.parse
	f.parse = func(s *Setting, text string) error {
		if name, _, _ := strings.Cut(text, ":"); !slices.Contains(schemeNames(), StandardName(name)) {
			return fmt.Errorf("%.60q is no built-in scheme; use %s. A group's scheme cannot be a file or a class: "+
				"your own scheme is the studied one, that of --scheme or --schemes, and it can treat groups differently "+
				"by setup.group", text, f.allowed)
		}
		return parse(s, text)
	}
	f.text = func(s *Setting) string { return s.Scheme.Name + s.Scheme.Tuning }
	return f
}

// lendGroup puts a group's values into the fields of a setting that its keys read.
func lendGroup(g *mac.Group) *Setting {
	s := &Setting{Config: mac.Config{Pairs: g.Pairs, Scheme: g.Scheme, Frames: g.Frames}}
	if g.SUArrival != nil {
		s.SUArrival = *g.SUArrival
	}
	return s
}

// textIn returns the key's value in a group, or "" if the group leaves it out.
func (k *groupKey) textIn(g *mac.Group) string {
	if !k.isGiven(g) {
		return ""
	}
	return k.field.text(lendGroup(g))
}

func (k *groupKey) setIn(g *mac.Group, text string) error {
	var lent Setting
	if err := k.Set(&lent, text); err != nil {
		return err
	}
	k.take(g, &lent)
	return nil
}

func checkGroupKeys(g *mac.Group) error {
	for _, key := range groupKeys {
		if key.isGiven(g) && !key.field.valid(lendGroup(g)) {
			return key.refuse(key.textIn(g))
		}
	}
	return nil
}

func lookupGroupKey(name string) *groupKey {
	if i := slices.IndexFunc(groupKeys, func(k groupKey) bool { return k.Name == name }); i >= 0 {
		return &groupKeys[i]
	}
	return nil
}

// groupsField spells all groups as one text, with semicolons between them.
func groupsField() field {
	return field{
		allowed: "NAME=VALUE pairs, such as name=legacy,pairs=2,scheme=random,su-arrival=0.1,frames=5",
		parse: func(s *Setting, text string) error {
			s.Groups = nil
			for part := range strings.SplitSeq(text, ";") {
				g, err := parseGroup(part)
				if err != nil {
					return err
				}
				s.Groups = append(s.Groups, g)
			}
			return checkGroupNames(s.Groups)
		},
		text:  func(s *Setting) string { return formatGroups(s.Groups, nil) },
		short: func(s *Setting) string { return formatGroups(s.Groups, s.variedKeys) },
		valid: always,
	}
}

func parseGroup(text string) (mac.Group, error) {
	g := mac.Group{Pairs: mac.AllLeft}
	var seen []string
	for pair := range strings.SplitSeq(text, ",") {
		typed, value, ok := strings.Cut(pair, "=")
		name := StandardName(typed)
		switch key := lookupGroupKey(name); {
		case !ok:
			return g, errNotAllowed
		case slices.Contains(seen, name):
			return g, fmt.Errorf("%s is given twice in one group", name)
		case name == "name":
			g.Name = strings.TrimSpace(value)
		case key == nil:
			return g, fmt.Errorf("unknown key %q; use name, pairs, scheme, su-arrival or frames", typed)
		default:
			if err := key.setIn(&g, value); err != nil {
				return g, err
			}
		}
		seen = append(seen, name)
	}
	return g, nil
}

// formatGroups spells the groups without the keys that leftOut lists as NAME.KEY.
func formatGroups(groups []mac.Group, leftOut []string) string {
	texts := make([]string, len(groups))
	for i := range groups {
		g := &groups[i]
		texts[i] = "name=" + g.Name
		for _, key := range groupKeys {
			if value := key.textIn(g); value != "" && !slices.Contains(leftOut, g.Name+"."+key.Name) {
				texts[i] += "," + key.Name + "=" + value
			}
		}
	}
	return strings.Join(texts, ";")
}

// groupKeyParam returns the parameter NAME.KEY, which is one key of one group.
func groupKeyParam(name string) (Param, bool) {
	group, keyName, _ := strings.Cut(name, ".")
	key := lookupGroupKey(keyName)
	if key == nil || !IsGroupName(group) {
		return Param{}, false
	}
	p := Param{Name: name, Help: keyName + " of the group " + group, Group: Traffic}
	if key.Heading != "" {
		p.Heading = key.Heading + " in " + group
	}
	p.field = field{allowed: key.field.allowed, numeric: key.field.numeric, valid: always}
	p.field.parse = func(s *Setting, text string) error {
		i := indexOfGroup(s.Groups, group)
		if i < 0 {
			return fmt.Errorf("there is no group %s among those that the study describes; give --group name=NAME for each", group)
		}
		var lent Setting
		if err := key.field.parse(&lent, text); err != nil {
			return err
		}
		if !key.field.valid(&lent) {
			return errNotAllowed
		}
		s.Groups = slices.Clone(s.Groups)
		key.take(&s.Groups[i], &lent)
		if !slices.Contains(s.variedKeys, name) {
			s.variedKeys = append(slices.Clip(s.variedKeys), name)
		}
		return nil
	}
	p.field.text = func(s *Setting) string {
		if i := indexOfGroup(s.Groups, group); i >= 0 {
			return key.textIn(&s.Groups[i])
		}
		return ""
	}
	return p, true
}

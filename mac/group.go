package mac

import "cmp"

// A Group is some of a network's pairs. It can have its own scheme and load, and is counted on its own.
type Group struct {
	Name  string
	Pairs int // how many of the network's pairs it has, or AllLeft
	// Scheme, if it has a Name, gets a selector that serves this group alone. One selector of the
	// Config's Scheme, which is called the studied scheme, serves all the other groups.
	Scheme    Scheme
	SUArrival *float64 // nil for the Config's
	Frames    int      // 0 for the Config's
}

// AllLeft is the Pairs of a group that has all the pairs which no other group takes.
const AllLeft = -1

// RestGroup is the name of the group of those pairs that none of a Config's Groups takes.
const RestGroup = "rest"

// AllGroups returns the groups in the order in which their pairs are numbered, with their Pairs, SUArrival
// and Frames filled in. If the config's Groups leave some pairs over, [RestGroup] follows them.
func (c *Config) AllGroups() []Group {
	left := c.Pairs
	for _, g := range c.Groups {
		left -= max(g.Pairs, 0)
	}
	groups := append(make([]Group, 0, len(c.Groups)+1), c.Groups...)
	for i := range groups {
		if groups[i].Pairs == AllLeft {
			groups[i].Pairs = left
			left = 0
		}
	}
	if left > 0 {
		groups = append(groups, Group{Name: RestGroup, Pairs: left})
	}
	for i := range groups {
		groups[i].SUArrival = cmp.Or(groups[i].SUArrival, new(c.SUArrival))
		groups[i].Frames = cmp.Or(groups[i].Frames, c.Frames)
	}
	return groups
}

// StudiedPairs returns the network's number of each pair that the studied scheme serves.
// The scheme itself knows a pair by its place in this list.
func (c *Config) StudiedPairs() (pairs []int) {
	first := 0
	for _, g := range c.AllGroups() {
		if g.Scheme.Name == "" {
			for pair := range g.Pairs {
				pairs = append(pairs, first+pair)
			}
		}
		first += g.Pairs
	}
	return pairs
}

// A group is what the pairs of one [Group] share during a run. A network without groups has one, of all its pairs.
type group struct {
	object *object // of the scheme that serves it
	// shift is how much higher the network's number of each pair is than the number by which the object knows it.
	shift   int32
	traffic traffic
	pairs   []pair
	meter   meter
}

// number returns the number by which the pair's scheme knows it.
func (p *pair) number() int { return int(p.id - p.group.shift) }

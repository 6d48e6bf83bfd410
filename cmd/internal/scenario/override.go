package scenario

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"handoffsim/sim"
)

// A job is put together from scenarios, one after another, and then from flags. This file decides what a later one replaces.

// rivals maps each of the two ways to give the PUs' busy periods to the other.
var rivals = map[string]string{"pu-length": "pu-release", "pu-release": "pu-length"}

// makeWayFor forgets what earlier scenarios have set that would hide a new value of a parameter, or not go with it.
// That is the parameter's list of values for the channels, and its rival. It keeps what a flag has set.
func (j *Job) makeWayFor(name string) {
	if p, _ := sim.LookupParam(name); !p.PerChannel() {
		return
	}
	for _, old := range []string{name, rivals[name]} {
		if old == "" || j.flagged[old] {
			continue
		}
		j.dropList(old)
		delete(j.given, old)
		if old != name {
			j.Setting.PURelease = 0
			j.stopVarying(old)
		}
	}
}

// dropList forgets a parameter's list of values for the channels. The number of channels stays.
func (j *Job) dropList(name string) {
	if j.lists[name] == "" {
		return
	}
	delete(j.lists, name)
	if len(j.lists) > 0 {
		_ = j.joinLists() // the lists that remain have been checked
		return
	}
	if !j.flagged["channels"] {
		j.Setting.Channels = len(j.Setting.Bands)
		j.texts["channels"] = strconv.Itoa(j.Setting.Channels)
	}
	j.Setting.Bands = nil
	delete(j.given, "band")
}

// joinLists makes one band of all parameters that have a value for each channel.
func (j *Job) joinLists() error {
	band, _ := sim.LookupParam("band")
	return band.Set(&j.Setting, strings.Join(slices.Sorted(maps.Values(j.lists)), ","))
}

// makeWayForScenario forgets what earlier scenarios have set that would not go with the keys of a later one.
func (j *Job) makeWayForScenario(has func(key string) bool) {
	if has("scheme") || has("schemes") {
		j.Schemes = nil
		j.Labels = nil
		j.stopVarying("scheme")
	}
	for _, p := range sim.Params() {
		if has(p.Name) {
			j.makeWayFor(p.Name)
		}
	}
}

// Overridden returns the parameters that were given, but have no effect because every band sets its own.
func (j *Job) Overridden() (names []string) {
	if len(j.Setting.Bands) == 0 || len(j.Cases) > 0 { // each case is judged on its own
		return nil
	}
	for _, p := range sim.Params() {
		// A scenario that handoffsim wrote may repeat a band's value, which deserves no warning.
		isUnused := j.given[p.Name] && p.Group == sim.PUModel && p.Get(&j.Setting) == ""
		if isUnused || j.given[p.Name] && j.flagged[p.Name] && p.SetByEveryBand(&j.Setting) {
			names = append(names, p.Name)
		}
	}
	return names
}

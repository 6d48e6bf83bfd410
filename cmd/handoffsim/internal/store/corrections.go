package store

import (
	"slices"

	"handoffsim/mac"
	"handoffsim/sim"
)

// corrections has a row for each revision, from revision 1. A revision is a release that changed the counts of
// some settings and kept the random streams. Its row reports whether it may have changed those of a setting.
//
// A setting's key names the last revision that corrected it, so runs from before a correction never mix with
// later ones, and all other runs stay in use. Stored keys depend on every row: add rows, and never change one.
var corrections = []func(*sim.Setting) bool{
	// Revision 1 changed how whittle breaks ties, and what StaysFree says on a recording.
	func(s *sim.Setting) bool {
		name, _ := mac.SplitOptions(s.Scheme.Name)
		isOwn := s.Scheme.Digest != ""
		mayPredict := s.Senses == mac.SenseAll && (isOwn || name == mac.Predictive.Name)
		return mayPredict && s.Trace.Recording != nil || !isOwn && name == mac.Whittle.Name
	},
}

// Revision returns the number of releases, up to this one, that have corrected the counts of some settings.
func Revision() int { return len(corrections) }

// lastCorrection returns the last revision, up to a given one, that corrected a setting. It returns 0 if none did.
func lastCorrection(s *sim.Setting, upTo int) int {
	for revision := min(upTo, Revision()); revision > 0; revision-- {
		if corrections[revision-1](s) {
			return revision
		}
	}
	return 0
}

// schemesCorrectedAfter names the schemes of the job's settings that have been corrected after a revision.
func (j PlannedJob) schemesCorrectedAfter(revision int) (names []string) {
	for i := range j.Plan.Settings {
		s := &j.Plan.Settings[i]
		if lastCorrection(s, j.Revision) > revision && !slices.Contains(names, s.Scheme.Name) {
			names = append(names, s.Scheme.Name)
		}
	}
	return names
}

const outdatedWarning = "these runs are of an earlier release, whose results for this scheme and setting " +
	"have since been corrected; give the command again, which redoes them"

// warnOfOutdatedRuns marks the settings of a stored job whose runs are from before their correction.
func (j PlannedJob) warnOfOutdatedRuns() {
	for i := range j.Plan.Settings {
		if s := &j.Plan.Settings[i]; lastCorrection(s, Revision()) > j.Revision {
			s.Scheme.Warning = outdatedWarning
		}
	}
}

package store

import (
	"slices"

	"handoffsim/mac"
	"handoffsim/sim"
)

// Revision counts the releases that have corrected the counts of some settings. The keys of
// those settings name it, so that runs from before a correction never mix with later ones.
// Raise it, and extend isCorrected, when a release changes the counts of a setting that an earlier one could store.
const Revision = 1

// isCorrected reports whether revision 1 may give a setting other counts than revision 0 did.
// It changed how whittle breaks ties, and what StaysFree says on a recording.
func isCorrected(s *sim.Setting) bool {
	name, _ := mac.SplitOptions(s.Scheme.Name)
	isOwn := s.Scheme.Digest != ""
	mayPredict := s.Senses == mac.SenseAll && (isOwn || name == mac.Predictive.Name)
	return mayPredict && s.Trace.Recording != nil || !isOwn && name == mac.Whittle.Name
}

// correctedSchemes names the schemes of the job's settings that a revision has corrected.
func (j PlannedJob) correctedSchemes() (names []string) {
	for i := range j.Plan.Settings {
		if s := &j.Plan.Settings[i]; isCorrected(s) && !slices.Contains(names, s.Scheme.Name) {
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
		if s := &j.Plan.Settings[i]; j.Revision < Revision && isCorrected(s) {
			s.Scheme.Warning = outdatedWarning
		}
	}
}

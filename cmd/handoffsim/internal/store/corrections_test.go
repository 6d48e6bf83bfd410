package store

import (
	"fmt"
	"slices"
	"testing"

	"handoffsim/sim"
)

const threeSchemes = "schemes = ['random', 'whittle', 'sequence']\nsensing = 'picked'\nslots = 200\nruns = 2\n"

func atRevision(t *testing.T, revision int) PlannedJob {
	job := planned(t, threeSchemes)
	job.Command = "compare"
	job.Revision = revision
	return job
}

// addRevision makes up a next revision, which corrects some schemes, for the rest of a test.
func addRevision(t *testing.T, schemes ...string) {
	released := corrections
	t.Cleanup(func() { corrections = released })
	corrects := func(s *sim.Setting) bool { return slices.Contains(schemes, s.Scheme.Name) }
	corrections = append(slices.Clip(released), corrects)
}

func TestALaterRevisionChangesOnlyTheKeysThatItCorrects(t *testing.T) {
	// Release 1.4.0 stored these keys.
	const random, whittle, sequence = "d4ce8d656159808bf6702ee9", "e777d5ed2ee62856c9d7d67e", "4e1484a8ef5d6af4d5c819a2"
	addRevision(t, "sequence")
	addRevision(t, "whittle")
	for revision, want := range [][]bool{{true, false, true}, {true, true, true}, {true, true, false}, {true, false, false}} {
		keys, _ := atRevision(t, revision).identify()
		for i, released := range []string{random, whittle, sequence} {
			if isKept := fmt.Sprintf("%x", keys[i]) == released; isKept != want[i] {
				t.Errorf("revision %d: the key of scheme %d is %x, and was %s", revision, i, keys[i], released)
			}
		}
	}
}

func TestRunsFromBeforeALaterCorrectionAreRedoneAndMergeWarnsOfThem(t *testing.T) {
	for _, corrected := range []string{"sequence", "whittle"} {
		t.Run(corrected, func(t *testing.T) {
			dir := t.TempDir()
			runStored(t, atRevision(t, Revision()), dir, nil)
			addRevision(t, corrected)

			merged, err := Gather(t.Context(), []string{dir}, "")
			if err != nil {
				t.Fatal(err)
			}
			for i, s := range merged.Job.Plan.Settings {
				if _, err := merged.Fetch(i, 0); err != nil || (s.Scheme.Warning == outdatedWarning) != (s.Scheme.Name == corrected) {
					t.Errorf("%s: the error is %v, and the warning %q", s.Scheme.Name, err, s.Scheme.Warning)
				}
			}

			job := atRevision(t, Revision())
			stored, err := Open(dir, job)
			if err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(stored.Corrected, []string{corrected}) {
				t.Errorf("the corrected schemes are %q", stored.Corrected)
			}
			for i, s := range job.Plan.Settings {
				if _, isReused := stored.find(i, 0); isReused == (s.Scheme.Name == corrected) {
					t.Errorf("%s: reused is %v", s.Scheme.Name, isReused)
				}
			}
			if err := stored.Close(); err != nil {
				t.Fatal(err)
			}
		})
	}
}

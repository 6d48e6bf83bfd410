package table

import (
	"slices"
	"testing"

	"handoffsim/experiments"
	"handoffsim/mac"
	"handoffsim/sim"
)

func TestTheWarningOnTheModelIsKnownByItsKindAndNotItsWords(t *testing.T) {
	quoting := mac.Stay
	quoting.Warning = "this scheme's own warning says that " + experiments.OutsideAssumptions
	setting := sim.Default()
	setting.Slots, setting.Runs, setting.Occupancy = 2000, 2, mac.Exclusive
	results, err := experiments.Compare(t.Context(), setting, mac.Random, quoting)
	if err != nil {
		t.Fatal(err)
	}
	onModel, shown := ModelWarnings(results), WarningsOn(results)
	if len(onModel) != 1 || slices.Contains(shown, onModel[0]) || !slices.Contains(shown, "stay: "+quoting.Warning) {
		t.Errorf("on the model: %q\nunder a table without it: %q", onModel, shown)
	}
}

package mac_test

import (
	"slices"
	"testing"

	"handoffsim/mac"
)

func TestTraitsOfTheBuiltInSchemes(t *testing.T) {
	var learners []string
	for _, scheme := range mac.AllSchemes() {
		if !scheme.Traits().BuiltIn {
			t.Errorf("%s is not built in", scheme.Name)
		}
		if scheme.Traits().CanLearn {
			learners = append(learners, scheme.Name)
		}
	}
	if want := []string{"learned", "rho-rand", "mctopm", "selfish"}; !slices.Equal(learners, want) {
		t.Errorf("the schemes that can learn are %v, want %v", learners, want)
	}
}

func TestAVariantKeepsItsTraitsAndHasItsWindow(t *testing.T) {
	variant, err := mac.Selfish.Variant(mac.OptionValue{Name: "window", Value: "2e3"})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := variant.Traits(), (mac.Traits{BuiltIn: true, CanLearn: true, Window: 2000}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestOnlyTheOriginalIsBuiltIn(t *testing.T) {
	renamed, digested := mac.Greedy, mac.Greedy
	renamed.Name = "mine"
	digested.Digest = "1"
	namesake := mac.Scheme{Name: "greedy", New: mac.Random.New}
	for _, scheme := range []mac.Scheme{renamed, digested, namesake} {
		if got := scheme.Traits(); got != (mac.Traits{CanLearn: true}) {
			t.Errorf("%s with the digest %q has the traits %+v", scheme.Name, scheme.Digest, got)
		}
	}
}

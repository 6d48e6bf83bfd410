package sim

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"handoffsim/mac"
)

// drawGroups adds groups with any scheme that suits the setting to those that the parameter's row has drawn.
func drawGroups(t *rapid.T, s *Setting) {
	pairs := s.Pairs
	if len(s.Links) > 0 {
		pairs = len(s.Links)
	}
	if s.Scheme.Traits().AssignsAllPairs {
		s.Groups = slices.DeleteFunc(s.Groups, func(g mac.Group) bool { return g.Scheme.Name != "" })
		return
	}
	if len(s.Groups) > 0 || !oneFrom(t, "has groups", false, false, true) {
		return
	}
	schemes := slices.DeleteFunc(mac.AllSchemes(), func(scheme mac.Scheme) bool {
		return scheme.Needs != "" && scheme.Needs != s.Senses || scheme.Traits().AssignsAllPairs
	})
	schemes = append(schemes, mac.Scheme{}, mac.Scheme{}, restless(mac.Random))
	for _, name := range []string{"a", "b", "c"}[:rapid.IntRange(1, 3).Draw(t, "groups")] {
		g := mac.Group{
			Name: name, Pairs: rapid.IntRange(0, min(pairs, 5)).Draw(t, "pairs of "+name),
			Scheme:    schemes[rapid.IntRange(0, len(schemes)-1).Draw(t, "scheme of "+name)],
			SUArrival: oneFrom(t, "su-arrival of "+name, nil, nil, new(0.0), new(0.2), new(1.0)),
			Frames:    oneFrom(t, "frames of "+name, 0, 0, 1, 3),
		}
		pairs -= g.Pairs
		s.Groups = append(s.Groups, g)
	}
}

// groupCases are settings in which the engine must agree with the plain loop, for the network and for each group.
func groupCases(unequalBands string) []string {
	cases := []string{
		"pairs=9 channels=3 frame-slots=2 scheme=sequence group=name=a,pairs=4,scheme=sequence;name=b,pairs=1,scheme=random",
		"pairs=12 channels=70 pu-arrival=0.5 pu-length=20 frame-slots=2 scheme=ranked group=name=a,pairs=5,scheme=sequence",
		"pairs=5 rts-prob=0.3 rendezvous=contend su-arrival=0.3 group=name=a,pairs=2,scheme=greedy,su-arrival=1,frames=3",
		"pairs=5 channels=3 buffer=4 max-wait=4 frames-law=geometric su-arrival=0.02 occupancy=exclusive switch-slots=1 " +
			"group=name=a,pairs=2,su-arrival=0.2,frames=3;name=b,pairs=1,scheme=stay",
		"sensing=picked rendezvous=none frame-slots=1 clash-feedback=always scheme=mctopm band=pu-arrival=0.1/0.8/0.3 " +
			"links=0.9/0.5/0.7;0.4/0.8/1;1/0.2/0.6 slots=1500 group=name=a,pairs=1;name=b,pairs=1,scheme=whittle",
	}
	for _, scheme := range mac.AllSchemes() {
		mixed := unequalBands + "pairs=5 su-arrival=0.3 rts-prob=0.7 frames=2 frame-slots=4 " +
			"group=name=a,pairs=1,su-arrival=0.8;name=b,pairs=2,scheme=" + scheme.Name
		switch {
		case scheme.Traits().AssignsAllPairs:
		case scheme.Needs == mac.SenseAll:
			cases = append(cases, mixed+" scheme=learned occupancy=exclusive")
		default:
			cases = append(cases, mixed+" scheme=sequence sensing=picked clash-feedback=always")
		}
	}
	return cases
}

func TestTheGroupsAddUpToTheNetwork(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallSetting(t)
		s.Slots = min(s.Slots, 500)
		if len(s.Groups) == 0 {
			s.Groups = []mac.Group{{Name: "a", Pairs: 1}}
		}
		r := engineRun(t, s, 0)
		for i, g := range s.AllGroups() {
			c := r.Groups[i]
			if slots := c.Transmitting + c.Collided + c.HandoffWait + c.AccessWait + c.Idle; slots != int64(g.Pairs)*s.Slots {
				t.Fatalf("the %d pairs of %s have %d pair-slots: %+v", g.Pairs, g.Name, slots, c.Counts)
			}
		}
		sum := sumOf(r.Groups)
		sum.PUBusy, sum.Interfered, sum.Groups = r.PUBusy, r.Interfered, r.Groups
		requireSame(t, sum, r)
	})
}

func TestGroupsThatOnlyGiveNamesKeepEveryDigit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallSetting(t)
		s.Slots = min(s.Slots, 500)
		s.Groups = nil
		want := engineRun(t, s, 0)
		s.Groups = []mac.Group{{Name: "a", Pairs: s.Pairs / 3}, {Name: "none"}, {Name: "b", Pairs: s.Pairs / 2}}
		got := engineRun(t, s, 0)
		got.Groups = nil
		requireSame(t, got, want)
	})
}

// A spy picks at random, and notes what its object is told.
type spy struct {
	mac.Selector
	setup                  mac.Setup
	asked, learned, gaveUp map[int]bool
	firstDraw              uint64
}

func (s *spy) Select(view *mac.View, requests []mac.Request) {
	if len(s.asked) == 0 {
		s.firstDraw = view.Random().Uint64()
	}
	for _, r := range requests {
		s.asked[r.Pair()] = true
	}
	s.Selector.Select(view, requests)
}

func (s *spy) Learn(pair, _ int, _ mac.Outcome) { s.learned[pair] = true }

func (s *spy) GaveUp(pair int) { s.gaveUp[pair] = true }

func TestAnObjectKnowsOnlyItsOwnPairs(t *testing.T) {
	var spies []*spy
	scheme := mac.Scheme{Name: "spy", New: func(setup mac.Setup) mac.Selector {
		spies = append(spies, &spy{Selector: mac.Random.New(setup), setup: setup, asked: map[int]bool{}, learned: map[int]bool{}, gaveUp: map[int]bool{}})
		return spies[len(spies)-1]
	}}
	s := setting(t, "slots=500 max-wait=1 su-arrival=0.5 frames=2 links=0.1/1;0.2/1;0.3/1;0.4/1;0.5/1;0.6/1")
	s.Scheme = scheme
	engineRun(t, s, 0)
	alone := spies[0]

	spies = nil
	s.Groups = []mac.Group{
		{Name: "a", Pairs: 1, SUArrival: new(0.9), Frames: 2},
		{Name: "b", Pairs: 2, Scheme: scheme, SUArrival: new(0.7), Frames: 3},
		{Name: "empty", Scheme: scheme},
		{Name: "c", Pairs: 1, Scheme: scheme},
	}
	engineRun(t, s, 0)
	wants := []struct {
		groups  []string
		success []float64
		arrival float64
		frames  int
	}{
		{[]string{"a", "rest", "rest"}, []float64{0.1, 0.5, 0.6}, 0.5, 2},
		{[]string{"b", "b"}, []float64{0.2, 0.3}, 0.7, 3},
		{[]string{"c"}, []float64{0.4}, 0.5, 2},
	}
	if len(spies) != len(wants) {
		t.Fatalf("%d objects were made, want %d", len(spies), len(wants))
	}
	for i, want := range wants {
		got, setup := spies[i], spies[i].setup
		if !slices.Equal(setup.Group, want.groups) || setup.Pairs != len(want.groups) || setup.NetworkPairs != 6 ||
			setup.SUArrival != want.arrival || setup.Frames != want.frames || setup.Slots != 500 {
			t.Errorf("object %d has the setup %+v", i, setup)
		}
		for pair, success := range want.success {
			if setup.Success(pair, 0) != success || !got.asked[pair] || !got.learned[pair] || !got.gaveUp[pair] {
				t.Errorf("object %d, pair %d: success %v, asked %v, learned %v", i, pair, setup.Success(pair, 0), got.asked, got.learned)
			}
		}
		if len(got.asked) != setup.Pairs || len(got.learned) != setup.Pairs {
			t.Errorf("object %d heard of other pairs: asked %v, learned %v", i, got.asked, got.learned)
		}
		for _, earlier := range spies[:i] {
			if earlier.setup.Seed == setup.Seed || earlier.firstDraw == got.firstDraw {
				t.Errorf("object %d shares its seed or its stream with an earlier one", i)
			}
		}
	}
	if spies[0].setup.Seed != alone.setup.Seed || spies[0].firstDraw != alone.firstDraw {
		t.Error("the studied object has other random numbers than it has without groups")
	}
}

func TestAnEmptyGroupHasNoSayInTheLoadOfASetup(t *testing.T) {
	s := setting(t, "pairs=2 group=name=a,pairs=2,frames=3,su-arrival=0.5;name=b,pairs=0,frames=7")
	setup, err := simulator(t, s).Setup(t.Context(), 0)
	if err != nil || setup.Frames != 3 || setup.SUArrival != 0.5 {
		t.Errorf("got %+v, %v", setup, err)
	}
}

// Between frames a pair is asked even if no channel is available, which is always so when it has the only one.
func TestANeighbourCanLeaveAFullBand(t *testing.T) {
	s := setting(t, "channels=1 occupancy=exclusive frames=3 frame-slots=2 slots=2000")
	s.Groups = []mac.Group{{Name: "a", Pairs: 1, Scheme: restless(mac.Greedy)}}
	got := engineRun(t, s, 0)
	requireSame(t, got, plainRun(s, 0, false))
	if got.EarlyHandoffs == 0 {
		t.Error("the pair never left its channel")
	}
}

func TestAnObjectThatSeesNoChannelIsNotAskedBesideBlindOnes(t *testing.T) {
	s := setting(t, "pairs=2 channels=1 sensing=picked slots=2000 scheme=genie group=name=a,pairs=1,scheme=random")
	s.Scheme.New = func(mac.Setup) mac.Selector {
		return mac.SelectorFunc(func(view *mac.View, _ []mac.Request) {
			if len(view.Available()) == 0 {
				t.Fatalf("it was asked in slot %d", view.Slot())
			}
		})
	}
	engineRun(t, s, 0)
}

func TestAGroupIsIdleBesideSaturatedPairs(t *testing.T) {
	s := setting(t, "pairs=2 scheme=sequence slots=5000 group=name=a,pairs=1,su-arrival=0.5")
	got := engineRun(t, s, 0)
	general := simulator(t, s)
	general.mayShortcut = false
	want, err := general.Run(t.Context(), 0)
	if err != nil || got.Groups[0].Idle == 0 {
		t.Fatalf("%v, %+v", err, got.Groups[0].Counts)
	}
	requireSame(t, got, want)
}

// Two objects of three mctopm pairs each must share out six channels, and not fight over three.
func TestBanditsCountTheRivalsOfOtherGroups(t *testing.T) {
	const network = "pairs=6 sensing=picked rendezvous=none frame-slots=1 slots=20000 band=pu-arrival=0.1:0.9:0.1,pu-release=0.9:0.1:-0.1 scheme="
	for _, scheme := range []string{"mctopm", "rho-rand"} {
		together := engineRun(t, setting(t, network+scheme), 0)
		apart := engineRun(t, setting(t, network+scheme+" group=name=a,pairs=3,scheme="+scheme), 0)
		if apart.Frames < together.Frames*3/4 {
			t.Errorf("%s delivers %d frames as two objects, and %d as one", scheme, apart.Frames, together.Frames)
		}
	}
}

func TestTheFaultOfAGroupsSchemeNamesThatScheme(t *testing.T) {
	s := setting(t, "pairs=3")
	s.Groups = []mac.Group{{Name: "a", Pairs: 2}, {Name: "b", Pairs: 1, Scheme: mac.Scheme{
		Name: "wild", New: func(mac.Setup) mac.Selector {
			return mac.SelectorFunc(func(_ *mac.View, requests []mac.Request) { requests[0].Channel = 99 })
		},
	}}}
	_, err := simulator(t, s).Run(t.Context(), 0)
	if err == nil || !strings.Contains(err.Error(), `scheme "wild" picked channel 99 for pair 0`) {
		t.Errorf("got %v", err)
	}
}

func TestThePairsOfGroups(t *testing.T) {
	for text, want := range map[string][]int{
		"pairs=5 group=name=a,pairs=2":                       {2, 3},
		"pairs=5 group=name=a;name=b,pairs=2":                {3, 2},
		"pairs=2 group=name=a,pairs=2;name=b":                {2, 0},
		"group=name=a,pairs=2;name=b b.pairs=4":              {2, 4},
		"group=name=a":                                       {1},
		"group=name=a,pairs=1 links=1/1;1/0.5;0.5/1":         {1, 2},
		"pairs=3 group=name=a,pairs=0,scheme=random":         {0, 3},
		"pairs=3 sensing=picked group=name=a,scheme=matched": {3},
	} {
		s := setting(t, text)
		if !strings.HasPrefix(text, "pairs") {
			s.Pairs = 0
		}
		s, err := s.Resolve()
		var got []int
		for _, g := range s.AllGroups() {
			got = append(got, g.Pairs)
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: the groups have %v pairs, want %v; error %v", text, got, want, err)
		}
	}
}

func TestBadGroupsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"group=pairs=2":                                              "each group needs a name",
		"group=name=Legacy":                                          `"Legacy" is not allowed`,
		"group=name=2g":                                              `"2g" is not allowed`,
		"group=name=rest":                                            `"rest" is not allowed`,
		"group=name=own":                                             `"own" is not allowed`,
		"group=name=scheme":                                          `"scheme" is not allowed`,
		"group=name=a,pairs=1;name=a":                                "two groups have the name a",
		"group=name=a,pairs=1,pairs=2":                               "pairs is given twice",
		"group=name=a,buffer=2":                                      `unknown key "buffer"; use name, pairs, scheme, su-arrival or frames`,
		"group=name=a,pairs=-1":                                      "a whole number from 0",
		"group=name=a,frames=0":                                      "a whole number from 1",
		"group=name=a,scheme=mine.py:Scheme":                         "your own scheme is the studied one",
		"group=name=a;name=b":                                        "only one group may leave out pairs, but a and b do",
		"pairs=4 group=name=a,pairs=3;name=b,pairs=2":                "the groups need 5 pairs (a 3, b 2), but the network has 4",
		"group=name=a,scheme=myopic":                                 "group a: scheme myopic: it is for pairs that sense only",
		"group=name=a b.pairs=1":                                     "there is no group b",
		"group=name=a a.su-arrival=2":                                "a.su-arrival: \"2\" is not allowed",
		"group=" + strings.Repeat("name=a;", 64) + "name=a":          "65 groups are over the limit of 64",
		"pairs=3 sensing=picked group=name=a,pairs=1,scheme=matched": "here it serves 1 of 3",
		"pairs=3 sensing=picked scheme=matched group=name=a,pairs=1,scheme=random": "here it serves 2 of 3",
	} {
		s := Default()
		var err error
		for _, pair := range strings.Fields(text) {
			name, value, _ := strings.Cut(pair, "=")
			if p, _ := LookupParam(name); err == nil {
				err = p.Set(&s, value)
			}
		}
		if err == nil {
			_, err = s.Resolve()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s: got %v, want %s", text, err, want)
		}
	}
}

package experiments

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"handoffsim/mac"
	"handoffsim/sim"
)

// An axis scheme.NAME varies the option NAME of each scheme that lists it in its Options.

func hasOption(scheme *mac.Scheme, name string) bool {
	return scheme.With != nil && slices.ContainsFunc(scheme.Options, func(o mac.Option) bool { return o.Name == name })
}

// tuned returns the scheme with its options set to the values, by name. It ignores a value for an option that the scheme lacks.
func tuned(scheme mac.Scheme, values map[string]string) (mac.Scheme, error) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !hasOption(&scheme, name) {
			continue
		}
		changed, err := scheme.With(name, values[name])
		if err != nil {
			return scheme, err
		}
		scheme.New = changed.New
		scheme.With = changed.With
		scheme.Tuning = mac.JoinOptions(scheme.Tuning, mac.OptionValue{Name: name, Value: values[name]})
	}
	return scheme, nil
}

// checkOptionsAreUsed refuses an axis whose option no scheme has. If a scheme could take the option, the error says how to spell that scheme.
func checkOptionsAreUsed(settings []sim.Setting) error {
	for _, name := range slices.Sorted(maps.Keys(settings[0].SchemeOptions)) {
		if slices.ContainsFunc(settings, func(s sim.Setting) bool { return hasOption(&s.Scheme, name) }) {
			continue
		}
		var spellings []string
		for i := range settings {
			variant, err := settings[i].Scheme.Variant(mac.OptionValue{Name: name, Value: settings[0].SchemeOptions[name]})
			if err == nil && !slices.Contains(spellings, variant.Name) {
				spellings = append(spellings, variant.Name)
			}
		}
		if len(spellings) == 0 {
			return fmt.Errorf("vary: no scheme has the option %s", name)
		}
		return fmt.Errorf("vary: of several schemes, %s%s varies only those that are spelt with that option; write %s",
			sim.OptionPrefix, name, strings.Join(spellings, " or "))
	}
	return nil
}

// nameApart makes the names of the schemes distinct. Schemes that share a name get their Tuning appended to it.
func nameApart(schemes []mac.Scheme) ([]mac.Scheme, error) {
	named := slices.Clone(schemes)
	for i := range named {
		scheme := &named[i]
		isNamesake := func(other mac.Scheme) bool { return other.Name == scheme.Name }
		if slices.ContainsFunc(schemes[:i], isNamesake) || slices.ContainsFunc(schemes[i+1:], isNamesake) {
			scheme.Name += scheme.Tuning
			scheme.Tuning = ""
		}
		if slices.ContainsFunc(named[:i], isNamesake) {
			return nil, fmt.Errorf("schemes: %s is given twice; variants need names of their own, as %[1]s:NAME=VALUE", scheme.Name)
		}
	}
	return named, nil
}

// firstAlike returns the index of the first setting that has the same runs as the given one. Settings have the
// same runs if they differ only in options that their scheme lacks. shared is false if no such option is varied.
func (p *Plan) firstAlike(setting int) (first int, shared bool) {
	first = setting
	stride := p.groupSize()
	for _, axis := range slices.Backward(p.Vary) {
		option, isOption := strings.CutPrefix(axis.Param, sim.OptionPrefix)
		if isOption && !hasOption(&p.Settings[setting].Scheme, option) {
			first -= setting / stride % len(axis.Values) * stride
			shared = true
		}
		stride *= len(axis.Values)
	}
	return first, shared
}

// sharedRuns holds the runs that several settings share. It maps the result of firstAlike and a run's number to a *sharedRun.
type sharedRuns struct{ sync.Map }

type sharedRun struct {
	sync.Mutex
	result *sim.Result
}

// obtainOnce gets one run of one scheme. If several settings share that run, only the first to ask has it simulated.
func (g *group) obtainOnce(ctx context.Context, scheme, run int) (sim.Result, error) {
	first, shared := g.plan.firstAlike(g.first + scheme)
	if !shared {
		return g.obtain(ctx, scheme, run)
	}
	entry, _ := g.shared.LoadOrStore([2]int{first, run}, new(sharedRun))
	known := entry.(*sharedRun)
	known.Lock()
	defer known.Unlock()
	if known.result != nil {
		g.progress.expect(-1)
		return *known.result, nil
	}
	result, err := g.obtain(ctx, scheme, run)
	if err == nil {
		known.result = &result
	}
	return result, err
}

// IsRepeat reports whether an earlier point has the very same runs, since the two differ only in options that their scheme lacks.
func (p *Point) IsRepeat() bool { return p.repeat }

// mostTuned is the most points whose values are ranked. Every two are tested, so the work grows with its square.
const mostTuned = 1000

// tunes reports whether the study varies options of schemes, and beside them at most the scheme.
func (p *Plan) tunes() bool {
	isOption := func(axis Axis) bool { return strings.HasPrefix(axis.Param, sim.OptionPrefix) }
	isOther := func(axis Axis) bool { return !isOption(axis) && axis.Param != "scheme" }
	return slices.ContainsFunc(p.Vary, isOption) && !slices.ContainsFunc(p.Vary, isOther) && len(p.Settings) <= mostTuned
}

// Tunings ranks the values of each scheme's options, by the tests of [Results.Rankings]. There
// are none unless the study varies only options, and has at most 1,000 points.
func (r *Results) Tunings(metrics ...Metric) (tunings []Ranking) {
	m := RankingMetric(metrics...)
	var names []string
	pointsOf, samplesOf := map[string][]Point{}, map[string][]sample{}
	for i := range r.tuned {
		name := r.Points[i].Setting.Scheme.Name
		if r.Points[i].repeat {
			continue
		}
		if pointsOf[name] == nil {
			names = append(names, name)
		}
		pointsOf[name] = append(pointsOf[name], r.Points[i])
		samplesOf[name] = append(samplesOf[name], r.tuned[i].sample(m))
	}
	for _, name := range names {
		if points := pointsOf[name]; len(points) > 1 {
			rankAlone(points, samplesOf[name], m)
			tunings = append(tunings, rankingOf(points, m))
		}
	}
	return tunings
}

// rankAlone ranks copies of points in one metric, and leaves the standings of the originals as they are.
func rankAlone(points []Point, samples []sample, m Metric) {
	group, whole := m.Group()
	ranked := points
	if group != "" {
		ranked = make([]Point, len(points))
		for i := range points {
			ranked[i] = *points[i].measuredBy(m)
			ranked[i].group = group
			points[i].parts = []*Point{&ranked[i]}
		}
	}
	rank(ranked, make([]Difference, len(points)-1), samples, whole, 1)
}

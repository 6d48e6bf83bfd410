package experiments

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"handoffsim/radio/trace"
	"handoffsim/sim"
	"handoffsim/stats"
)

const (
	notSettled   = "have not settled"
	cutAtTheEnds = "cut its frames at the same place"
)

// exactQueue describes one pair with the default PUs and a large buffer, which is a Geo/G/1 queue.
// A try takes 11 slots, and succeeds if no PU arrives in 10. load is the share of the time in which the pair has a packet.
func exactQueue(load float64) (text string, delay, settling float64) {
	success := math.Pow(0.95, 10)
	service := 11 / success
	squared := 121 * (2 - success) / (success * success)
	arrival := load / service
	delay = service + arrival*(squared-service)/(2*(1-load))
	return fmt.Sprint("buffer=10000 su-arrival=", arrival), delay, delay / (1 - load)
}

// silentMisses runs a study on many seeds. It returns the share of them whose interval misses the
// true value and that have no warning, and the share that have a given warning.
func silentMisses(t *testing.T, study Study, seeds int, m Metric, truth float64, warning string) (silent, warned float64) {
	axis, _ := ParseAxis("seed", fmt.Sprintf("1:%d:1", seeds))
	study.Vary = []Axis{axis}
	for _, p := range results(t, study).Points {
		if e := p.Estimate(m); (truth < e.Low || e.High < truth) && len(p.Warnings) == 0 {
			silent++
		}
		if warns(p.Warnings, warning) {
			warned++
		}
	}
	return silent / float64(seeds), warned / float64(seeds)
}

// mostSilentMisses is 15% plus three standard errors of a share of so many tries.
func mostSilentMisses(tries int) float64 { return 0.15 + 3*math.Sqrt(0.15*0.85/float64(tries)) }

func TestCalibrationOnShortQueues(t *testing.T) {
	// The lengths of the runs and of their warm-ups are in settling times.
	seeds, loads, lengths := 30, []float64{0.6}, []float64{16, 600}
	if *long {
		seeds, loads, lengths = 100, []float64{0.6, 0.8, 0.9}, []float64{2, 7, 16, 25, 50, 600}
	}
	worst := 0.0
	for _, load := range loads {
		text, delay, settling := exactQueue(load)
		for _, length := range lengths {
			for _, warmup := range []float64{0, 3, 25} {
				for _, precision := range []float64{0, 0.07} {
					if length > 50 && (warmup > 0 || precision > 0) {
						continue // 20 such runs are precise enough, and hardly biased
					}
					if load > 0.8 && warmup > 0 {
						continue // these take long, and the runs without a warm-up are the harder case
					}
					slots := length * settling
					if slots < 1000 {
						continue // the warning on few frames would hide every miss
					}
					s := setting(t, fmt.Sprintf("%s slots=%.0f warmup=%.0f", text, slots, warmup*settling))
					study := Study{Setting: s, Precision: Precision{Share: precision, Metrics: []Metric{PacketDelay}}}
					silent, warned := silentMisses(t, study, seeds, PacketDelay, delay, notSettled)
					worst = max(worst, silent)
					found := fmt.Sprintf("load %v, slots %d, warmup %d, precision %v: %.1f%% miss without a warning, and %.1f%% have not settled",
						load, s.Slots, s.Warmup, precision, 100*silent, 100*warned)
					t.Log(found)
					if silent > mostSilentMisses(seeds) || length > 500 && warned > 0 {
						t.Error(found)
					}
				}
			}
		}
	}
	t.Logf("at most %.1f%% miss without a warning", 100*worst)
}

func TestCalibrationOnCutFrames(t *testing.T) {
	seeds := 20
	if *long {
		seeds = 200
	}
	goodput := 10 * math.Pow(0.95, 10) / 11
	for _, text := range []string{"slots=1000 warmup=100", "slots=1000 warmup=0", "slots=1003 warmup=107"} {
		for _, precision := range []float64{0, 0.01} {
			study := Study{Setting: setting(t, text), Precision: Precision{Share: precision, Metrics: []Metric{Goodput}}}
			silent, warned := silentMisses(t, study, seeds, Goodput, goodput, cutAtTheEnds)
			t.Logf("%s, precision %v: %.1f%% miss without a warning, and %.1f%% have the warning", text, precision, 100*silent, 100*warned)
			if silent > mostSilentMisses(seeds) {
				t.Errorf("%s, precision %v: %.1f%% miss without a warning", text, precision, 100*silent)
			}
		}
	}
}

func TestFollowingTheAdviceSettlesTheQueues(t *testing.T) {
	text, delay, _ := exactQueue(0.9)
	short := point(t, setting(t, text+" slots=2000 warmup=0 runs=200"))
	advice := regexp.MustCompile(`--slots (\d+) --warmup (\d+)`).FindStringSubmatch(strings.Join(short.Warnings, " "))
	if advice == nil || short.Estimate(PacketDelay).High > delay {
		t.Fatalf("the delay is %v for %v, and the warnings are %q", short.Estimate(PacketDelay), delay, short.Warnings)
	}
	advised := point(t, setting(t, text+" slots="+advice[1]+" warmup="+advice[2]))
	if !agrees(advised.Estimate(PacketDelay), delay, 0) || len(advised.Warnings) > 0 {
		t.Errorf("the delay is %v for %v, and the warnings are %q", advised.Estimate(PacketDelay), delay, advised.Warnings)
	}
}

func within(mean, share float64) stats.Estimate {
	return stats.Estimate{Mean: mean, StdErr: mean * share / 2, Low: mean * (1 - share), High: mean * (1 + share)}
}

// settingOrReplay returns a setting with whole frames. If it has a trace-fit, it replays a recording with 20,000 slots after the fit.
func settingOrReplay(t *testing.T, text string) *sim.Setting {
	s := setting(t, "sensing-delay=10 "+text)
	if s.Trace.Options.FitSlots > 0 {
		s.Trace.Recording = &trace.Recording{Slots: 20000 + s.Trace.Options.FitSlots}
	}
	return &s
}

func TestTheRuleOnSettling(t *testing.T) {
	// With a large buffer, the queues settle in 100 / 0.1 slots, which is 10% of a run.
	for _, c := range []struct {
		text      string
		halfWidth float64
		want      string
	}{
		{"", 0.19, "try about --slots 200000 --warmup 50000"},
		{"", 0.21, ""},
		{"warmup=1999", 0.29, notSettled},
		{"warmup=1999", 0.31, ""},
		{"", math.NaN(), ""},
		{"buffer=8", 0.039, "--slots 50000 --warmup 10000"},
		{"buffer=8", 0.041, ""},
		{"buffer=1", 0.0001, ""},
		{"warmup=19999", 0.01, notSettled},
		{"warmup=20000", 0.01, ""},
		{"slots=300000", 0.001, "--slots 300000 "},
		{"trace-fit=1", 0.01, "200000 slots after a warm-up of 50000, which takes a longer recording"},
		{"trace-fit=1 trace-split=2", 0.01, "a lower --trace-split"},
		{"trace-fit=1 buffer=2 warmup=0", 0.001, "try about --slots 10000 --warmup 5000"},
	} {
		s := settingOrReplay(t, "buffer=1000 slots=10000 warmup=2000 "+c.text)
		if got := unsettledQueues(s, within(100, c.halfWidth), 0.1); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestQueuesThatCannotSettleGetOnlyTheWarningOnTheirLoad(t *testing.T) {
	p := point(t, setting(t, "buffer=10000 su-arrival=0.08 slots=5000"))
	if !warns(p.Warnings, "more packets arrive") || warns(p.Warnings, notSettled) {
		t.Errorf("%q", p.Warnings)
	}
}

func TestTheRuleOnCutFrames(t *testing.T) {
	// The ends of a run can shift goodput by 9 slots in 1,000.
	for _, c := range []struct {
		text      string
		halfWidth float64
		want      string
	}{
		{"", 0.0179, "up to 0.9%; its interval leaves that out, so try more --slots, not more runs"},
		{"", 0.0181, ""},
		{"", math.NaN(), ""},
		{"su-arrival=0.99", 0, ""},
		{"sensing-delay=9", 0, ""},
		{"frame-slots=1 sensing-delay=1", 0, ""},
		{"slots=999", 0, ""},
		{"trace-fit=1", 0, "try more --slots"},
		{"trace-fit=1 slots=20000", 0, "try a longer recording,"},
		{"trace-fit=1 trace-split=20", 0, "try fewer parts"},
	} {
		s := settingOrReplay(t, "slots=1000 "+c.text)
		if got := cutFrames(s, within(0.5, c.halfWidth)); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

package sim

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// BenchmarkEngine alternates the engine with the plain slot loop, and reports
// each one's time for a slot and their ratio.
func BenchmarkEngine(b *testing.B) {
	const picked = "sensing=picked rendezvous=none frame-slots=1 "
	bandit := picked + "pu-length=1 band=channels=1,pu-arrival=0.1"
	for tenths := 2; tenths <= 9; tenths++ {
		bandit += fmt.Sprintf(";channels=1,pu-arrival=0.%d", tenths)
	}
	for _, c := range []struct{ name, setting string }{
		{"1x10", ""},
		{"10x10", "pairs=10"},
		{"200x256", "pairs=200 channels=256 pu-arrival=0.002 pu-length=100 su-arrival=0.01 frame-slots=50"},
		{"1000x1024", "pairs=1000 channels=1024 pu-arrival=0.001 pu-length=200 su-arrival=0.002 frame-slots=50"},
		{"sequence", "pairs=10 scheme=sequence"},
		{"exclusive", "pairs=10 occupancy=exclusive"},
		{"contend", "pairs=10 rendezvous=contend rts-prob=0.2"},
		{"busy-PUs", "pairs=10 pu-arrival=0.5"},
		{"one-slot-frames", "pairs=10 frame-slots=1"},
		{"jam", "pairs=1000 slots=10000"},
		{"crowd", "pairs=1000 scheme=sequence frame-slots=1 slots=10000"},
		{"three-frames", "pairs=30 channels=12 occupancy=exclusive frames=3 sensing-delay=2"},
		{"mctopm", bandit + " pairs=3 scheme=mctopm"},
		{"rho-rand", bandit + " pairs=6 scheme=rho-rand"},
		{"myopic", picked + "scheme=myopic"},
		{"blind", picked + "pairs=5"},
		{"queues", "pairs=10 frames=3 switch-slots=2 buffer=20"},
		{"predictive", "pairs=4 frames=8 frame-slots=4 pu-law=uniform occupancy=exclusive scheme=predictive"},
		{"mctopm-kl", bandit + " pairs=6 scheme=mctopm:index=kl"},
		{"loss-system", "pairs=40 channels=16 su-arrival=0.002 pu-arrival=0.002 pu-length=100 frames=100 frame-slots=1 " +
			"frames-law=geometric max-wait=1 occupancy=exclusive rendezvous=none scheme=sequence"},
		{"learned", "pairs=10 scheme=learned"},
	} {
		s := setting(b, c.setting)
		slots := float64(s.Slots + s.Warmup)
		b.Run(c.name+"/alone", func(b *testing.B) {
			for run := 0; b.Loop(); run++ {
				engineRun(b, s, run)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/slots, "engine-ns/slot")
		})
		b.Run(c.name+"/beside", func(b *testing.B) {
			var engine time.Duration
			for run := 0; b.Loop(); run++ {
				start := time.Now()
				engineRun(b, s, run)
				engine += time.Since(start)
				plainRun(s, run, true)
			}
			plain := b.Elapsed() - engine
			b.ReportMetric(float64(engine)/float64(b.N)/slots, "engine-ns/slot")
			b.ReportMetric(float64(plain)/float64(b.N)/slots, "plain-ns/slot")
			b.ReportMetric(float64(plain)/float64(engine), "times-faster")
		})
	}
}

// BenchmarkPayoff alternates the schemes payoff and predictive, and reports each one's time for a slot
// and their ratio. The work of payoff grows with the length of the free periods, counted in frames.
func BenchmarkPayoff(b *testing.B) {
	const longPeriods = "frame-slots=1 pu-law=pareto pu-shape=1.5 pu-arrival=0.005"
	for _, c := range []struct {
		name, setting string
		recorded      bool // replay a recording of the setting's PUs
	}{
		{"geometric", "frame-slots=4", false},
		{"uniform", "frame-slots=4 pu-law=uniform", false},
		{"pareto", "frame-slots=1 pu-law=pareto", false},
		{"pareto-long", longPeriods, false},
		{"uniform-long", "frame-slots=1 pu-law=uniform pu-arrival=0.0005", false},
		{"recording", "frame-slots=4", true},
		{"recording-fit", "frame-slots=4 trace-fit=20000", true},
		{"recording-long", longPeriods, true},
	} {
		b.Run(c.name, func(b *testing.B) {
			text := "pairs=4 frames=8 occupancy=exclusive " + c.setting
			payoff, predictive := setting(b, text+" scheme=payoff"), setting(b, text+" scheme=predictive")
			if c.recorded {
				recording := recordingOf(b, setting(b, "warmup=0 "+c.setting))
				payoff.Trace.Recording = recording
				predictive.Trace.Recording = recording
			}
			var ofPayoff time.Duration
			for run := 0; b.Loop(); run++ {
				start := time.Now()
				engineRun(b, payoff, run)
				ofPayoff += time.Since(start)
				engineRun(b, predictive, run)
			}
			ofPredictive := b.Elapsed() - ofPayoff
			slots := float64(b.N) * float64(payoff.Slots+payoff.Warmup)
			b.ReportMetric(float64(ofPayoff)/slots, "payoff-ns/slot")
			b.ReportMetric(float64(ofPredictive)/slots, "predictive-ns/slot")
			b.ReportMetric(float64(ofPayoff)/float64(ofPredictive), "times-as-long")
		})
	}
}

// BenchmarkGroups alternates a network that has groups with the same network without them, and reports the ratio of their times.
func BenchmarkGroups(b *testing.B) {
	var ofOnePair []string
	for group := range maxGroups {
		ofOnePair = append(ofOnePair, fmt.Sprintf("name=g%d,pairs=1,scheme=random", group))
	}
	for _, c := range []struct{ name, setting, groups string }{
		{"names", "pairs=10", "name=a,pairs=5"},
		{"loads", "pairs=10", "name=a,pairs=5,su-arrival=0.5,frames=2"},
		{"two-pairs", "pairs=2", "name=a,pairs=1,scheme=random"},
		{"random", "pairs=10", "name=a,pairs=5,scheme=random"},
		{"sequence", "pairs=8 scheme=sequence", "name=a,pairs=4,scheme=sequence"},
		{"sequence-random", "pairs=8 scheme=sequence", "name=a,pairs=2,scheme=random"},
		{"out-of-step", "pairs=8 scheme=sequence sensing-delay=9", "name=a,pairs=2,scheme=random"},
		{"exclusive", "pairs=8 scheme=sequence occupancy=exclusive", "name=a,pairs=2,scheme=random"},
		{"payoff", "pairs=8 scheme=payoff occupancy=exclusive frames=3", "name=a,pairs=2,scheme=random"},
		{"mctopm", "pairs=6 scheme=mctopm sensing=picked rendezvous=none frame-slots=1", "name=a,pairs=3,scheme=mctopm"},
		{"64-groups", "pairs=64 channels=64", strings.Join(ofOnePair, ";")},
	} {
		b.Run(c.name, func(b *testing.B) {
			without, with := setting(b, c.setting), setting(b, c.setting+" group="+c.groups)
			var ofGroups time.Duration
			for run := 0; b.Loop(); run++ {
				start := time.Now()
				engineRun(b, with, run)
				ofGroups += time.Since(start)
				engineRun(b, without, run)
			}
			b.ReportMetric(float64(ofGroups)/float64(b.Elapsed()-ofGroups), "times-as-long")
		})
	}
}

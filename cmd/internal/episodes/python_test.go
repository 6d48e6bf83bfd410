package episodes

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"handoffsim/cmd/internal/program/process"
	"handoffsim/cmd/internal/shared"
	"handoffsim/mac"
	"handoffsim/sim"
)

func TestPythonHasTheSameCommands(t *testing.T) {
	names := []string{skip: "SKIP", step: "STEP", start: "START"}
	line := fmt.Sprintf("\n%s = range(%d)", strings.Join(names, ", "), len(names))
	if source, err := os.ReadFile("../../python/handoffsim/batch.py"); !strings.Contains(string(source), line) {
		t.Errorf("batch.py lacks the line %s (%v)", line, err)
	}
}

func TestPythonHasTheSameStatusesOfABatch(t *testing.T) {
	names := []string{Act: "ACT", Paused: "PAUSED", Over: "OVER"}
	line := fmt.Sprintf("\n%s = range(%d)", strings.Join(names, ", "), len(names))
	if source, err := os.ReadFile("../../python/handoffsim/batched.py"); !strings.Contains(string(source), line) {
		t.Errorf("batched.py lacks the line %s (%v)", line, err)
	}
}

// A scheme's view.observation must show what an environment does, or a trained agent would be misled.
func TestPythonObservesEachOutcomeAsAnEpisodeDoes(t *testing.T) {
	python, err := process.Interpreter()
	if err != nil {
		t.Skip(err)
	}
	setting := sim.Default()
	setting.Senses = mac.SensePicked
	setting.Channels = 2
	var want string
	for outcome := range shared.OutcomeNames() {
		b := newBatch(setting, 1, false)
		b.Share(make([]byte, b.size))
		b.episodes[0].Learn(0, 1, mac.Outcome(outcome))
		want += fmt.Sprintf("[%.1f, %.1f] ", b.observations[0], b.observations[1])
	}
	const script = "import sys, runpy; view = runpy.run_path('../../python/handoffsim/view.py')\n" +
		"for o in sys.argv[1:]: print(view['observe'](2, None, view['Request'](0, 1, o)), end=' ')"
	got, err := exec.Command(python, append([]string{"-c", script}, shared.OutcomeNames()...)...).CombinedOutput()
	if string(got) != want {
		t.Errorf("%v: got %s, want %s", err, got, want)
	}
}

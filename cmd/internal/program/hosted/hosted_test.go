package hosted

import (
	"fmt"
	"math/bits"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestPythonHasTheSameNumbers(t *testing.T) {
	commands := make([]string, askStaysFree+1)
	for number, name := range map[int64]string{
		goOn: "GO_ON", answerSelect: "ANSWER_SELECT", answerKeep: "ANSWER_KEEP", askAvailable: "ASK_AVAILABLE",
		askFreeFor: "ASK_FREE_FOR", askBusySlots: "ASK_BUSY_SLOTS", askStaysFree: "ASK_STAYS_FREE",
	} {
		commands[number] = name
	}
	kinds := []string{selectQuestion: "select", keepQuestion: "keep", pauseQuestion: "pause", endQuestion: "end"}
	source, err := os.ReadFile("../../../python/handoffsim/hosted.py")
	for _, line := range []string{
		fmt.Sprintf("%s = range(%d)", strings.Join(commands, ", "), len(commands)),
		fmt.Sprintf(`KINDS = ("%s")`, strings.Join(kinds, `", "`)),
		fmt.Sprintf("WAITS = -(1 << %d)", bits.Len64(-waits)-1),
		fmt.Sprint("ALL_CHANNELS = ", allChannels),
		fmt.Sprint("REQUEST_WORDS = ", requestWords),
		fmt.Sprint("HEAD_WORDS = ", headWords),
	} {
		if !slices.Contains(strings.Split(strings.ReplaceAll(string(source), "\r", ""), "\n"), line) {
			t.Errorf("hosted.py lacks the line %s (%v)", line, err)
		}
	}
}

package main

import (
	"strings"
	"testing"

	"handoffsim/cmd/handoffsim/internal/report"
)

func TestEveryCommandPrintsEveryFormat(t *testing.T) {
	dir := t.TempDir()
	copyDir(t, dir, "testdata/recordings")
	const short = " --slots 200 --runs 2"
	marks := map[string]string{"table": " ", "csv": ",", "json": `"format": 1`, "markdown": "|", "latex": `\toprule`}
	for _, command := range []string{
		"run --out stored" + short, "merge stored", "sweep --vary pairs=1,2" + short, "compare" + short,
		"reproduce sensing-delay" + short, "timeline --window 20", "trace inspect interleaved.csv", "schemes",
	} {
		for _, format := range report.Formats {
			stdout, _ := succeed(t, dir, append(strings.Fields(command), "--format", format)...)
			if mark, isKnown := marks[format]; !isKnown || !strings.Contains(stdout, mark) {
				t.Errorf("%s as %s prints:\n%s", command, format, stdout)
			}
		}
	}
}

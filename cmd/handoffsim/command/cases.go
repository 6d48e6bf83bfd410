package command

import (
	"encoding/json"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/internal/scenario"
	"handoffsim/experiments"
)

func caseFlag() cli.Flag {
	return textFlag(studyGroup, "case", "add the setting in `FILE` as a case, named as the file is; repeat it for more"+
		moreDetail+"A case holds only parameters, and overrides the scenarios and the flags.")
}

// applyCases lets the flag replace a scenario's cases.
func applyCases(c *cli.Context, job *scenario.Job) error {
	given := values(c, "case")
	if len(given) > 0 {
		job.Cases = nil
	}
	for _, text := range given {
		if err := addCase(job, text); err != nil {
			return badInputf("--case: %w", err)
		}
	}
	return nil
}

// addCase reads the path of a case. In its place, the Python package can give a JSON object with a name and flags.
func addCase(job *scenario.Job, text string) error {
	if !caller.isThere || !strings.HasPrefix(text, "{") {
		return job.LoadCase(text)
	}
	var spelt struct {
		Name  string
		Flags []string
	}
	if err := json.Unmarshal([]byte(text), &spelt); err != nil {
		return err
	}
	return job.AddCase(spelt.Name, spelt.Flags)
}

// setTraceReaders says how the study of a job reads recordings. Each case asks a record function for its own seed and slots.
func (k *catalog) setTraceReaders(study *experiments.Study, job *scenario.Job) error {
	study.ReadTrace = k.traceReader(job)
	for i, c := range job.Cases {
		alone, err := job.OfCase(c)
		if err != nil {
			return err
		}
		study.Cases[i].ReadTrace = k.traceReader(alone)
	}
	return nil
}

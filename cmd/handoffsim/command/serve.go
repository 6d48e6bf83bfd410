package command

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/internal/episodes"
	"handoffsim/cmd/internal/program/serve"
	"handoffsim/cmd/internal/scenario"
)

func serveCommand() *cli.Command {
	return &cli.Command{
		Name:        "serve",
		Usage:       "let another program pick for one pair, over standard input and output",
		Description: "docs/protocol.md describes its lines.",
		Flags:       append(paramFlags(), &cli.BoolFlag{Name: "episodes", Hidden: true}),
		Action: func(c *cli.Context) error {
			if c.Bool("episodes") {
				return serveEpisodes(c)
			}
			job, err := planJob(c, oneAgent)
			if err != nil {
				return err
			}
			if err := episodes.CountAgents(&job.Plan.Settings[0], true); err != nil {
				return badInput(err)
			}
			warnOfPlan(job.Plan)
			return serve.Serve(c.Context, job.Plan.Settings[0], os.Stdin, os.Stdout)
		},
	}
}

func oneAgent(c *cli.Context, job *scenario.Job) error {
	if c.NArg() > 0 {
		return badInputf("serve takes only flags, but was given %q", c.Args().First())
	}
	return badInput(episodes.CheckAgents(job))
}

// serveEpisodes runs the episodes of a Python environment that cannot use the library. The first line of input is its request.
func serveEpisodes(c *cli.Context) error {
	input := bufio.NewReader(os.Stdin)
	line, err := input.ReadBytes('\n')
	var request episodes.Request
	if err := cmp.Or(err, json.Unmarshal(line, &request), catalogOf(c).admit(c, scenario.New())); err != nil {
		return err
	}
	batch, err := episodes.Open(c.Context, request, catalogOf(c).traceReader)
	if err != nil {
		_, err = fmt.Printf("%s\n", episodes.Failure(err))
		return err
	}
	return batch.Serve(c.Context, input, os.Stdout)
}

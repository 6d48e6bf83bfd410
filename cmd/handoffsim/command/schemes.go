package command

import (
	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/report"
	"handoffsim/mac"
)

func schemesCommand() *cli.Command {
	return &cli.Command{
		Name:  "schemes",
		Usage: "list the channel selection schemes",
		Flags: []cli.Flag{formatFlag()},
		Action: func(c *cli.Context) error {
			if c.NArg() > 0 {
				return badInputf("schemes takes no arguments, but was given %q", c.Args().First())
			}
			to, err := readDestination(c)
			if err != nil {
				return err
			}
			return to.deliver(report.Schemes(append(mac.AllSchemes(), catalogOf(c).own...)), nil)
		},
	}
}

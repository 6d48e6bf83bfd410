package command

import (
	"fmt"
	"os"
	"slices"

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
			catalog := catalogOf(c)
			builtIn := slices.DeleteFunc(mac.AllSchemes(), func(s mac.Scheme) bool {
				return slices.Contains(catalog.ownNames(), s.Name)
			})
			if to.format == "table" { // Standard output keeps to one line for each scheme, for scripts.
				defer fmt.Fprintln(os.Stderr, "\n"+report.WhatCoordinatedMeans)
			}
			return to.deliver(report.Schemes(append(builtIn, catalog.own...)), nil, 0)
		},
	}
}

package command

import (
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// The headings of the help.
const (
	usualGroup     = "Most used"
	windowGroup    = "Window"
	parameterGroup = "Parameters"
	outputGroup    = "Output"
	spectrumGroup  = "Parameters beyond the paper's spectrum"
	programGroup   = "Scheme files"
	campaignGroup  = "Long campaigns"
)

var headings = []string{usualGroup, windowGroup, parameterGroup, outputGroup, spectrumGroup, programGroup, campaignGroup}

var mostUsed = []string{
	"schemes", "vary", "scheme", "pairs", "channels", "pu-arrival", "pu-length", "slots", "runs", "metric", "plot", "out", "format",
}

// orderHelp makes the commands list their flags by need. The cli package would sort them, and their headings, by name.
func orderHelp(commands []*cli.Command) []*cli.Command {
	for _, command := range commands {
		orderHelp(command.Subcommands)
		if len(command.Flags) < 2 {
			continue
		}
		head, _, _ := strings.Cut(cli.CommandHelpTemplate, "{{if .VisibleFlagCategories}}")
		command.CustomHelpTemplate = head + "\n\nOPTIONS:{{" + strconv.Quote(listFlags(command)) + "}}"
	}
	return commands
}

func listFlags(command *cli.Command) (text string) {
	placeOf := func(flag cli.Flag) int { return slices.Index(mostUsed, flag.Names()[0]) }
	flags := command.VisibleFlags()
	slices.SortStableFunc(flags, func(a, b cli.Flag) int { return placeOf(a) - placeOf(b) })
	under := map[string]string{}
	for _, flag := range flags {
		heading := flag.(cli.CategorizableFlag).GetCategory()
		if placeOf(flag) >= 0 {
			heading = usualGroup
		}
		if flag.Names()[0] == "scheme" && command.Name == "compare" { // which has it only to point to --schemes
			continue
		}
		under[heading] += "   " + flag.String() + "\n"
	}
	for _, heading := range headings {
		if under[heading] != "" {
			text += "\n   " + heading + "\n\n" + under[heading]
		}
	}
	return text
}

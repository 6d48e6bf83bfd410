package command

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/handoffsim/internal/report"
)

// The size of the screen that --help fits.
const (
	helpLines   = 45
	helpColumns = 100
)

// The headings of the help.
const (
	studyGroup     = "What to simulate"
	windowGroup    = "Window"
	parameterGroup = "The paper's parameters"
	samplingGroup  = "Runs"
	outputGroup    = "Output"
	rulesGroup     = "Other rules for the pairs"
	spectrumGroup  = "Other spectra and recordings"
	programGroup   = "Scheme files"
	campaignGroup  = "Long campaigns"
)

var headings = []string{
	studyGroup, windowGroup, parameterGroup, samplingGroup, outputGroup, rulesGroup, spectrumGroup, programGroup, campaignGroup,
}

// A command whose flags do not fit a screen shows only those of usualGroups, and usualFlags.
var (
	usualGroups = []string{studyGroup, windowGroup, parameterGroup}
	usualFlags  = []string{"slots", "runs", "seed", "metric", "plot", "out", "format"}
)

// moreDetail stands in a flag's usage before the part that only the full help shows.
const moreDetail = "\n"

// mainCommands is the number of commands, at the start of the list, that most users need.
const mainCommands = 4

// setHelp writes the help of the program and of its commands. The cli package would sort the
// flags by name, and would not keep to a screen.
func setHelp(app *cli.App, showsAll bool) {
	lines := []string{app.Name + ": " + app.Usage, "", "Usage: handoffsim COMMAND [flags]", "", "The main commands"}
	for i, command := range app.Commands {
		if i == mainCommands {
			lines = append(lines, "", "Other commands")
		}
		lines = append(lines, helpEntry(command.Name, command.Usage, 13)...)
		setCommandHelp(command, app.Name, showsAll)
	}
	lines = append(lines, "",
		"handoffsim COMMAND --help shows a command's usual flags, and --help-all shows all of them.",
		"handoffsim --version prints the release.")
	app.CustomAppHelpTemplate = literalTemplate(lines)
}

func setCommandHelp(command *cli.Command, parent string, showsAll bool) {
	name := parent + " " + command.Name
	for _, subcommand := range command.Subcommands {
		setCommandHelp(subcommand, name, showsAll)
	}
	if len(command.Subcommands) > 0 {
		return
	}
	head := []string{name + ": " + command.Usage, "", strings.TrimSpace("Usage: " + name + " [flags] " + command.ArgsUsage)}
	if strings.HasPrefix(command.Description, name) {
		head = append(head, "Example: "+command.Description)
	} else if command.Description != "" {
		head = append(head, command.Description)
	}
	flags := command.VisibleFlags()
	lines := slices.Concat(head, listFlags(flags, true))
	if !showsAll && len(lines) > helpLines {
		foot := []string{"", "--help-all shows every flag, with the values that it allows."}
		lines = slices.Concat(head, listFlags(flags, false), foot)
		if len(lines) > helpLines {
			lines = slices.Concat(head, listFlags(slices.DeleteFunc(flags, isRare), false), foot)
		}
	}
	command.CustomHelpTemplate = literalTemplate(lines)
}

func groupOf(flag cli.Flag) string { return flag.(cli.CategorizableFlag).GetCategory() }

func isRare(flag cli.Flag) bool {
	return !slices.Contains(usualGroups, groupOf(flag)) && !slices.Contains(usualFlags, flag.Names()[0])
}

// listFlags returns the lines that describe some flags, under their headings.
func listFlags(flags []cli.Flag, isDetailed bool) (lines []string) {
	const nameColumns = 26
	under := map[string][]string{}
	for _, flag := range flags {
		name, usage, _ := strings.Cut(flag.String(), "\t")
		if !isDetailed {
			usage, _, _ = strings.Cut(usage, moreDetail)
		}
		for paragraph := range strings.SplitSeq(usage, moreDetail) {
			under[groupOf(flag)] = append(under[groupOf(flag)], helpEntry(name, paragraph, nameColumns)...)
			name = ""
		}
	}
	for _, heading := range headings {
		if len(under[heading]) > 0 {
			lines = slices.Concat(lines, []string{"", heading}, under[heading])
		}
	}
	return lines
}

func helpEntry(name, text string, nameColumns int) []string {
	return report.Screen{Width: helpColumns}.Entry("  "+name, text, nameColumns)
}

// literalTemplate returns a template that prints the lines as they are.
func literalTemplate(lines []string) string {
	return fmt.Sprintf("{{%s}}\n", strconv.Quote(strings.Join(lines, "\n")))
}

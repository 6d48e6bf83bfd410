package command

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"handoffsim/cmd/internal/spelling"
)

// arrange checks the names of the command and its flags, and moves the flags
// before the arguments, where the cli package looks for them. If help is asked for,
// it returns only the names of the command, and then the flag that asks.
func arrange(commands []*cli.Command, args []string) ([]string, error) {
	if len(args) > 0 && args[0] == "help" {
		args = append(slices.Clone(args[1:]), "--help")
	}
	var path []string
	all := commands
	for {
		switch {
		case len(args) == 0 && len(path) > 0:
			return nil, fmt.Errorf("%s needs a command: try %[1]s %s", path[0], commands[0].Name)
		case len(args) == 0:
			return []string{"--help"}, nil
		case isHelp(args[0]):
			return append(path, args[0]), nil
		case len(path) == 0 && slices.Contains([]string{"--version", "-version", "-v", "version"}, args[0]):
			return []string{"--version"}, nil
		}
		var names []string
		for _, command := range commands {
			names = append(names, command.Name)
		}
		i := slices.Index(names, args[0])
		if i < 0 && strings.HasPrefix(args[0], "-") {
			return nil, fmt.Errorf("%s needs a command before it: use %s", args[0], strings.Join(names, ", "))
		}
		if i < 0 {
			return nil, spelling.Unknown("command", args[0], names)
		}
		command := commands[i]
		path = append(path, command.Name)
		args = args[1:]
		commands = command.Subcommands
		if len(commands) == 0 {
			command.HideHelpCommand = true // or a file named "help" could not be read
			rest, err := flagsFirst(command, all, args)
			return append(path, rest...), err
		}
	}
}

func flagNames(command *cli.Command) (names []string) {
	for _, flag := range command.Flags {
		names = append(names, "--"+flag.Names()[0])
	}
	return names
}

func commandsWith(flag string, commands []*cli.Command) string {
	var names []string
	for _, command := range commands {
		if slices.Contains(flagNames(command), flag) {
			names = append(names, command.Name)
		}
	}
	return strings.Join(names, ", ")
}

const helpAll = "--help-all"

func isHelp(arg string) bool { return slices.Contains([]string{"--help", "-help", "-h", helpAll}, arg) }

func flagsFirst(command *cli.Command, all []*cli.Command, args []string) ([]string, error) {
	var flags, arguments []string
	names := flagNames(command)
	for i := 0; i < len(args); i++ {
		arg := args[i]
		switch {
		case isHelp(arg):
			return []string{arg}, nil
		case arg == "--":
			return slices.Concat(flags, []string{"--"}, arguments, args[i+1:]), nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			arguments = append(arguments, arg)
			continue
		}
		name, value, hasValue := strings.Cut("--"+strings.TrimLeft(arg, "-"), "=")
		known := slices.Index(names, name)
		if known < 0 {
			if others := commandsWith(name, all); others != "" {
				return nil, fmt.Errorf("%s: unknown flag %s; it belongs to %s", command.Name, name, others)
			}
			return nil, fmt.Errorf("%s: %w", command.Name, spelling.Unknown("flag", name, names))
		}
		_, isSwitch := command.Flags[known].(*cli.BoolFlag)
		switch {
		case isSwitch && !hasValue && i+1 < len(args) && (args[i+1] == "true" || args[i+1] == "false"):
			i++
			value = args[i]
		case isSwitch && !hasValue:
			value = "true"
		case isSwitch:
			if _, err := strconv.ParseBool(value); err != nil {
				return nil, fmt.Errorf("%s takes no value, but was given %q", name, value)
			}
		case hasValue:
		case i+1 == len(args) || strings.HasPrefix(args[i+1], "--") && name != "--sbatch-arg":
			return nil, fmt.Errorf("%s needs a value", name)
		default:
			i++
			value = args[i]
		}
		flags = append(flags, name+"="+value)
	}
	return slices.Concat(flags, []string{"--"}, arguments), nil
}

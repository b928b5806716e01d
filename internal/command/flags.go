package command

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
)

// A setter is a set of options in core, which parses their text.
type setter interface {
	Set(name, value string) error
}

type optionFlag struct {
	option  core.Option
	options setter
}

func (f optionFlag) Set(value string) error { return f.options.Set(f.option.Name, value) }
func (f optionFlag) String() string         { return "" }

func (f optionFlag) Type() string {
	if f.option.Value == "" {
		return "bool" // which pflag does not print
	}
	return f.option.Value
}

// addOptions gives a command the options of core that are named, singly or by their group.
func addOptions(command *cobra.Command, names ...string) *core.Options {
	options := new(core.Options)
	for _, name := range names {
		addFlags(command, options, slices.DeleteFunc(core.ListOptions(), func(o core.Option) bool { return o.Group != name && o.Name != name }))
	}
	return options
}

func addFlags(command *cobra.Command, options setter, list []core.Option) {
	for _, option := range list {
		help := option.Help
		if choices := slices.DeleteFunc(slices.Clone(option.Choices), func(c string) bool { return c == string(core.Height) }); len(choices) > 0 {
			help += " [" + strings.Join(choices, ", ") + "]"
		}
		if option.Value != "" && option.Default != "" {
			help += " (default " + option.Default + ")"
		}
		if flag := command.Flags().VarPF(optionFlag{option, options}, option.Name, "", help); option.Value == "" {
			flag.NoOptDefVal = "true"
		}
	}
	command.SetUsageTemplate(strings.ReplaceAll(command.UsageTemplate(), ".FlagUsages ", ".FlagUsagesWrapped 110 "))
	// Core's message names the flag and the value already.
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if inner := errors.Unwrap(err); inner != nil && core.CodeOf(inner) == core.CodeUsage {
			return inner
		}
		return err
	})
}

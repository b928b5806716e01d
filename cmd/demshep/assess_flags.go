package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
)

// A measureFlag is an [optionFlag] whose text goes to package assess.
type measureFlag struct {
	optionFlag
	options *measureOptions
}

func (f measureFlag) Set(value string) error { return f.options.Set(f.option.Name, value) }

func addFlags(command *cobra.Command, options *measureOptions, list []core.Option) {
	addOptions(command) // for the help's layout and the errors' wording
	for _, option := range list {
		help := option.Help
		if len(option.Choices) > 0 {
			help = strings.Join(option.Choices, ", ") + ": " + help
		}
		flag := command.Flags().VarPF(measureFlag{optionFlag{option: option}, options}, option.Name, "", help)
		if option.Value == "" {
			flag.NoOptDefVal = "true"
		} else if option.Default != "" {
			flag.Usage += " (default " + option.Default + ")"
		}
	}
}

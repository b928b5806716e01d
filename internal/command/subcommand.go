package command

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/jobs"
)

// newSubcommand makes a command of a job. It only collects the words; core parses and checks them.
func (run *invocation) newSubcommand(job jobs.Job) *cobra.Command {
	var settings []jobs.Setting
	command := &cobra.Command{
		Use:     job.Name,
		Short:   job.Summary,
		Long:    job.Help,
		Version: core.Version,
		RunE: func(command *cobra.Command, operands []string) error {
			return run.runJob(command, job, jobs.Request{Operands: operands, Settings: settings})
		},
	}
	for _, option := range job.Options {
		flag := command.Flags().VarPF(optionFlag{option: option, settings: &settings}, option.Name, "", option.Help)
		if option.Value == "" {
			flag.NoOptDefVal = "true"
		}
	}
	command.SetUsageFunc(func(command *cobra.Command) error {
		_, err := fmt.Fprint(command.OutOrStderr(), usageOf(job))
		return err
	})
	return command
}

func (run *invocation) runJob(command *cobra.Command, job jobs.Job, request jobs.Request) error {
	run.started = true
	console := newConsole(job.Name, run.quiet)
	defer console.endBar()
	for _, note := range run.notes {
		console.note(note)
	}

	request.Stdin = console.input()
	request.Stdout = console.output()
	result, err := job.Run(command.Context(), run.newHost(console.warn), request, console.monitor())
	console.endBar()
	if err != nil {
		return err
	}

	if !run.quiet || !result.Filed {
		_, err = fmt.Fprint(command.OutOrStdout(), result.Text)
	}
	if result.Summary != "" {
		console.note(result.Summary)
	}
	return err
}

// An optionFlag is a flag that adds what it is given to a list of settings.
type optionFlag struct {
	option   core.Option
	settings *[]jobs.Setting
}

func (f optionFlag) Set(value string) error {
	*f.settings = append(*f.settings, jobs.Setting{Name: f.option.Name, Value: value})
	return nil
}

func (f optionFlag) String() string { return "" }
func (f optionFlag) Type() string   { return f.option.Value }

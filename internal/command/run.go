// Package command is the demshep command, without a GDAL. cmd/demshep gives it
// godal's, and libdemshep runs it on a host's, as the Python package does.
// Its subcommands and their flags come from the table in core/jobs.
package command

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/jobs"
	"github.com/demshep/demshep/core/points"
)

// Exit statuses.
const (
	done       = 0
	failed     = 1
	wrongUsage = 2
)

// A HostMaker returns a host that passes GDAL's warnings to warn.
type HostMaker func(warn func(message string)) points.Host

// An invocation is one run of the command.
type invocation struct {
	newHost HostMaker
	quiet   bool
	notes   []string // on how the flags of GDAL's programs were understood
	started bool     // a job has begun; errors before that are about the command line
}

// Run does what a command line asks, on the standard streams, and returns the exit status.
func Run(ctx context.Context, newHost HostMaker, arguments []string) int {
	run := &invocation{newHost: newHost}
	command, err := run.execute(ctx, arguments)
	switch {
	case err == nil:
		return done
	case errors.Is(err, context.Canceled) || ctx.Err() != nil:
		fmt.Fprintln(os.Stderr, "demshep: interrupted; nothing was written")
		return failed
	case run.started && core.CodeOf(err) != core.CodeUsage:
		fmt.Fprintln(os.Stderr, "demshep:", err)
		return failed
	}
	fmt.Fprintf(os.Stderr, "demshep: %v\nSee \"%s --help\".\n", err, command.CommandPath())
	return wrongUsage
}

// execute returns the subcommand that the arguments name, or else the root, with what went wrong.
func (run *invocation) execute(ctx context.Context, arguments []string) (*cobra.Command, error) {
	root := run.newRoot()
	translated, err := translate(arguments)
	if err != nil {
		return root, err
	}
	run.notes = translated.notes
	root.SetArgs(translated.words)
	return root.ExecuteContextC(ctx)
}

func (run *invocation) newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "demshep",
		Short:         "Turn elevation data into a smooth surface, by multinode Shepard interpolation",
		Version:       core.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("demshep {{.Version}}\n")
	root.CompletionOptions.HiddenDefaultCmd = true
	root.PersistentFlags().BoolVarP(&run.quiet, "quiet", "q", false, "print only warnings and errors")

	var examples []string
	for _, job := range jobs.All() {
		root.AddCommand(run.newSubcommand(job))
		examples = append(examples, job.Examples[0])
	}
	root.Example = indented(examples)
	return root
}

// The help lists the jobs in the table's order, which follows the order of the work.
func init() { cobra.EnableCommandSorting = false }

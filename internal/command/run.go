// Package command is the demshep command, without a GDAL. cmd/demshep gives it
// godal's, and libdemshep runs it on a host's, as the Python package does.
package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/points"
)

// Exit statuses.
const (
	failed     = 1
	wrongUsage = 2
)

// commands make the subcommands. Each one's file adds it.
var commands []func() *cobra.Command

// A HostMaker returns a host that passes GDAL's warnings to warn.
type HostMaker func(warn func(message string)) points.Host

// hostKey finds the [HostMaker] in a command's context.
type hostKey struct{}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "demshep",
		Short: "Turn an elevation raster into a smooth surface, by multinode Shepard interpolation",
		Example: `  demshep resample dem.tif fine.tif --factor 4 --method adaptive
  demshep derive dem.tif slope.tif --product slope
  demshep sample dem.tif points.csv
  demshep assess dem.tif --report report.html`,
		Version:       core.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("demshep {{.Version}}\n")
	root.CompletionOptions.HiddenDefaultCmd = true
	root.PersistentFlags().BoolP("quiet", "q", false, "print only warnings and errors")
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	return root
}

// Run does what a command line asks, on the standard streams, and returns the exit status.
func Run(ctx context.Context, newHost HostMaker, arguments []string) int {
	ctx = context.WithValue(ctx, hostKey{}, newHost)
	root := newRoot()
	started := false // errors before a command starts are about its usage
	translated, err := fromGDALWarp(arguments)
	root.PersistentPreRun = func(command *cobra.Command, _ []string) {
		started = true
		c := newConsole(command)
		defer c.close()
		for _, note := range translated.notes {
			c.note(note)
		}
	}
	for _, command := range root.Commands() {
		command.Version = root.Version
		command.Flags().SortFlags = false
	}
	command := root
	if err == nil {
		root.SetArgs(translated.words)
		command, err = root.ExecuteContextC(ctx)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled) || ctx.Err() != nil:
		fmt.Fprintln(os.Stderr, "demshep: interrupted; nothing was written")
		return failed
	case started && core.CodeOf(err) != core.CodeUsage:
		fmt.Fprintln(os.Stderr, "demshep:", err)
		return failed
	}
	fmt.Fprintf(os.Stderr, "demshep: %v\nSee \"%s --help\".\n", err, command.CommandPath())
	return wrongUsage
}

// operands checks the count of a command's file names. The last optional of them may be left out, and IN may be many.
func operands(optional int, names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, given []string) error {
		// A number that is no file has strayed from a list.
		stray := slices.IndexFunc(given, func(word string) bool {
			_, notANumber := strconv.ParseFloat(word, 64)
			_, notAFile := os.Stat(word)
			return notANumber == nil && notAFile != nil
		})
		if stray < 0 && names[0] != "IN" {
			stray = len(names)
		}
		switch {
		case len(given) < len(names)-optional:
			return fmt.Errorf("%s is missing: %s", names[len(given)], command.UseLine())
		case len(given) > len(names) && stray >= 0:
			return fmt.Errorf("%q is one argument too many (lists take commas, as in 10,10): %s", given[stray], command.UseLine())
		}
		return nil
	}
}

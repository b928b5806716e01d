package command

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess"
)

func init() { commands = append(commands, newCompare) }

func newCompare() *cobra.Command {
	command := &cobra.Command{
		Use:   "compare REFERENCE OTHER",
		Short: "Measure how far one DEM lies from another",
		Long: `Measure how far OTHER lies from REFERENCE, vertically and horizontally, over the cells that both have.

The vertical figures are those of OTHER minus REFERENCE. The horizontal one is the area between their contours
divided by the contours' mean length, in metres. Both DEMs must be on one grid; "demshep resample --like" puts
one there. --band and --src-nodata apply to both.`,
		Example: `  demshep compare lidar.tif other.tif
  demshep compare lidar.tif other.tif --contour-interval 5 --report report.html --difference difference.tif
  demshep compare lidar.tif other.tif --json - | jq .horizontal.mean`,
		Args: operands(0, "REFERENCE", "OTHER"),
	}
	measureWith(command, assess.CompareOptions(), func(ctx context.Context, host core.Host, files []string, o assess.Options, m core.Monitor) (figures, error) {
		return assess.Compare(ctx, host, files[0], files[1], o, m)
	})
	return command
}

// figures are what compare and assess find.
type figures interface {
	Table() string
	JSON() []byte
}

// measureOptions are those of package assess, and what the command adds to them.
type measureOptions struct {
	assess.Options
	printJSON bool
	outputs   map[string]string // the file that each option names
}

func (o *measureOptions) Set(name, value string) error {
	if name == "json" && value == "-" {
		o.printJSON = true
		return nil
	}
	o.outputs[name] = value
	return o.Options.Set(name, value)
}

// measureWith gives a command its options, and makes it print what job finds.
func measureWith(command *cobra.Command, list []core.Option,
	job func(context.Context, core.Host, []string, assess.Options, core.Monitor) (figures, error)) {
	options := &measureOptions{outputs: map[string]string{}}
	list[slices.IndexFunc(list, func(o core.Option) bool { return o.Name == "json" })].Help += "; - prints it in place of the table"
	addFlags(command, options, list)
	command.RunE = func(command *cobra.Command, files []string) error {
		c := newConsole(command)
		defer c.close()
		found, err := job(command.Context(), c.host(), files, options.Options, c.monitor())
		c.close()
		if err != nil {
			return err
		}
		// --quiet drops the table only if the figures go somewhere else.
		written := slices.DeleteFunc([]string{options.outputs["json"], options.outputs["report"], options.outputs["difference"]},
			func(name string) bool { return name == "" })
		if options.printJSON {
			_, err = command.OutOrStdout().Write(found.JSON())
		} else if !c.quiet || len(written) == 0 {
			_, err = fmt.Fprint(command.OutOrStdout(), found.Table())
		}
		if len(written) > 0 {
			c.note("wrote " + strings.Join(written, ", "))
		}
		return err
	}
}

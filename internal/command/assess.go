package command

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess"
)

func init() { commands = append(commands, newAssess) }

func newAssess() *cobra.Command {
	command := &cobra.Command{
		Use:   "assess REFERENCE",
		Short: "Find out which resampling method suits a terrain",
		Long: `Find out which resampling method suits a terrain: coarsen a fine DEM, resample it back with each method,
and measure how far each result lies from the original, as "demshep compare" does.

The methods are demshep's adaptive, smooth and classic, with each --cells that may suit, and GDAL's cubicspline
(Cubic B-Spline in QGIS), cubic, lanczos and bilinear. All get the same float input and are scored on the same cells.
It ends with the flags that give the best of demshep's.`,
		Example: `  demshep assess lidar.tif --report report.html
  demshep assess lidar.tif --factor 2,5 --coarsen point --json figures.json
  demshep assess lidar.tif --factor 4 --contour-interval 10 --with-grass`,
		Args: operands(0, "REFERENCE"),
	}
	measureWith(command, assess.AssessOptions(), func(ctx context.Context, host core.Host, files []string, o assess.Options, m core.Monitor) (figures, error) {
		return assess.Assess(ctx, host, files[0], o, m)
	})
	return command
}

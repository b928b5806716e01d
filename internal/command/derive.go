package command

import (
	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
)

func init() { commands = append(commands, newDerive) }

func newDerive() *cobra.Command {
	command := &cobra.Command{
		Use:   "derive IN... OUT --product NAME",
		Short: "Write slope, aspect, hillshade or curvature",
		Long: `Write slope, aspect, hillshade, curvature or a partial derivative, from the derivatives of the surface itself.

The grid is IN's unless options ask for another. Degrees, feet and rotated grids need no scale flag. As in
gdaldem, aspect runs clockwise from north and is void on flat ground, and a hillshade runs from 1 to 255.
Curvature is in 1/m, and positive where the ground is convex.`,
		Example: `  demshep derive dem.tif slope.tif --product slope
  demshep derive dem.tif shade.tif --product hillshade --factor 4
  demshep derive srtm.tif curvature.tif --product profile-curvature --dst-crs EPSG:32632 --resolution 10`,
		Args: operands(0, "IN", "OUT"),
	}
	options := addOptions(command, "terrain", "grid", "surface", "clip", "source", "reading", "output", "run")
	command.RunE = func(command *cobra.Command, files []string) error {
		if options.Product() == core.Height {
			return core.Errorf(core.CodeUsage, "say what to derive, as in --product slope; for heights use demshep resample")
		}
		return writeRaster(command, files, *options)
	}
	return command
}

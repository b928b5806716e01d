package command

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/demshep/demshep/core"
)

func init() { commands = append(commands, newResample) }

func newResample() *cobra.Command {
	command := &cobra.Command{
		Use:   "resample IN... OUT",
		Short: "Write a DEM on another grid",
		Long: `Write a DEM on another grid: finer, coarser, cropped or reprojected, in one interpolation.

IN is any raster that GDAL reads, or a URL. Several, a wildcard or @LIST make one surface. OUT appears only when it is complete. A cell of OUT is void exactly when
its centre lies in a void of IN or outside it. Cells at least twice the size of IN's are averaged by area.

gdalwarp's flags work too, or are refused with the reason.`,
		Example: `  demshep resample dem.tif fine.tif --factor 4 --method adaptive
  demshep resample dem.tif 1m.tif --resolution 1 --co COMPRESS=DEFLATE
  demshep resample N46E010.hgt.zip utm.tif --dst-crs EPSG:32632 --resolution 10 --target-aligned-pixels
  demshep resample dem.tif matched.tif --like landcover.tif
  demshep resample tiles/*.tif basin.tif --cutline basin.gpkg --crop-to-cutline --factor 2
  demshep resample -tr 5 5 -t_srs EPSG:25830 -of COG dem.tif web.tif`,
		Args: operands(0, "IN", "OUT"),
	}
	options := addOptions(command, "grid", "surface", "clip", "source", "reading", "output", "run")
	command.RunE = func(command *cobra.Command, files []string) error {
		return writeRaster(command, files, *options)
	}
	return command
}

func writeRaster(command *cobra.Command, files []string, options core.Options) error {
	dst := files[len(files)-1]
	src, err := addInputs(&options, files[:len(files)-1])
	if err != nil {
		return err
	}
	c := newConsole(command)
	defer c.close()
	layout, err := core.ResampleFile(command.Context(), c.host(), src, dst, options, c.monitor())
	c.close()
	if err == nil {
		g := layout.GeoTransform
		c.note(fmt.Sprintf("wrote %s: %d x %d cells of %.6g x %.6g, %s",
			dst, layout.Width, layout.Height, math.Hypot(g[1], g[4]), math.Hypot(g[2], g[5]), layout.Type))
	}
	return err
}

// addInputs makes a mosaic of several inputs, and returns the first.
func addInputs(options *core.Options, inputs []string) (string, error) {
	for _, name := range inputs[1:] {
		if err := options.Set("add-input", name); err != nil {
			return "", err
		}
	}
	return inputs[0], nil
}

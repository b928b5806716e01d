package command

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/demshep/demshep/core/points"
)

func init() { commands = append(commands, newSample) }

// tileEndings are those of rasters that cannot be tables of points.
var tileEndings = []string{".tif", ".tiff", ".vrt", ".hgt", ".img", ".bil", ".flt", ".dem", ".dt0", ".dt1", ".dt2", ".jp2", ".nc"}

func newSample() *cobra.Command {
	command := &cobra.Command{
		Use:   "sample IN... POINTS [OUT]",
		Short: "Add heights, slope or curvature to a table of points",
		Long: `Copy a table of points, and add the height of the surface at each.

POINTS is CSV, - for standard input, or any vector file that GDAL reads. Coordinates are found under x and y,
lon and lat, or easting and northing. Rows, their order and their columns are kept. A point outside IN or in a
void stays empty, and is counted. Without OUT, CSV goes to standard output.`,
		Example: `  demshep sample dem.tif points.csv
  demshep sample dem.tif gps.csv heights.csv --points-crs EPSG:4326
  demshep sample dem.tif wells.gpkg sampled.gpkg --product slope,aspect
  echo 440100 4119900 | demshep sample dem.tif -`,
		Args: operands(1, "IN", "POINTS", "OUT"),
	}
	job, flags := points.Job{Stdin: os.Stdin, Stdout: os.Stdout}, command.Flags()
	flags.Func("product", "what to add after the height, as a `LIST` from slope, aspect, hillshade, profile-curvature, plan-curvature, dzdx, dzdy",
		func(list string) error {
			job.Products += "," + list
			_, err := points.ParseProducts(list)
			return err
		})
	flags.StringVar(&job.CRS, "points-crs", "", "the points' `CRS`, such as EPSG:4326 (their file's, or else IN's; WGS 84 for lon and lat on a projected IN)")
	flags.StringVar(&job.Columns, "columns", "", "the columns `X,Y` that hold the coordinates, by name or by number")
	flags.StringVar(&job.Layer, "layer", "", "the `LAYER` or sheet to read, if there are several")
	flags.StringVar(&job.Encoding, "encoding", "", "the CSV's code `PAGE`, such as windows-1250, if it is not Unicode")
	flags.StringVar(&job.Format, "format", "", "GDAL vector `DRIVER` for OUT, such as GPKG; by default the extension decides")
	flags.BoolVar(&job.KeepFormulas, "keep-formulas", false, "in CSV, put no apostrophe before text that a spreadsheet would run as a formula")
	options := addOptions(command, "slope-unit", "azimuth", "altitude", "z-factor", "surface", "source", "overwrite", "run")
	command.RunE = func(command *cobra.Command, files []string) error {
		// The last two are POINTS and OUT, unless the first of those is plainly one more tile.
		tiles := max(len(files)-2, 1)
		if len(files) > 2 && slices.Contains(tileEndings, strings.ToLower(filepath.Ext(files[tiles]))) {
			tiles++
		}
		var err error
		job.Raster, err = addInputs(options, files[:tiles])
		if err != nil {
			return err
		}
		job.Points = files[tiles]
		if last := files[len(files)-1]; len(files) > tiles+1 && last != "-" {
			job.Output = last
		}
		c := newConsole(command)
		defer c.close()
		if job.Output == "" && term.IsTerminal(int(os.Stdout.Fd())) {
			c.close() // a bar would run into the rows
		}
		if job.Points == "-" && term.IsTerminal(int(os.Stdin.Fd())) {
			c.note("type x and y for each point on a line of its own, and end with Ctrl-D")
		}
		counts, err := points.SampleFile(command.Context(), c.host(), job, *options, c.monitor())
		c.close()
		if err == nil && job.Output != "" {
			c.note(fmt.Sprintf("wrote %s: %d points, %d with a height", job.Output, counts.Points, counts.Points-counts.Outside-counts.Void-counts.Unplaced))
		}
		return err
	}
	return command
}

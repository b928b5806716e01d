package jobs

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/points"
)

func sampleJob() Job {
	return Job{
		Name:    "sample",
		Summary: "Add heights, slope or curvature to a table of points",
		Help: `Copy a table of points, and add the height of the surface at each.

POINTS is CSV, - for standard input, or any vector file that GDAL reads. Coordinates are found under x and y,
lon and lat, or easting and northing. Rows, their order and their columns are kept. A point outside IN or in a
void stays empty, and is counted. Without OUT, CSV goes to standard output.`,
		Examples: []string{
			"demshep sample dem.tif points.csv",
			"demshep sample dem.tif gps.csv heights.csv --points-crs EPSG:4326",
			"demshep sample dem.tif wells.gpkg sampled.gpkg --product slope,aspect",
			"echo 440100 4119900 | demshep sample dem.tif -",
		},
		Options:  sampleOptions.List(),
		operands: []operand{inputsOperand, {name: "POINTS"}, {name: "OUT", optional: true}},
		run:      runSample,
	}
}

func runSample(c call) (Result, error) {
	var settings sampleSettings
	set := func(name, value string) error { return sampleOptions.Set(&settings, name, value) }
	if err := c.parse(set); err != nil {
		return Result{}, err
	}
	tiles, table, output, err := c.sampleOperands()
	if err != nil {
		return Result{}, err
	}
	job := settings.job
	job.Points, job.Output = table, output
	job.Stdin, job.Stdout = c.Stdin, c.Stdout
	job.Raster, err = mosaicOf(tiles, &settings.shared)
	if err != nil {
		return Result{}, err
	}
	counts, err := points.SampleFile(c.ctx, c.host, job, settings.shared, c.monitor)
	if err != nil {
		return Result{}, err
	}
	return sampleResult(output, counts), nil
}

// tileEndings are those of rasters that cannot be tables of points.
var tileEndings = []string{
	".tif", ".tiff", ".vrt", ".hgt", ".img", ".bil", ".flt", ".dem", ".dt0", ".dt1", ".dt2", ".jp2", ".nc",
}

// sampleOperands splits IN... POINTS [OUT]. The output is empty if it is standard output.
func (c call) sampleOperands() (tiles []string, table, output string, err error) {
	files := c.Operands
	tileCount := max(len(files)-2, 1)
	if c.Stdout == nil {
		table, output = files[tileCount], files[tileCount+1]
		if isStream(table) || isStream(output) {
			err = core.Errorf(core.CodeUsage, "the points and the output must be files; give a path for each")
		}
		return files[:tileCount], table, output, err
	}
	// On a command line the last two are POINTS and OUT, unless the first of them is plainly one more tile.
	if len(files) > 2 && slices.Contains(tileEndings, strings.ToLower(filepath.Ext(files[tileCount]))) {
		tileCount++
	}
	if len(files) > tileCount+1 && !isStream(files[tileCount+1]) {
		output = files[tileCount+1]
	}
	return files[:tileCount], files[tileCount], output, nil
}

// isStream tells a name that stands for standard input or output.
func isStream(name string) bool { return name == "" || name == "-" }

func sampleResult(output string, counts points.Counts) Result {
	result := Result{Value: map[string]int{
		"points":   counts.Points,
		"outside":  counts.Outside,
		"void":     counts.Void,
		"unplaced": counts.Unplaced,
	}}
	if output != "" {
		withHeight := counts.Points - counts.Outside - counts.Void - counts.Unplaced
		result.Summary = fmt.Sprintf("wrote %s: %d points, %d with a height", output, counts.Points, withHeight)
	}
	return result
}

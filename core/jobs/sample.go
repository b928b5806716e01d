package jobs

import (
	"fmt"

	"github.com/demshep/demshep/core/points"
)

func sampleJob() Job {
	return Job{
		Name:    "sample",
		Summary: "Add heights, slope or curvature to points, or make profiles along lines",
		Help: `Copy a table of points, and add the height of the surface at each.

POINTS is CSV, - for standard input, or any vector file that GDAL reads. Coordinates are found under x and y,
lon and lat, or easting and northing. Rows, their order and their columns are kept. A point outside IN or in a
void stays empty, and is counted. Without OUT, CSV goes to standard output.

With --step, POINTS holds lines, and OUT gets their profiles: the line's number and fields, the distance in
metres, x, y and the height. With --drape too, OUT gets the lines in 3D.`,
		Examples: []string{
			"demshep sample dem.tif points.csv",
			"demshep sample dem.tif gps.csv heights.csv --points-crs EPSG:4326",
			"demshep sample dem.tif wells.gpkg sampled.gpkg --product slope,aspect",
			"demshep sample dem.tif sections.gpkg profiles.csv --step 5",
			"demshep sample dem.tif roads.shp roads3d.gpkg --step 10 --drape",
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
	files, err := c.sampleOperands(&settings)
	if err != nil {
		return Result{}, err
	}
	job := settings.job
	job.Points, job.Output = files.points, files.output
	job.Stdin, job.Stdout = c.Stdin, c.Stdout
	job.Raster, err = mosaicOf(files.tiles, &settings.shared)
	if err != nil {
		return Result{}, err
	}
	counts, err := points.SampleFile(c.ctx, c.host, job, settings.shared, c.monitor)
	if err != nil {
		return Result{}, err
	}
	return sampleResult(files.output, counts), nil
}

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

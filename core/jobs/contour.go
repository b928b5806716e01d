package jobs

import (
	"fmt"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/contour"
)

func contourJob() Job {
	return Job{
		Name:    "contour",
		Summary: "Trace smooth contour lines",
		Help: `Trace the contour lines of the smooth surface into a vector file, such as .gpkg, .shp, .geojson or .dxf.

Each line has the fields height and is_index, and the higher ground on its right. Lines never cross, run on across
tiles, and end on the edges of voids. For SRTM add --noise 4, and for other heights in whole metres --method adaptive.

The flags of gdal_contour work too, or are refused with the reason.`,
		Examples: []string{
			"demshep contour dem.tif contours.gpkg --interval 10",
			"demshep contour N46E010.hgt.zip contours.gpkg --interval 20 --noise 4 --dst-crs utm --min-length 200m",
			"demshep contour tiles/*.tif site.dxf --interval 2ft --cutline site.gpkg",
			"demshep contour dem.tif flood.geojson --levels 412.5,415",
			"demshep contour -a elev -i 10 dem.tif contours.shp",
		},
		Options:  contour.Options.List(),
		operands: []operand{inputsOperand, outputOperand},
		run:      runContour,
	}
}

func runContour(c call) (Result, error) {
	var options core.ContourOptions
	if err := c.parse(options.Set); err != nil {
		return Result{}, err
	}
	inputs, output, err := c.rastersAndOutput()
	if err != nil {
		return Result{}, err
	}
	first, err := mosaicOf(inputs, &options)
	if err != nil {
		return Result{}, err
	}
	counts, err := core.ContourFile(c.ctx, c.host, first, output, options, c.monitor)
	if err != nil {
		return Result{}, err
	}
	summary := fmt.Sprintf("wrote %s: %d lines with %d vertices", output, counts.Lines, counts.Vertices)
	return Result{Value: counts, Summary: summary}, nil
}

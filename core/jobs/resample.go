package jobs

import (
	"fmt"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

func resampleJob() Job {
	return Job{
		Name:    "resample",
		Summary: "Write a DEM on another grid",
		Help: `Write a DEM on another grid: finer, coarser, cropped or reprojected, in one interpolation.

IN is any raster that GDAL reads, or a URL. Several, a wildcard or @LIST make one surface. OUT appears only
when it is complete. A cell of OUT is void exactly when its centre lies in a void of IN or outside it. Cells
at least twice the size of IN's are averaged by area.

For SRTM give --noise 4, and for LiDAR and other clean DEMs --method adaptive. Against finer surveys, the first
has 0.94 of the height error of GDAL's cubic and 0.92 of its slope error. On fine DEMs that were averaged and
resampled back, the second has 0.83 of its height error.

The flags of gdalwarp and gdal_translate work too, or are refused with the reason.`,
		Examples: []string{
			"demshep resample dem.tif fine.tif --factor 4 --method adaptive",
			"demshep resample dem.tif 1m.tif --resolution 1 --co COMPRESS=DEFLATE",
			"demshep resample N46E010.hgt.zip utm.tif --dst-crs utm --resolution 10m --noise 4",
			"demshep resample dem.tif matched.tif --like landcover.tif",
			"demshep resample tiles/*.tif basin.tif --cutline basin.gpkg --crop-to-cutline --factor 2",
			"demshep resample -tr 5 5 -t_srs EPSG:25830 -of COG dem.tif web.tif",
		},
		Options:  option.All.Without("terrain").List(),
		operands: []operand{inputsOperand, outputOperand},
		run:      runResample,
	}
}

func runResample(c call) (Result, error) {
	var options core.Options
	if err := c.parse(options.Set); err != nil {
		return Result{}, err
	}
	return writeRaster(c, options)
}

// writeRaster runs a job of the form IN... OUT that makes one raster.
func writeRaster(c call, options core.Options) (Result, error) {
	inputs, output, err := c.rastersAndOutput()
	if err != nil {
		return Result{}, err
	}
	first, err := mosaicOf(inputs, &options)
	if err != nil {
		return Result{}, err
	}
	layout, err := core.ResampleFile(c.ctx, c.host, first, output, options, c.monitor)
	if err != nil {
		return Result{}, err
	}
	return rasterResult(output, layout), nil
}

// rasterResult describes a raster that has been written.
func rasterResult(path string, layout core.Layout) Result {
	width, height := raster.AffineOf(layout.Grid).CellSize()
	return Result{
		Value: layout,
		Summary: fmt.Sprintf("wrote %s: %d x %d cells of %.6g x %.6g, %s",
			path, layout.Width, layout.Height, width, height, layout.Type),
	}
}

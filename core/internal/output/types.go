package output

import (
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// derivedNodata marks voids in terrain products, as gdaldem does.
const derivedNodata = -9999

// CellType returns the type of the output's cells.
func CellType(source raster.Type, o option.Settings) raster.Type {
	switch {
	case o.CellType != 0:
		return o.CellType
	case o.Product() == option.Hillshade:
		return raster.Byte
	case source == raster.Float64:
		return raster.Float64
	}
	return raster.Float32
}

// Nodata returns the value that will mark voids.
func Nodata(info raster.Info, o option.Settings, cells raster.Type) (float64, error) {
	// Under an alpha band, the voids of an integer type get their usual value without its being declared.
	if o.NoDstNodata && !(o.DstAlpha && raster.IsInteger(cells)) {
		return math.NaN(), nil
	}
	if o.DstNodata != nil && !raster.Holds(cells, *o.DstNodata) {
		return 0, job.Errorf(job.CodeUsage, "--dst-nodata %g does not fit the type %s; choose another value or "+
			"another --type", *o.DstNodata, cells)
	}
	wanted := wantedNodata(info, o)
	low, high := raster.Range(cells)
	switch {
	case cells == raster.Float32 && raster.Holds(cells, wanted):
		return float64(float32(wanted)), nil
	case raster.Holds(cells, wanted):
		return wanted, nil
	case !raster.IsInteger(cells):
		return math.NaN(), nil
	case low < 0:
		return low, nil
	}
	return high, nil
}

// wantedNodata returns the value that marks voids if the type holds it.
func wantedNodata(info raster.Info, o option.Settings) float64 {
	switch {
	case o.DstNodata != nil:
		return *o.DstNodata
	case o.Product() == option.Hillshade:
		return 0
	case o.Product() != option.Height:
		return derivedNodata
	case info.Nodata != nil && info.Scale == 1 && info.Offset == 0:
		return *info.Nodata
	}
	return math.NaN()
}

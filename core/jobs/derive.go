package jobs

import (
	"slices"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
)

func deriveJob() Job {
	return Job{
		Name:    "derive",
		Summary: "Write slope, aspect, hillshade or curvature",
		Help: `Write slope, aspect, hillshade, curvature or a partial derivative, from the derivatives of the surface.
--product says which.

The grid is IN's unless options ask for another. Degrees, feet and rotated grids need no scale flag. As in
gdaldem, aspect runs clockwise from north and is void on flat ground, and a hillshade runs from 1 to 255.
Curvature is in 1/m, and positive where the ground is convex.

The form and the flags of gdaldem work too, or are refused with the reason.`,
		Examples: []string{
			"demshep derive dem.tif slope.tif --product slope",
			"demshep derive dem.tif shade.tif --product hillshade --factor 4",
			"demshep derive srtm.tif curvature.tif --product profile-curvature --dst-crs EPSG:32632 --resolution 10",
			"demshep derive hillshade dem.tif shade.tif -az 270 -compute_edges",
		},
		Options:  slices.Concat(option.All.Only("terrain"), option.All.Without("terrain")).List(),
		operands: []operand{inputsOperand, outputOperand},
		run:      runDerive,
	}
}

func runDerive(c call) (Result, error) {
	var options core.Options
	if err := c.parse(options.Set); err != nil {
		return Result{}, err
	}
	if options.Product() == core.Height {
		return Result{}, core.Errorf(core.CodeUsage,
			"say what to derive, as in --product slope; for heights use demshep resample")
	}
	return writeRaster(c, options)
}

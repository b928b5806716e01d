package jobs

import "github.com/demshep/demshep/core/assess"

func assessJob() Job {
	return Job{
		Name:    "assess",
		Summary: "Find out which resampling method suits a terrain",
		Help: `Find out which resampling method suits a terrain: coarsen a fine DEM, resample it back with each method,
and measure how far each result lies from the original, as "demshep compare" does.

The methods are demshep's adaptive, smooth and classic, with each --cells that may suit, and GDAL's cubicspline
(Cubic B-Spline in QGIS), cubic, lanczos and bilinear. All get the same float input and are scored on the same
cells. It ends with the flags that give the best of demshep's.`,
		Examples: []string{
			"demshep assess lidar.tif --report report.html",
			"demshep assess lidar.tif --factor 2,5 --coarsen point --json figures.json",
			"demshep assess lidar.tif --factor 4 --contour-interval 10 --with-grass",
		},
		Options:  assess.AssessOptions(),
		operands: []operand{{name: "REFERENCE"}},
		run:      runAssess,
	}
}

func runAssess(c call) (Result, error) {
	return measure(c, assess.AssessOptions(), func(options assess.Options) (figures, error) {
		return assess.Assess(c.ctx, c.host, c.Operands[0], options, c.monitor)
	})
}

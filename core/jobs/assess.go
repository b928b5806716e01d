package jobs

import "github.com/demshep/demshep/core/assess"

func assessJob() Job {
	return Job{
		Name:    "assess",
		Summary: "Find out which resampling method suits a terrain",
		Help: `Find out which resampling method suits a DEM, and print the flags that give the best of demshep's.

With --truth, each method resamples DEM onto your finer survey of part of the ground, and is scored against it,
less a constant offset. A few levels of --noise take part. That is the test for a download such as SRTM.

Without it, DEM is coarsened, resampled back, and compared with itself. Such a round trip shows how much detail a
method recovers from clean cells, but not what it makes of noise.

The methods are demshep's adaptive, smooth and classic, with each --cells that may suit, and GDAL's cubicspline
(Cubic B-Spline in QGIS), cubic, lanczos and bilinear. All are scored on the same cells.`,
		Examples: []string{
			"demshep assess srtm.tif --truth lidar.tif --report report.html",
			"demshep assess lidar.tif --report report.html",
			"demshep assess lidar.tif --factor 2,5 --coarsen point --json figures.json",
		},
		Options:  assess.AssessOptions(),
		operands: []operand{{name: "DEM"}},
		run:      runAssess,
	}
}

func runAssess(c call) (Result, error) {
	return measure(c, assess.AssessOptions(), func(options assess.Options) (figures, error) {
		return assess.Assess(c.ctx, c.host, c.Operands[0], options, c.monitor)
	})
}

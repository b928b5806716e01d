package jobs

import "github.com/demshep/demshep/core/assess"

func compareJob() Job {
	return Job{
		Name:    "compare",
		Summary: "Measure how far one DEM lies from another",
		Help: `Measure how far OTHER lies from REFERENCE, vertically and horizontally, over the cells that both have.

The vertical figures are those of OTHER minus REFERENCE. The horizontal one is the area between their contours
divided by the contours' mean length, in metres. Both DEMs must be on one grid; "demshep resample --like" puts
one there. --band and --src-nodata apply to both.`,
		Examples: []string{
			"demshep compare lidar.tif other.tif",
			"demshep compare lidar.tif other.tif --contour-interval 5 --report report.html --difference difference.tif",
			"demshep compare lidar.tif other.tif --json - | jq .horizontal.mean",
		},
		Options:  assess.CompareOptions(),
		operands: []operand{{name: "REFERENCE"}, {name: "OTHER"}},
		run:      runCompare,
	}
}

func runCompare(c call) (Result, error) {
	return measure(c, assess.CompareOptions(), func(options assess.Options) (figures, error) {
		return assess.Compare(c.ctx, c.host, c.Operands[0], c.Operands[1], options, c.monitor)
	})
}

package jobs

import "github.com/demshep/demshep/core/assess"

func compareJob() Job {
	return Job{
		Name:    "compare",
		Summary: "Measure how far one DEM lies from another, and the volume between them",
		Help: `Measure how far OTHER, or a constant --level, lies from REFERENCE, over the cells that both have.
If OTHER lies on another grid, it is resampled onto that of REFERENCE.

The vertical figures are those of OTHER minus REFERENCE. The horizontal one is the area between their contours
divided by the contours' mean length, in metres. Cut is the volume where OTHER is lower, and fill where it is
higher, in cubic metres. --band, --src-nodata and --src-crs apply to both DEMs.`,
		Examples: []string{
			"demshep compare lidar.tif other.tif --report report.html --difference difference.tif",
			"demshep compare before.tif after.tif --cutline site.gpkg --threshold 0.2",
			"demshep compare dem.tif --level 412 --cutline lake.gpkg --json - | jq .volume.fill",
		},
		Options:  assess.CompareOptions(),
		operands: []operand{{name: "REFERENCE"}, {name: "OTHER", byOption: true}},
		run:      runCompare,
	}
}

func runCompare(c call) (Result, error) {
	reference, other := c.Operands[0], ""
	if len(c.Operands) > 1 {
		other = c.Operands[1]
	}
	return measure(c, assess.CompareOptions(), func(options assess.Options) (figures, error) {
		return assess.Compare(c.ctx, c.host, reference, other, options, c.monitor)
	})
}

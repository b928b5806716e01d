package core

import "github.com/demshep/demshep/core/internal/warpvrt"

// WarpedVRT returns a VRT that shows a raster on the target grid by one of GDAL's own methods, as the assessment runs
// them: "bilinear", "cubic", "cubicspline" or "lanczos". The source is named by an absolute path, and holds
// floating-point heights with NaN at voids; its Nodata is nil if it has none. The operation may be empty.
func WarpedVRT(source Info, target Grid, method, operation string) (string, error) {
	return warpvrt.Warp{Source: source, Target: target, Method: method, Operation: operation}.Text()
}

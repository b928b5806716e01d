package main

// #include "bridge.h"
import "C"

import "github.com/demshep/demshep/core"

// longestListedSide bounds the memory that a list of patch starts takes, since running out would end the host.
const longestListedSide = 1 << 24

//export goSurfacePatchStarts
func goSurfacePatchStarts(
	handle C.bridge_handle, axis C.int, out *C.int64_t, capacity C.size_t, count *C.size_t,
) C.demshep_status {
	return surfaces.call(handle, func(s *surface) error {
		if axis != 0 && axis != 1 {
			return core.Errorf(core.CodeUsage, "there is no axis %d; give 0 for columns or 1 for rows", axis)
		}
		if side := max(s.raster.grid.width, s.raster.grid.height); side > longestListedSide {
			return core.Errorf(core.CodeLimit,
				"patches are listed for sides of at most %d nodes, not %d; find them from the weights at a point",
				longestListedSide, side)
		}
		var starts [2][]int
		starts[0], starts[1] = s.core.PatchStarts()
		return giveList(starts[axis], out, capacity, count, func(start int) C.int64_t { return C.int64_t(start) })
	})
}

//export goSurfacePatch
func goSurfacePatch(handle C.bridge_handle, column, row C.int64_t, out *C.demshep_patch) C.demshep_status {
	return surfaces.call(handle, func(s *surface) error {
		return s.run(nil, func(*call) error {
			p, err := s.core.Patch(int(column), int(row))
			if err != nil {
				return err
			}
			patch := C.demshep_patch{
				columns:  C.int(len(p.X)),
				rows:     C.int(len(p.Y)),
				centre_x: C.double(p.CentreX),
				centre_y: C.double(p.CentreY),
				scale_x:  C.double(p.ScaleX),
				scale_y:  C.double(p.ScaleY),
			}
			copyDoubles(patch.x[:], p.X)
			copyDoubles(patch.y[:], p.Y)
			copyDoubles(patch.z[:], p.Z)
			copyDoubles(patch.coefficients[:], p.Coefficients)
			return give("patch", out, patch)
		})
	})
}

//export goSurfaceWeights
func goSurfaceWeights(
	handle C.bridge_handle, x, y C.double, out *C.demshep_weight, capacity C.size_t, count *C.size_t,
) C.demshep_status {
	return surfaces.call(handle, func(s *surface) error {
		weights, err := s.core.Weights(float64(x), float64(y))
		if err != nil {
			return err
		}
		return giveList(weights, out, capacity, count, func(w core.Weight) C.demshep_weight {
			return C.demshep_weight{column: C.int64_t(w.Column), row: C.int64_t(w.Row), weight: C.double(w.Weight)}
		})
	})
}

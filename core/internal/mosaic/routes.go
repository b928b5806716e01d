package mosaic

import (
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// routes keeps one transform for each pair of CRSs, however many sheets use it.
type routes struct {
	projector raster.Projector

	mutex      sync.Mutex
	alike      map[[2]string]bool
	transforms map[raster.Route]*sharedTransform
}

// A sharedTransform takes calls from several goroutines. Only [routes.close] closes the inner one.
type sharedTransform struct {
	raster.Transform
	inner raster.Transform
}

// same tells whether coordinates in two CRSs are the same.
func (r *routes) same(a, b string) bool {
	if a == b || a == "" || b == "" {
		return true
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	same, known := r.alike[[2]string{a, b}]
	if !known {
		if r.alike == nil {
			r.alike = map[[2]string]bool{}
		}
		// After an error the two count as different, and seeking a way between them will say what is wrong.
		same, _ = r.projector.SameCRS(crs.Describe(a).Horizontal, crs.Describe(b).Horizontal)
		r.alike[[2]string{a, b}] = same
	}
	return same
}

// open returns nil if coordinates stay as they are.
func (r *routes) open(route raster.Route) (raster.Transform, error) {
	if route.Back == "" && r.same(route.From, route.To) {
		return nil, nil
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.transforms[route] == nil {
		inner, err := route.Open(r.projector)
		if err != nil {
			return nil, job.Errorf(job.CodeInput, "there is no way from %s to %s (%v); check the CRSs of the inputs",
				crs.Describe(route.From).Name, crs.Describe(route.To).Name, err)
		}
		if r.transforms == nil {
			r.transforms = map[raster.Route]*sharedTransform{}
		}
		r.transforms[route] = &sharedTransform{Transform: raster.OneAtATime(inner), inner: inner}
	}
	return r.transforms[route], nil
}

// convert returns copies of the points, in another CRS.
func (r *routes) convert(from, to string, x, y []float64) (_, _ []float64, err error) {
	x = slices.Clone(x)
	y = slices.Clone(y)
	transform, err := r.open(raster.Route{From: from, To: to})
	if transform != nil && len(x) > 0 {
		err = transform.Apply(x, y)
	}
	return x, y, err
}

// outline returns bounds in another CRS.
func (r *routes) outline(from, to string, b raster.Bounds) (raster.Bounds, error) {
	transform, err := r.open(raster.Route{From: from, To: to})
	if transform == nil {
		return b, err
	}
	return raster.Outline(transform, b, crs.Describe(to).Turn())
}

func (r *routes) close() {
	for _, t := range r.transforms {
		t.inner.Close()
	}
	r.transforms = nil
}

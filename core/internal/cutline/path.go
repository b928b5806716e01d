package cutline

import (
	"math"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A path takes points from one CRS to another, in legs. It has none where the two are the same.
type path struct {
	owner *Polygons
	legs  []raster.Transform
}

// pathFrom returns the path from a CRS to the polygons'. See [Polygons.On] for toSource.
func (p *Polygons) pathFrom(system string, toSource raster.Route) (path, error) {
	if toSource.Back == "" {
		return p.pathAlong(raster.Route{From: system, To: p.crs})
	}
	return p.pathAlong(toSource, raster.Route{From: toSource.To, To: p.crs})
}

func (p *Polygons) pathAlong(routes ...raster.Route) (path, error) {
	way := path{owner: p}
	for _, route := range routes {
		leg, err := p.open(route)
		if err != nil {
			return path{}, job.Errorf(job.CodeInput, "there is no way from %s to %s for %s (%v); "+
				"check its CRS, or give --cutline-crs",
				crs.Describe(route.From).Name, crs.Describe(route.To).Name, p.name, err)
		}
		if leg != nil {
			way.legs = append(way.legs, leg)
		}
	}
	return way, nil
}

// open returns a route's transform, which all paths share, or nil if coordinates stay as they are.
func (p *Polygons) open(route raster.Route) (raster.Transform, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if known := p.transforms[route]; known != nil {
		return known, nil
	}
	if route.Back == "" {
		if route.From == "" || route.To == "" || route.From == route.To {
			return nil, nil
		}
		same, err := p.projector.SameCRS(crs.Describe(route.From).Horizontal, crs.Describe(route.To).Horizontal)
		if same || err != nil {
			return nil, err
		}
	}
	transform, err := route.Open(p.projector)
	if err != nil {
		return nil, err
	}
	p.transforms[route] = transform
	return transform, nil
}

// Apply implements [raster.Transform].
func (w path) Apply(x, y []float64) error {
	if len(x) == 0 {
		return nil
	}
	w.owner.mutex.Lock()
	defer w.owner.mutex.Unlock()
	for _, leg := range w.legs {
		if err := leg.Apply(x, y); err != nil {
			return err
		}
	}
	return nil
}

// Close implements [raster.Transform]. The legs belong to the polygons.
func (w path) Close() {}

// apply moves points in place. One that has no image stops being finite.
func (w path) apply(points []point) error {
	x := make([]float64, len(points))
	y := make([]float64, len(points))
	for i, p := range points {
		x[i], y[i] = p.x, p.y
	}
	err := w.Apply(x, y)
	for i := range points {
		points[i] = point{x: x[i], y: y[i]}
	}
	return err
}

// applyForMask leaves any error for [Polygons.Err].
func (w path) applyForMask(points []point) {
	err := w.apply(points)
	if err == nil {
		return
	}
	for i := range points {
		points[i].x = math.NaN()
	}
	w.owner.mutex.Lock()
	defer w.owner.mutex.Unlock()
	if w.owner.err == nil {
		w.owner.err = err
	}
}

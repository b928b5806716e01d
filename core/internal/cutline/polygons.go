package cutline

import (
	"cmp"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/raster"
)

// Polygons are a cutline. A point lies inside where the rings wind around it, so polygons that overlap unite.
// Their masks are safe for concurrent use.
type Polygons struct {
	// Files are those that were read.
	Files []string

	name       string // for messages
	rings      []ring
	bounds     raster.Bounds
	crs        string // WKT; empty only if the source has no CRS either
	allTouched bool
	projector  raster.Projector // may be nil

	mutex      sync.Mutex // guards the fields below, and is held while a transform works
	transforms map[raster.Route]raster.Transform
	err        error // the first that a mask met
}

// A ring is an outline or a hole. Its last vertex is joined to its first.
type ring struct {
	vertices geometry.Line
	bounds   raster.Bounds
	hole     bool
}

// add takes the polygons among some shapes or, if there are none, the closed lines, which CAD draws in their place.
func (p *Polygons) add(shapes *geometry.Shapes) {
	for _, polygon := range shapes.Polygons {
		for k, vertices := range polygon {
			p.addRing(vertices, k > 0)
		}
	}
	if len(p.rings) > 0 {
		return
	}
	for _, line := range shapes.Lines {
		if line.Closed() {
			p.addRing(line, false)
		}
	}
}

func (p *Polygons) addRing(vertices geometry.Line, hole bool) {
	if len(vertices) < 3 {
		return
	}
	bounds := raster.NoBounds
	for _, v := range vertices {
		bounds = bounds.With(v.X, v.Y)
	}
	p.rings = append(p.rings, ring{vertices: vertices, bounds: bounds, hole: hole})
	p.bounds = p.bounds.Union(bounds)
}

// String names the cutline and says where it lies, for messages.
func (p *Polygons) String() string {
	where := p.bounds.String()
	if p.crs != "" {
		where += " in " + cmp.Or(crs.Describe(p.crs).Name, "its CRS")
	}
	return p.name + " (" + where + ")"
}

// Err returns the first error that a mask met in transforming cells. That mask's rows are wrong from then on.
// It may be called on nil.
func (p *Polygons) Err() error {
	if p == nil {
		return nil
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.err
}

// Close releases the transforms of all masks. It may be called on nil.
func (p *Polygons) Close() {
	if p == nil {
		return
	}
	for _, transform := range p.transforms {
		transform.Close()
	}
	clear(p.transforms)
}

// HasCRS tells whether the polygons have a CRS.
func (p *Polygons) HasCRS() bool { return p.crs != "" }

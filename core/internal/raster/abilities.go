package raster

import (
	"errors"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/internal/vector"
	"github.com/demshep/demshep/internal/vertical"
)

// A [Host] or a [Projector] may have these abilities too. They are apart because
// those interfaces are released, and one more method would break whoever implements them.
type (
	// An Opener takes GDAL's open options, as KEY=VALUE.
	Opener interface {
		OpenWith(name string, options []string) (Dataset, error)
	}
	// A Lister names the files in a folder of GDAL's, such as an archive, and in those below it.
	Lister interface {
		List(folder string) ([]string, error)
	}
	// An Operator is NewTransform with coordinate epochs, which are 0 if unknown, and
	// with a PROJ operation that leads back from to to from, or none.
	Operator interface {
		NewOperation(from, to string, fromEpoch, toEpoch float64, back string) (Transform, error)
	}
	// A VectorReader reads what a cutline needs of vector files.
	VectorReader interface {
		LayerNames(name string) ([]string, error)
		// Geometries returns a layer's CRS, and the features that an SQL condition leaves, as 2D well-known binary
		// without curves.
		Geometries(name, layer, where string) (crs string, geometries [][]byte, err error)
	}
	// A FeatureHost reads and writes vector features with their attributes and heights, in batches.
	FeatureHost = vector.Host
	// A HeightOperator converts heights along with positions. Use it through [Route.OpenHeights].
	HeightOperator = vertical.Host
)

// OpenWith opens a raster with open options, if there are any.
func OpenWith(host Host, name string, options []string) (Dataset, error) {
	if len(options) == 0 {
		return host.Open(name)
	}
	opener, able := host.(Opener)
	if !able {
		return nil, errors.New("this host takes no open options")
	}
	return opener.OpenWith(name, options)
}

// A Route leads from the coordinates of one CRS to those of another. Only their horizontal parts count, except in
// [Route.OpenHeights].
type Route struct {
	From, To           string
	FromEpoch, ToEpoch float64
	Back               string // a PROJ operation from To to From, in place of the one that PROJ would choose
}

// Open returns the route's transform.
func (r Route) Open(projector Projector) (Transform, error) {
	from := crs.Describe(r.From).Horizontal
	to := crs.Describe(r.To).Horizontal
	if r.FromEpoch == 0 && r.ToEpoch == 0 && r.Back == "" {
		return projector.NewTransform(from, to)
	}
	operator, able := projector.(Operator)
	if !able {
		return nil, errors.New("this host takes no coordinate epoch or operation")
	}
	return operator.NewOperation(from, to, r.FromEpoch, r.ToEpoch, r.Back)
}

// Convert takes points along the route, in place.
func (r Route) Convert(projector Projector, x, y []float64) error {
	transform, err := r.Open(projector)
	if err != nil {
		return err
	}
	defer transform.Close()
	return transform.Apply(x, y)
}

// Outline takes points along the edges of some bounds, and across them, and returns the bounds of those that arrive.
func (r Route) Outline(projector Projector, b Bounds) (Bounds, error) {
	transform, err := r.Open(projector)
	if err != nil {
		return Bounds{}, err
	}
	defer transform.Close()
	return Outline(transform, b, crs.Describe(r.To).Turn())
}

// Outline is [Route.Outline] with its transform. Longitudes stay together across 180°, unless they go round a pole.
func Outline(transform Transform, b Bounds, turn crs.Turn) (Bounds, error) {
	const side = 21 // as many points on an edge as gdalwarp takes; an odd number, so that one lies in the middle
	var x, y []float64
	for k := range side * side {
		x = append(x, b.West+b.Width()*float64(k%side)/(side-1))
		y = append(y, b.South+b.Height()*float64(k/side)/(side-1))
	}
	if err := transform.Apply(x, y); err != nil {
		return Bounds{}, err
	}
	plain, together, middle := NoBounds, NoBounds, x[len(x)/2]
	for k := range x {
		if Finite(x[k] + y[k]) {
			plain = plain.With(x[k], y[k])
			together = together.With(turn.Near(x[k], middle), y[k])
		}
	}
	switch {
	case plain == NoBounds:
		return plain, errors.New("no part of it has a place there")
	case together.Width() < float64(turn)/2:
		return together, nil
	}
	return plain, nil
}

// A Sharer is a [Dataset] that may be able to decode on several goroutines. If Share returns true, its Read may from
// then on be called by several at once, and beside one call of ReadMask.
type Sharer interface{ Share() bool }

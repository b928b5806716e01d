package raster

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/internal/vertical"
)

// A HeightRoute is an open [Route] that converts heights too, and never by a ballpark operation.
type HeightRoute struct {
	vertical.Transform
	// Operation is the name of the operation that PROJ chooses at the place for which the route was opened.
	Operation string
	// Missing names the grids of the operation that PROJ would choose there instead if they were installed.
	Missing []string
}

// A MissingGridsError tells that each operation between two CRSs needs a grid that is not installed.
type MissingGridsError struct {
	Operation string   // the best of them
	Grids     []string // the files that it lacks
}

func (e *MissingGridsError) Error() string {
	return "PROJ lacks " + strings.Join(e.Grids, " and ")
}

// ErrNoHeightOperation tells that PROJ has only a ballpark operation, which would leave the heights as they are.
var ErrNoHeightOperation = errors.New("PROJ knows no way between their heights at this place")

// ErrNoPlace tells that a point lies off its map.
var ErrNoPlace = errors.New("the place has no longitude and latitude")

// OpenHeights opens the route with the vertical parts of its CRSs. One that has none has heights over its ellipsoid.
// (x, y) is a place in From, such as the middle of a raster. Back is not used. The error may be a
// [*MissingGridsError], [ErrNoHeightOperation] or [ErrNoPlace].
func (r Route) OpenHeights(projector Projector, x, y float64) (HeightRoute, error) {
	operator, able := projector.(HeightOperator)
	if !able {
		return HeightRoute{}, errors.New("this host converts no heights")
	}
	longitude, latitude, err := PlaceOnEarth(projector, r.From, x, y)
	if err != nil {
		return HeightRoute{}, err
	}
	operations, err := operator.HeightOperations(r.From, r.To, longitude, latitude)
	if err != nil {
		return HeightRoute{}, err
	}
	chosen := mostAccurate(operations, func(o vertical.Operation) bool { return o.Usable })
	// A grid that PROJ does not hand out is named only if there is no other way.
	ideal := cmp.Or(
		mostAccurate(operations, func(o vertical.Operation) bool { return o.Usable || HandedOut(o.Missing) }),
		mostAccurate(operations, func(o vertical.Operation) bool { return len(o.Missing) > 0 }),
	)
	if ideal == nil {
		return HeightRoute{}, ErrNoHeightOperation
	}
	if chosen == nil {
		return HeightRoute{}, &MissingGridsError{Operation: ideal.Name, Grids: ideal.Missing}
	}
	transform, err := operator.NewHeightTransform(r.From, r.To, r.FromEpoch, r.ToEpoch)
	if err != nil {
		return HeightRoute{}, err
	}
	route := HeightRoute{Transform: transform, Operation: chosen.Name}
	if !ideal.Usable && ideal.Accuracy != chosen.Accuracy {
		route.Missing = ideal.Missing
	}
	return route, nil
}

// projGrid matches the names of PROJ's own grids, which start with a country and an agency: us_nga_egm96_15.tif.
var projGrid = regexp.MustCompile(`^[a-z]{2,3}_[a-z0-9]+_[\w.-]+\.tif$`)

// HandedOut tells whether there are some grids, and PROJ's project hands them all out.
func HandedOut(grids []string) bool {
	return len(grids) > 0 && !slices.ContainsFunc(grids, func(grid string) bool { return !projGrid.MatchString(grid) })
}

// mostAccurate follows PROJ's rule for a point: of the candidates it takes the first with the best known accuracy, or
// else the first. It returns nil if there is no candidate.
func mostAccurate(operations []vertical.Operation, isCandidate func(vertical.Operation) bool) *vertical.Operation {
	var best *vertical.Operation
	for _, operation := range operations {
		if !isCandidate(operation) {
			continue
		}
		if best == nil || operation.Accuracy >= 0 && (best.Accuracy < 0 || operation.Accuracy < best.Accuracy) {
			best = &operation
		}
	}
	return best
}

// PlaceOnEarth returns degrees of WGS 84, in which PROJ states where an operation applies.
func PlaceOnEarth(projector Projector, system string, x, y float64) (longitude, latitude float64, err error) {
	wgs84, err := projector.ParseCRS("EPSG:4326")
	if err != nil {
		return 0, 0, err
	}
	xs, ys := []float64{x}, []float64{y}
	if err := (Route{From: system, To: wgs84}).Convert(projector, xs, ys); err != nil {
		return 0, 0, err
	}
	if !Finite(xs[0] + ys[0]) {
		return 0, 0, ErrNoPlace
	}
	return crs.Describe(wgs84).Turn().Near(xs[0], 0), ys[0], nil
}

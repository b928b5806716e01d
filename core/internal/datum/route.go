package datum

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/internal/vertical"
)

// Places are points at which heights will be converted, in the CRS that they start from. The most typical comes first.
type Places struct{ X, Y []float64 }

// PlacesIn spreads places over some bounds, and starts with their middle.
func PlacesIn(b raster.Bounds) Places {
	shares := [...]float64{0.5, 0.25, 0.75, 0.02, 0.98}
	var p Places
	for _, up := range shares {
		for _, across := range shares {
			p.X = append(p.X, b.West+across*b.Width())
			p.Y = append(p.Y, b.South+up*b.Height())
		}
	}
	return p
}

// PlacesUnder returns places on a source, and first those that lie under a target. The transform leads from the
// target's CRS to the source's, or is nil.
func PlacesUnder(target, source raster.Grid, transform raster.Transform) (Places, error) {
	spread := PlacesIn(raster.BoundsOf(target))
	if transform != nil {
		if err := transform.Apply(spread.X, spread.Y); err != nil {
			return Places{}, err
		}
	}
	bounds := raster.BoundsOf(source)
	var p Places
	for i := range spread.X {
		if bounds.With(spread.X[i], spread.Y[i]) == bounds {
			p.X = append(p.X, spread.X[i])
			p.Y = append(p.Y, spread.Y[i])
		}
	}
	rest := PlacesIn(bounds)
	return Places{X: append(p.X, rest.X...), Y: append(p.Y, rest.Y...)}, nil
}

// OpenRoute opens a route for heights at the first of some places where PROJ has an operation, and tells of that
// operation. Its errors are worded for the user, who knows the heights by name.
func OpenRoute(
	from, to Reference, name string, at Places, projector raster.Projector, messages *job.Messages,
) (raster.HeightRoute, error) {
	route := raster.Route{
		From:      from.withGridsRequired(),
		To:        to.withGridsRequired(),
		FromEpoch: from.Epoch,
		ToEpoch:   to.Epoch,
	}
	from = from.orEllipsoid()
	to = to.orEllipsoid()
	// PROJ would take two unknown datums for one, and shift by 0.
	opened, err := raster.HeightRoute{}, errors.New("the datum of one is unknown")
	if !from.Heights.OnlyNamed() && !to.Heights.OnlyNamed() {
		opened, err = openAnywhere(route, at, projector)
	}
	var missing *raster.MissingGridsError
	switch {
	case errors.As(err, &missing):
		return opened, job.Errorf(job.CodeInput, "the heights of %s cannot be converted from %q to %q without %s; "+
			"%s; --convert-heights never keeps the numbers",
			name, from.name(), to.name(), gridsNamed(missing.Grids),
			howToInstall(missing.Grids, projector))
	case err != nil:
		return opened, job.Errorf(job.CodeInput, "the heights of %s cannot be converted from %q to %q (%v); check "+
			"both CRSs, or give --convert-heights never to keep the numbers", name, from.name(), to.name(), err)
	}
	messages.NoteOnce(opened.Operation, "the heights of %s are converted from %q to %q by PROJ's operation %q",
		name, from.name(), to.name(), opened.Operation)
	if len(opened.Missing) > 0 {
		messages.WarnOnce(gridsNamed(opened.Missing), "PROJ has a more accurate operation for the heights of %s, "+
			"which needs %s; %s", name, gridsNamed(opened.Missing), howToInstall(opened.Missing, projector))
	}
	return opened, nil
}

// openAnywhere goes on past the places where no operation applies, as the middle of a coastal DEM may lie at sea.
func openAnywhere(route raster.Route, at Places, projector raster.Projector) (raster.HeightRoute, error) {
	if projector == nil {
		return raster.HeightRoute{}, errors.New("that needs GDAL")
	}
	// EPSG bounds its operations in hundredths of a degree, so one question answers for a whole square of that size.
	// It is worth asking seldom: PROJ 9.8 takes a second to find that it has nothing for NAVD88.
	const squaresPerDegree = 100
	type square struct{ column, row float64 }
	asked := map[square]bool{}
	for i := range at.X {
		longitude, latitude, err := raster.PlaceOnEarth(projector, route.From, at.X[i], at.Y[i])
		if errors.Is(err, raster.ErrNoPlace) {
			continue
		}
		if err != nil {
			return raster.HeightRoute{}, err
		}
		here := square{
			column: math.Floor(longitude * squaresPerDegree),
			row:    math.Floor(latitude * squaresPerDegree),
		}
		if asked[here] {
			continue
		}
		asked[here] = true
		opened, err := route.OpenHeights(projector, at.X[i], at.Y[i])
		if !errors.Is(err, raster.ErrNoHeightOperation) {
			return opened, err
		}
	}
	return raster.HeightRoute{}, raster.ErrNoHeightOperation
}

func gridsNamed(grids []string) string {
	if len(grids) == 1 {
		return "the grid " + grids[0]
	}
	return "the grids " + strings.Join(grids, " and ")
}

// howToInstall advises on some missing grids. The projector tells where its PROJ looks for them.
func howToInstall(grids []string, projector raster.Projector) string {
	folder := "PROJ's data folder"
	if finder, able := projector.(vertical.GridFinder); able {
		folder = cmp.Or(finder.GridFolder(), folder)
	}
	if !raster.HandedOut(grids) {
		return "check the name, or get it from its publisher and put it into " + folder
	}
	return fmt.Sprintf("download it from https://cdn.proj.org into %s, by hand or with projsync, "+
		"or set PROJ_NETWORK=ON to let PROJ fetch it", folder)
}

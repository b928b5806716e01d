package gdalio

// #include "native.h"
import "C"

import (
	"cmp"
	"errors"
	"math"

	"github.com/airbusgeo/godal"

	"github.com/demshep/demshep/core"
)

// ParseCRS implements [core.Projector].
func (h *Host) ParseCRS(definition string) (wkt string, err error) {
	withCString(definition, func(definition *C.char) {
		err = h.call(func() bool { wkt = takeString(C.native_parse_crs(definition)); return wkt != "" })
	})
	return wkt, err
}

// SameCRS implements [core.Projector].
func (h *Host) SameCRS(a, b string) (same bool, err error) {
	withCString(a, func(a *C.char) {
		withCString(b, func(b *C.char) {
			err = h.call(func() bool { same = C.native_same_crs(a, b) != 0; return true })
		})
	})
	return same, err
}

type transform struct {
	*godal.Transform
	host *Host
}

// NewTransform implements [core.Projector]. godal puts x east in every CRS.
func (h *Host) NewTransform(from, to string) (core.Transform, error) {
	var ends [2]*godal.SpatialRef
	for i, wkt := range []string{from, to} {
		var err error
		ends[i], err = godal.NewSpatialRefFromWKT(wkt, godal.ErrLogger(h.log))
		if err != nil {
			return nil, err
		}
		defer ends[i].Close()
	}
	t, err := godal.NewTransform(ends[0], ends[1], godal.ErrLogger(h.log))
	if err != nil {
		return nil, err
	}
	return transform{t, h}, nil
}

func (t transform) Apply(x, y []float64) error {
	if len(x) == 0 {
		return nil
	}
	// GDAL reports each point off the map as an error. They are expected, and the flags tell which they are.
	found := make([]bool, len(x))
	_ = t.host.call(func() bool { return t.TransformEx(x, y, nil, found) == nil })
	for i, ok := range found {
		if !ok {
			x[i], y[i] = math.NaN(), math.NaN()
		}
	}
	return nil
}

// WarpGrid implements [core.Projector]. Both rasters are virtual, so their size costs nothing.
func (h *Host) WarpGrid(src core.Grid, arguments []string) (core.Grid, error) {
	log := godal.ErrLogger(h.log)
	source, err := godal.Create(godal.VRT, "", 1, godal.Byte, src.Width, src.Height, log)
	if err != nil {
		return core.Grid{}, err
	}
	defer source.Close()
	if err := errors.Join(source.SetGeoTransform(src.GeoTransform, log), source.SetProjection(src.CRS, log)); err != nil {
		return core.Grid{}, err
	}
	// Corners off the map make GDAL report errors even when it finds a grid.
	var reason error
	warped, err := source.Warp("", arguments, godal.VRT, godal.ErrLogger(func(category godal.ErrorCategory, _ int, message string) error {
		if category > godal.CE_Warning {
			reason = errors.New(message)
		}
		return nil
	}))
	if err != nil || datasetHandle(warped) == nil {
		return core.Grid{}, cmp.Or(reason, err, errors.New("GDAL gave no reason"))
	}
	defer warped.Close()
	structure := warped.Structure()
	geoTransform, err := warped.GeoTransform(log)
	return core.Grid{Width: structure.SizeX, Height: structure.SizeY, GeoTransform: geoTransform}, err
}

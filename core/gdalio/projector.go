package gdalio

// #include "native.h"
import "C"

import (
	"cmp"
	"errors"
	"math"
	"unsafe"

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
	operation C.OGRCoordinateTransformationH
	host      *Host
}

// NewTransform implements [core.Projector].
func (h *Host) NewTransform(from, to string) (core.Transform, error) {
	return h.NewOperation(from, to, 0, 0, "")
}

// NewOperation is NewTransform with coordinate epochs, which are 0 if unknown, and
// with a PROJ operation that leads back from to to from, or none.
func (h *Host) NewOperation(from, to string, fromEpoch, toEpoch float64, back string) (core.Transform, error) {
	list := cStrings(from, to, back)
	defer C.CSLDestroy(list)
	t, texts := &transform{host: h}, unsafe.Slice(list, 3)
	err := h.call(func() bool {
		t.operation = C.native_operation(texts[0], texts[1], C.double(fromEpoch), C.double(toEpoch), texts[2])
		return t.operation != nil
	})
	if err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func (t *transform) Apply(x, y []float64) error {
	if len(x) == 0 {
		return nil
	}
	// GDAL reports each point off the map as an error. They are expected, and the flags tell which they are.
	found := make([]C.int, len(x))
	_ = t.host.call(func() bool {
		return C.OCTTransformEx(t.operation, C.int(len(x)), (*C.double)(&x[0]), (*C.double)(&y[:len(x)][0]), nil, &found[0]) != 0
	})
	for i, ok := range found {
		if ok == 0 {
			x[i], y[i] = math.NaN(), math.NaN()
		}
	}
	return nil
}

func (t *transform) Close() {
	C.OCTDestroyCoordinateTransformation(t.operation)
	t.operation = nil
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
		if category > godal.CE_Warning && message != "unknown error" { // which godal adds to GDAL's own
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

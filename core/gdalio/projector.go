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

type crsHandle = C.OGRSpatialReferenceH

// ParseCRS implements [core.Projector].
func (h *Host) ParseCRS(definition string) (wkt string, err error) {
	var texts cTexts
	defer texts.free()
	err = h.call(func() bool {
		wkt = takeString(C.native_parse_crs(texts.one(definition)))
		return wkt != ""
	})
	return wkt, err
}

// SameCRS implements [core.Projector].
func (h *Host) SameCRS(a, b string) (same bool, err error) {
	var texts cTexts
	defer texts.free()
	err = h.call(func() bool {
		same = C.native_same_crs(texts.one(a), texts.one(b)) != 0
		return true
	})
	return same, err
}

// NewTransform implements [core.Projector].
func (h *Host) NewTransform(from, to string) (core.Transform, error) {
	return h.NewOperation(from, to, 0, 0, "")
}

// NewOperation is NewTransform with coordinate epochs, which are 0 if unknown, and
// with a PROJ operation that leads back from to to from, or none.
func (h *Host) NewOperation(from, to string, fromEpoch, toEpoch float64, back string) (core.Transform, error) {
	var texts cTexts
	defer texts.free()
	t, err := h.newTransform(from, to, fromEpoch, toEpoch, func(start, end crsHandle) C.OGRCoordinateTransformationH {
		return C.native_operation(start, end, texts.one(back))
	})
	if err != nil {
		return nil, err
	}
	return t, nil
}

type transform struct {
	operation C.OGRCoordinateTransformationH
	host      *Host
}

// newTransform reads both CRSs, and has connect find the way between them.
func (h *Host) newTransform(from, to string, fromEpoch, toEpoch float64,
	connect func(start, end crsHandle) C.OGRCoordinateTransformationH) (*transform, error) {
	var texts cTexts
	defer texts.free()
	t := &transform{host: h}
	err := h.call(func() bool {
		start := C.native_new_crs(texts.one(from), C.double(fromEpoch))
		defer C.native_release_crs(start)
		end := C.native_new_crs(texts.one(to), C.double(toEpoch))
		defer C.native_release_crs(end)
		if start != nil && end != nil {
			t.operation = connect(start, end)
		}
		return t.operation != nil
	})
	if err != nil {
		t.Close()
	}
	return t, err
}

func (t *transform) Apply(x, y []float64) error { return t.ApplyWithHeights(x, y, nil) }

// ApplyWithHeights converts positions alone if z is nil.
func (t *transform) ApplyWithHeights(x, y, z []float64) error {
	count := len(x)
	if count == 0 {
		return nil
	}
	first := func(values []float64) *C.double {
		if values == nil {
			return nil
		}
		return (*C.double)(&values[:count][0])
	}
	// GDAL reports each point off the map as an error. They are expected, and the flags tell which they are.
	found := make([]C.int, count)
	_ = t.host.call(func() bool {
		return C.OCTTransformEx(t.operation, C.int(count), first(x), first(y), first(z), &found[0]) != 0
	})
	for i := range found {
		if found[i] != 0 {
			continue
		}
		x[i] = math.NaN()
		y[i] = math.NaN()
		if z != nil {
			z[i] = math.NaN()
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
	if err := source.SetGeoTransform(src.GeoTransform, log); err != nil {
		return core.Grid{}, err
	}
	if err := source.SetProjection(src.CRS, log); err != nil {
		return core.Grid{}, err
	}
	// Corners off the map make GDAL report errors even when it finds a grid.
	var reason error
	keepLast := func(category godal.ErrorCategory, _ int, message string) error {
		if category > godal.CE_Warning && message != "unknown error" { // godal adds that to GDAL's own.
			reason = errors.New(message)
		}
		return nil
	}
	warped, err := source.Warp("", arguments, godal.VRT, godal.ErrLogger(keepLast))
	if err != nil || datasetHandle(warped) == nil {
		return core.Grid{}, cmp.Or(reason, err, errUnexplained)
	}
	defer warped.Close()
	structure := warped.Structure()
	geoTransform, err := warped.GeoTransform(log)
	return core.Grid{Width: structure.SizeX, Height: structure.SizeY, GeoTransform: geoTransform}, err
}

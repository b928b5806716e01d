package core

import (
	"math"
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/kernel"
)

// derivedNodata marks voids in terrain products, as gdaldem does.
const derivedNodata = -9999

// outputType returns the type of the output's cells, and the float type in which to compute them.
func outputType(source Type, o Options) (cells, precision Type) {
	switch cells = o.cellType; {
	case cells != 0:
	case o.Product() == Hillshade:
		cells = Byte
	case source == Float64:
		cells = Float64
	default:
		cells = Float32
	}
	// Derivatives are differences, which lose digits first; and telling where a
	// limit sets in takes more digits than float32 has.
	if !cells.fitsFloat32() || o.Product() != Height && (source == Float64 || o.noOvershoot) {
		return cells, Float64
	}
	return cells, Float32
}

// outputNodata returns the value that will mark voids.
func outputNodata(info Info, o Options, cells Type) (float64, error) {
	var wanted float64
	switch {
	case o.dstNodata != nil:
		if wanted = *o.dstNodata; !cells.holds(wanted) {
			return 0, Errorf(CodeUsage, "--dst-nodata %g does not fit the type %s; choose another value or another --type", wanted, cells)
		}
	case o.Product() == Hillshade:
		wanted = 0
	case o.Product() != Height:
		wanted = derivedNodata
	case info.Nodata != nil && info.Scale == 1 && info.Offset == 0:
		wanted = *info.Nodata
	default:
		wanted = math.NaN()
	}
	switch limits := cellTypes[cells]; {
	case cells == Float32 && cells.holds(wanted):
		return float64(float32(wanted)), nil
	case cells.holds(wanted):
		return wanted, nil
	case !cells.integer():
		return math.NaN(), nil
	case limits.low < 0:
		return limits.low, nil
	default:
		return limits.high, nil
	}
}

// An encoder turns computed values into those stored.
type encoder struct {
	cells    Type
	nodata   float64
	anyValid atomic.Bool
	messages *messages
}

// encode rewrites a row so that conversion to the output's type is exact: voids
// become nodata, and no valid value does.
func encode[T float](e *encoder, row []T) error {
	if !e.anyValid.Load() {
		for _, v := range row {
			if v == v {
				e.anyValid.Store(true)
				break
			}
		}
	}
	if e.cells.integer() {
		return encodeIntegers(e, row)
	}
	// GDAL and QGIS take values within a few units in the last place for nodata.
	nodata, margin := T(e.nodata), T(1e-6*max(math.Abs(e.nodata), 1e-3))
	if e.nodata != e.nodata || kernel.Plain(row, T(math.Inf(-1)), T(math.Inf(1)), nodata, margin) {
		return nil
	}
	for i, v := range row {
		switch {
		case v != v:
			row[i] = nodata
		case v >= nodata && v-nodata < margin:
			row[i] = nodata + margin
		case v < nodata && nodata-v < margin:
			row[i] = nodata - margin
		}
	}
	return nil
}

func encodeIntegers[T float](e *encoder, row []T) error {
	low, high := cellTypes[e.cells].low, cellTypes[e.cells].high
	for i, v := range row {
		rounded := math.Trunc(float64(v) + math.Copysign(0.5, float64(v)))
		switch {
		case v != v:
			rounded = e.nodata
		case rounded < low || rounded > high:
			return Errorf(CodeInput, "the value %.6g does not fit the type %s, which holds %.0f to %.0f; choose a wider --type", v, e.cells, low, high)
		case rounded == e.nodata:
			if rounded == high || float64(v) < rounded && rounded > low {
				rounded--
			} else {
				rounded++
			}
			e.messages.warn("some values round to the nodata value %.0f, and were moved by 1 to stay valid; choose another with --dst-nodata", e.nodata)
		}
		row[i] = T(rounded)
	}
	return nil
}

package output

import (
	"math"
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// derivedNodata marks voids in terrain products, as gdaldem does.
const derivedNodata = -9999

// Types returns the type of the output's cells, and the float type in which to compute them.
func Types(source raster.Type, o option.Settings) (cells, precision raster.Type) {
	cells = o.CellType
	switch {
	case cells != 0:
	case o.Product() == option.Hillshade:
		cells = raster.Byte
	case source == raster.Float64:
		cells = raster.Float64
	default:
		cells = raster.Float32
	}
	// Derivatives are differences, which lose digits first, and more on a finer lattice; and telling where a
	// limit sets in takes more digits than float32 has.
	if !raster.FitsFloat32(cells) || o.Product() != option.Height && (source == raster.Float64 || o.NoOvershoot || o.Method == option.Adaptive) {
		return cells, raster.Float64
	}
	return cells, raster.Float32
}

// Nodata returns the value that will mark voids.
func Nodata(info raster.Info, o option.Settings, cells raster.Type) (float64, error) {
	var wanted float64
	switch {
	case o.NoDstNodata:
		return math.NaN(), nil
	case o.DstNodata != nil:
		wanted = *o.DstNodata
		if !raster.Holds(cells, wanted) {
			return 0, job.Errorf(job.CodeUsage, "--dst-nodata %g does not fit the type %s; choose another value or another --type", wanted, cells)
		}
	case o.Product() == option.Hillshade:
		wanted = 0
	case o.Product() != option.Height:
		wanted = derivedNodata
	case info.Nodata != nil && info.Scale == 1 && info.Offset == 0:
		wanted = *info.Nodata
	default:
		wanted = math.NaN()
	}
	switch low, high := raster.Range(cells); {
	case cells == raster.Float32 && raster.Holds(cells, wanted):
		return float64(float32(wanted)), nil
	case raster.Holds(cells, wanted):
		return wanted, nil
	case !raster.IsInteger(cells):
		return math.NaN(), nil
	case low < 0:
		return low, nil
	default:
		return high, nil
	}
}

// An Encoder turns computed values into those stored.
type Encoder struct {
	cells    raster.Type
	nodata   float64
	anyValid atomic.Bool
	messages *job.Messages
}

// NewEncoder returns the encoder of a raster.
func NewEncoder(l raster.Layout, m *job.Messages) *Encoder {
	return &Encoder{cells: l.Type, nodata: l.Nodata, messages: m}
}

// AnyValid tells whether any value so far was not void.
func (e *Encoder) AnyValid() bool { return e.anyValid.Load() }

// Encode rewrites a row so that conversion to the output's type is exact: voids
// become nodata, and no valid value does.
func Encode[T raster.Float](e *Encoder, row []T) error {
	if !e.anyValid.Load() {
		for _, v := range row {
			if v == v {
				e.anyValid.Store(true)
				break
			}
		}
	}
	if raster.IsInteger(e.cells) {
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

func encodeIntegers[T raster.Float](e *Encoder, row []T) error {
	low, high := raster.Range(e.cells)
	if narrow, isNarrow := any(row).([]float32); isNarrow && kernel.Plain(narrow, 0, float32(high)+0.49, float32(e.nodata), 0.5) {
		kernel.RoundSmall(narrow)
		return nil
	}
	for i, v := range row {
		rounded := math.Trunc(float64(v) + math.Copysign(0.5, float64(v)))
		switch {
		case v != v && e.nodata != e.nodata:
			return job.Errorf(job.CodeInput, "the result has voids, which the type %s cannot mark without a nodata value; give --dst-nodata a value, or choose a float --type", e.cells)
		case v != v:
			rounded = e.nodata
		case rounded < low || rounded > high:
			return job.Errorf(job.CodeInput, "the value %.6g does not fit the type %s, which holds %.0f to %.0f; choose a wider --type", v, e.cells, low, high)
		case rounded == e.nodata:
			if rounded == high || float64(v) < rounded && rounded > low {
				rounded--
			} else {
				rounded++
			}
			e.messages.Warn("some values round to the nodata value %.0f, and were moved by 1 to stay valid; choose another with --dst-nodata", e.nodata)
		}
		row[i] = T(rounded)
	}
	return nil
}

package output

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// GDAL and QGIS take values within a few units in the last place for nodata. So valid floats keep away from it by
// nodataMargin times its size, which counts as leastNodataSize if it is smaller, as 0 is.
const (
	nodataMargin    = 1e-6
	leastNodataSize = 1e-3
)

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
	if !e.anyValid.Load() && slices.ContainsFunc(row, func(v T) bool { return !math.IsNaN(float64(v)) }) {
		e.anyValid.Store(true)
	}
	if raster.IsInteger(e.cells) {
		return encodeIntegers(e, row)
	}
	encodeFloats(e, row)
	return nil
}

func encodeFloats[T raster.Float](e *Encoder, row []T) {
	nodata := T(e.nodata)
	margin := T(nodataMargin * max(math.Abs(e.nodata), leastNodataSize))
	if math.IsNaN(e.nodata) || kernel.Plain(row, T(math.Inf(-1)), T(math.Inf(1)), nodata, margin) {
		return
	}
	for i, v := range row {
		switch {
		case math.IsNaN(float64(v)):
			row[i] = nodata
		case v >= nodata && v-nodata < margin:
			row[i] = nodata + margin
		case v < nodata && nodata-v < margin:
			row[i] = nodata - margin
		}
	}
}

func encodeIntegers[T raster.Float](e *Encoder, row []T) error {
	const half, justUnderHalf = 0.5, 0.49
	low, high := raster.Range(e.cells)
	// Most rows have no void and no negative value, and nothing that rounds to nodata or out of range.
	singles, isFloat32 := any(row).([]float32)
	if isFloat32 && kernel.Plain(singles, 0, float32(high)+justUnderHalf, float32(e.nodata), half) {
		kernel.RoundSmall(singles)
		return nil
	}
	for i, v := range row {
		value := float64(v)
		rounded := math.Trunc(value + math.Copysign(half, value))
		switch {
		case math.IsNaN(value) && math.IsNaN(e.nodata):
			return job.Errorf(job.CodeInput, "the result has voids, which the type %s cannot mark without a nodata "+
				"value; give --dst-nodata a value, or choose a float --type", e.cells)
		case math.IsNaN(value):
			rounded = e.nodata
		case rounded < low || rounded > high:
			return job.Errorf(job.CodeInput, "the value %.6g does not fit the type %s, which holds %.0f to %.0f; "+
				"choose a wider --type", v, e.cells, low, high)
		case rounded == e.nodata:
			if rounded == high || value < rounded && rounded > low {
				rounded--
			} else {
				rounded++
			}
			e.messages.Warn("some values round to the nodata value %.0f, and were moved by 1 to stay valid; "+
				"choose another with --dst-nodata", e.nodata)
		}
		row[i] = T(rounded)
	}
	return nil
}

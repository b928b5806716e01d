package output

import (
	"math"
	"strconv"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// The layout of a half float (IEEE 754 binary16).
const (
	halfBits          = 16
	halfFractionBits  = 10
	halfLeastExponent = -14
	halfGreatest      = 65504
)

// A narrowing is the creation option NBITS, with which a GeoTIFF stores fewer bits than its type has.
// GDAL clips and rounds the cells to fit, but leaves the nodata value as it is, so that voids turn into heights.
type narrowing struct {
	bits       int
	halfFloats bool
	low, high  float64 // the range that is left
}

func narrowingOf(format Format, given creation, cells raster.Type) (n narrowing, isNarrow bool) {
	bits, err := strconv.Atoi(given.value("NBITS"))
	if err != nil || !format.isTIFF() {
		return narrowing{}, false
	}
	if cells == raster.Float32 && bits == halfBits {
		return narrowing{bits: bits, halfFloats: true, low: -halfGreatest, high: halfGreatest}, true
	}
	// GDAL ignores the option for signed integers and other floats.
	low, _ := raster.Range(cells)
	if low != 0 || bits < 1 || bits >= 8*cells.Size() {
		return narrowing{}, false
	}
	return narrowing{bits: bits, high: math.Ldexp(1, bits) - 1}, true
}

// halfStep returns the distance from one half float to the next, at the size of a value.
func halfStep(value float64) float64 {
	exponent := halfLeastExponent
	if value != 0 {
		exponent = max(math.Ilogb(value), halfLeastExponent)
	}
	return math.Ldexp(1, exponent-halfFractionBits)
}

// holds tells whether a value of the full type is stored exactly.
func (n narrowing) holds(value float64) bool {
	switch {
	case !raster.Finite(value):
		return true
	case value < n.low || value > n.high:
		return false
	}
	return !n.halfFloats || math.Mod(value, halfStep(value)) == 0
}

// nodata returns the value that marks voids. usual is that of the full type, and chosen tells that the user named it.
func (n narrowing) nodata(usual float64, chosen bool) (float64, error) {
	switch {
	case chosen && !n.holds(usual):
		return 0, job.Errorf(job.CodeUsage, "--dst-nodata %g cannot be stored with NBITS=%d, so the voids would be "+
			"lost; leave out one of the two", usual, n.bits)
	case chosen:
		return usual, nil
	case n.halfFloats:
		return math.NaN(), nil
	case n.holds(usual):
		return usual, nil
	}
	return n.high, nil
}

// A narrowSink refuses a value that a narrowing would clip, and keeps a valid half float from rounding to nodata.
type narrowSink struct {
	narrowing
	nodata float64
	next   raster.Sink
	values []float64
}

func (s *narrowSink) Write(tile raster.Block) error {
	s.values = widen(s.values, tile)
	step := halfStep(s.nodata)
	for i, value := range s.values {
		switch {
		case isVoid(value, s.nodata):
		case value < s.low || value > s.high:
			return job.Errorf(job.CodeInput, "the value %.6g does not fit NBITS=%d, which holds %.0f to %.0f; "+
				"leave out that creation option", value, s.bits, s.low, s.high)
		case s.halfFloats && math.Abs(value-s.nodata) < step:
			raster.CellsOf[float32](tile)[i] = float32(s.nodata + math.Copysign(step, value-s.nodata))
		}
	}
	return s.next.Write(tile)
}

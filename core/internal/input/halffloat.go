package input

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// halfFloatDigits is the binary digits of a half float, with the leading one.
const halfFloatDigits = 11

// roundedNodata returns the values that may stand for a band's nodata besides itself. A half float cannot hold
// -9999, so writers store -9992, by cutting digits off, or -10000, by rounding. A value too large for a half float is
// stored as infinity, which is void anyway.
func roundedNodata(band raster.BandDescription) []float64 {
	if !band.HalfFloat || band.Nodata == nil || !raster.Finite(*band.Nodata) {
		return nil
	}
	fraction, exponent := math.Frexp(*band.Nodata)
	digits := math.Ldexp(fraction, halfFloatDigits)
	if digits == math.Trunc(digits) {
		return nil
	}
	cut := math.Ldexp(math.Trunc(digits), exponent-halfFloatDigits)
	rounded := math.Ldexp(math.RoundToEven(digits), exponent-halfFloatDigits)
	return []float64{cut, rounded}
}

package output

import (
	"math"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

func encoded(cells raster.Type, nodata float64, row ...float64) ([]float64, error) {
	return row, Encode(NewEncoder(raster.Layout{Type: cells, Nodata: nodata}, new(job.Messages)), row)
}

func TestIntegersRoundAndKeepOffNodata(t *testing.T) {
	got, err := encoded(raster.Int16, 0, 1.5, -1.5, 0.2, -0.2, math.NaN())
	if want := []float64{2, -2, 1, -1, 0}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	_, err = encoded(raster.Byte, 0, 255.5)
	requireError(t, err, "does not fit the type Byte")
	_, err = encoded(raster.Byte, math.NaN(), math.NaN())
	requireError(t, err, "without a nodata value")
}

func TestAValidFloatNeverEqualsNodata(t *testing.T) {
	got, err := encoded(raster.Float64, -1, -1, 5, math.NaN())
	if want := []float64{-1 + nodataMargin, 5, -1}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestWhichNumbersAreHalfFloats(t *testing.T) {
	half, _ := narrowingOf(Format{Name: "GTiff"}, creation{"nbits=16"}, raster.Float32)
	for value, want := range map[float64]bool{
		0: true, 0.5: true, 2048: true, -10000: true, -32768: true, 65504: true, 0x1p-24: true,
		0.1: false, 2049: false, -9999: false, -32767: false, 65536: false, 0x1p-25: false,
	} {
		if half.holds(value) != want {
			t.Errorf("%g: got %v", value, !want)
		}
	}
}

package gdalio

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

// millimetre is the precision to which the expected heights are given.
const millimetre = 0.001

func openHeights(t *testing.T, from, to string, x, y float64) (raster.HeightRoute, error) {
	t.Helper()
	host := NewHost(nil)
	start, startErr := host.ParseCRS(from)
	end, endErr := host.ParseCRS(to)
	if err := errors.Join(startErr, endErr); err != nil {
		t.Fatal(err)
	}
	return raster.Route{From: start, To: end}.OpenHeights(host, x, y)
}

func TestHeightsAreConvertedByANamedOperation(t *testing.T) {
	for _, c := range []struct {
		from, to, named string
		x, y, want      float64
	}{
		{from: "EPSG:4326+5773", to: "EPSG:4979", named: "EGM96", x: -3.6, y: 37.2, want: 149.407},
		{from: "EPSG:4326+5773", to: "EPSG:32630", named: "EGM96", x: -3.6, y: 37.2, want: 149.407},
		{from: "EPSG:26913+6360", to: "EPSG:26913+5703", named: "NAVD88", x: 5e5, y: 44e5, want: 30.480},
	} {
		route, err := openHeights(t, c.from, c.to, c.x, c.y)
		if err != nil {
			t.Fatalf("%s to %s: %v", c.from, c.to, err)
		}
		z := []float64{100}
		err = route.ApplyWithHeights([]float64{c.x}, []float64{c.y}, z)
		route.Close()
		if err != nil || math.IsNaN(z[0]) || math.Abs(z[0]-c.want) > millimetre {
			t.Errorf("%s to %s gives %v (%v), want %v", c.from, c.to, z[0], err, c.want)
		}
		if !strings.Contains(route.Operation, c.named) {
			t.Errorf("%s to %s is said to go by %q", c.from, c.to, route.Operation)
		}
	}
}

func TestAMissingGridIsNamedAndNeverAShiftOfZero(t *testing.T) {
	route, err := openHeights(t, "EPSG:4258+5782", "EPSG:4937", -3.6, 37.2)
	if err == nil && strings.Contains(route.Operation, "Alicante") && len(route.Missing) == 0 {
		z := []float64{100}
		if route.ApplyWithHeights([]float64{-3.6}, []float64{37.2}, z) == nil && z[0] > 140 {
			t.Skip("Spain's geoid is installed")
		}
	}
	var missing *raster.MissingGridsError
	if !errors.As(err, &missing) || !slices.Contains(missing.Grids, "es_ign_egm08-rednap.tif") {
		t.Errorf("got %+v, %v", route, err)
	}
}

package scatter

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/geometry"
)

// cone has contours 10 high and 50 apart. The top one, at 150, has a radius of 90.
func cone() (input Input) {
	for z := 100.0; z < 160; z += 10 {
		input.Lines = append(input.Lines, ring(5*(168-z), z, 90))
	}
	return input
}

func TestASummitRoundsOffWithoutAShoulder(t *testing.T) {
	surface := heightsOf(t, cone(), Options{})
	along := func(radius float64) float64 { return surface(extent/2+radius, extent/2) }
	wantWithin(t, "the summit", along(0), 155, 160)
	for radius := 20.0; radius < 100; radius += 5 {
		wantWithin(t, "the slope", along(radius)-along(radius+1), 0.04, 0.21)
	}
	level := heightsOf(t, cone(), Options{NoOvershoot: true})
	wantWithin(t, "the summit without overshoot", level(extent/2, extent/2), 150, 150)
}

func TestAValleyHasAFloorBelowItsLowestContour(t *testing.T) {
	var input Input
	for _, across := range []float64{-250, -200, -150, 150, 200, 250} {
		z := func(_, _ float64) float64 { return math.Abs(across) / 5 }
		input.Lines = append(input.Lines, geometry.Line{at(0, 500+across, z), at(extent, 500+across, z)})
	}
	surface := heightsOf(t, input, Options{})
	for x := 200.0; x <= 800; x += 25 {
		wantWithin(t, "the floor, between the contour at 30 and the one that is missing", surface(x, 500), 20, 26)
	}
}

func TestAGhostIsNoDataForTheGreatestDistance(t *testing.T) {
	surface := heightsOf(t, cone(), Options{MaxDistance: 40})
	wantWithin(t, "the height near the top contour", surface(extent/2+52, extent/2), 150, 160)
	if z := surface(extent/2, extent/2); !math.IsNaN(z) {
		t.Errorf("the summit, which is 90 from the data, has the height %g", z)
	}
}

func TestNeitherTheOrderOfContoursNorTheirDirectionChangesABit(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 1))
	input := cone()
	for _, line := range input.Lines {
		for i := 1; i < len(line)-1; i++ {
			line[i].X += 6 * random.NormFloat64()
		}
	}
	first := heightsOf(t, input, Options{})
	slices.Reverse(input.Lines)
	slices.Reverse(input.Lines[2])
	second := heightsOf(t, input, Options{})
	for x := 200.0; x < 800; x += 3 {
		wantWithin(t, "the difference", first(x, 510)-second(x, 510), 0, 0)
	}
}

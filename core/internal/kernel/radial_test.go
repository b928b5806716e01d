package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRadialsFollowTheirFormulaWithTheSameBitsAtEveryLevel(t *testing.T) {
	defer func(level Level) { Active = level }(Active)
	random := rand.New(rand.NewPCG(1, 2))
	var centres Radials
	var weights [MostCentres]float64
	const x, y = 0.3, -0.7
	want := 0.0
	for last := range MostCentres {
		centres.X[last] = random.NormFloat64()
		centres.Y[last] = random.NormFloat64()
		weights[last] = random.NormFloat64()
		dx, dy := x-centres.X[last], y-centres.Y[last]
		want += weights[last] * math.Pow(dx*dx+dy*dy+SquaredCore, 0.75)

		Active = Go
		plain := centres.Sum(&weights, last+1, x, y)
		if isNear := math.Abs(plain-want) < 1e-12; !isNear {
			t.Errorf("the sum of %d is %g, not %g", last+1, plain, want)
		}
		for _, Active = range Levels() {
			var each [MostCentres]float64
			centres.Each(&each, last+1, x, y)
			if centres.Sum(&weights, last+1, x, y) != plain || each[last] != Radial(dx, dy) {
				t.Errorf("%s differs from the plain loop for %d centres", Active, last+1)
			}
		}
	}
}

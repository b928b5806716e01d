package scatter

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/demshep/demshep/core/internal/geometry"
)

// All fixtures lie in a square of this side, in UTM's millions.
const east, north, extent = 500_000.0, 4_000_000.0, 1000.0

type ground func(x, y float64) float64

func plane(x, y float64) float64 { return 700 + 0.3*x - 0.2*y }

func hills(x, y float64) float64 { return 700 + 40*math.Sin(x/130)*math.Cos(y/170) + 0.05*x }

func at(x, y float64, z ground) geometry.Point {
	return geometry.Point{X: east + x, Y: north + y, Z: z(x, y)}
}

func corners(z ground) []geometry.Point {
	return []geometry.Point{at(0, 0, z), at(extent, 0, z), at(0, extent, z), at(extent, extent, z)}
}

func randomPoints(count int, z ground) []geometry.Point {
	random := rand.New(rand.NewPCG(uint64(count), 1))
	points := corners(z)
	for range count {
		points = append(points, at(extent*random.Float64(), extent*random.Float64(), z))
	}
	return points
}

// gridded has so many points along x and y.
func gridded(columns, rows int, z ground) (points []geometry.Point) {
	for k := range columns * rows {
		x := extent * float64(k%columns) / float64(columns-1)
		y := extent * float64(k/columns) / float64(rows-1)
		points = append(points, at(x, y, z))
	}
	return points
}

func layouts(z ground) map[string][]geometry.Point {
	random := rand.New(rand.NewPCG(2, 1))
	cluster := randomPoints(100, z)
	for range 300 {
		cluster = append(cluster, at(300+random.NormFloat64()/2, 600+random.NormFloat64()/2, z))
	}
	return map[string][]geometry.Point{
		"random":       randomPoints(400, z),
		"gridded":      gridded(15, 15, z),
		"survey lines": gridded(600, 9, z),
		"cluster":      cluster,
		"corners":      corners(z),
	}
}

// ring is a contour around the square's middle.
func ring(radius, z float64, vertices int) (line geometry.Line) {
	for k := range vertices + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(k%vertices) / float64(vertices))
		line = append(line, geometry.Point{X: east + extent/2 + radius*cos, Y: north + extent/2 + radius*sin, Z: z})
	}
	return line
}

// heightsOf builds a surface, and returns it as a function of the square's own coordinates.
func heightsOf(t *testing.T, input Input, o Options) ground {
	t.Helper()
	s, err := New(context.Background(), input, o)
	if err != nil {
		t.Fatal(err)
	}
	e := s.NewEvaluator()
	return func(x, y float64) float64 {
		z, err := e.Height(context.Background(), east+x, north+y)
		if err != nil {
			t.Fatal(err)
		}
		return z
	}
}

// misses returns the mean and the largest difference over the square, its sides included. A void makes both NaN.
func misses(a, b ground) (mean, largest float64) {
	const side = 41
	for k := range side * side {
		x, y := extent*float64(k%side)/(side-1), extent*float64(k/side)/(side-1)
		miss := math.Abs(a(x, y) - b(x, y))
		mean += miss / (side * side)
		largest = max(largest, miss)
	}
	return mean, largest
}

// wantWithin fails for NaN too.
func wantWithin(t *testing.T, what string, got, least, most float64) {
	t.Helper()
	if math.IsNaN(got) || got < least || got > most {
		t.Errorf("%s is %g, not from %g to %g", what, got, least, most)
	}
}

package datum

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// promise is how far a converted height may lie from PROJ's own, in metres.
const promise = 0.005

// A geoid stands in for PROJ. Its heights are interpolated bilinearly between nodes, and it ends at x = east.
type geoid struct {
	spacing, east float64
	nodes         [64][64]float64
	asked         int // It counts the points.
}

func newGeoid(seed uint64, spacing, roughness float64) *geoid {
	g := &geoid{spacing: spacing, east: math.Inf(1)}
	random := rand.New(rand.NewPCG(seed, 0))
	for j := range g.nodes {
		for i := range g.nodes[j] {
			g.nodes[j][i] = 50 + roughness*random.NormFloat64()
		}
	}
	return g
}

func (g *geoid) at(x, y float64) float64 {
	if x > g.east {
		return math.NaN()
	}
	i, u := math.Modf(x/g.spacing + 1)
	j, v := math.Modf(y/g.spacing + 1)
	along := func(row [64]float64) float64 { return (1-u)*row[int(i)] + u*row[int(i)+1] }
	return (1-v)*along(g.nodes[int(j)]) + v*along(g.nodes[int(j)+1])
}

func (g *geoid) ApplyWithHeights(x, y, z []float64) error {
	g.asked += len(z)
	for i := range z {
		z[i] += g.at(x[i], y[i])
	}
	return nil
}

func (g *geoid) Close() {}

func (g *geoid) conversion(gain float64) *Conversion {
	metres := Reference{Heights: crs.Heights{Unit: 1}, Unit: 1}
	return &Conversion{from: metres, to: metres, gain: gain, route: &raster.HeightRoute{Transform: g}}
}

// squareGrid has its north-west corner at a whole number of cells from the map's origin.
func squareGrid(column, row, side int, cell float64) raster.Grid {
	a := raster.Affine{X: float64(column) * cell, XPerColumn: cell, Y: float64(row) * cell, YPerRow: -cell}
	return raster.Grid{Width: side, Height: side, GeoTransform: a.GeoTransform()}
}

// converted returns what a field makes of one height in a window.
func converted(t *testing.T, f *Field, w raster.Rect, height float64) []float64 {
	t.Helper()
	z := slices.Repeat([]float64{height}, w.Cells())
	if _, err := f.Convert(raster.BlockOf(w, z).Array()); err != nil {
		t.Fatal(err)
	}
	return z
}

func TestOffsetsKeepThePromiseOnAnyGeoid(t *testing.T) {
	for seed, roughness := range []float64{0.001, 0.003, 0.01, 0.03, 0.3, 3} {
		for _, cell := range []float64{1, 7, 30, 200} {
			grid := squareGrid(100, 300, 200, cell)
			g := newGeoid(uint64(seed), max(130, 9.3*cell), roughness)
			whole := raster.Whole(grid)
			for k, z := range converted(t, g.conversion(1).On(grid, nil, raster.Float64), whole, 0) {
				want := g.at(raster.AffineOf(grid).Apply(float64(k%grid.Width)+0.5, float64(k/grid.Width)+0.5))
				if !(math.Abs(z-want) < promise) {
					t.Fatalf("roughness %g, cells of %g: cell %d is %v, want %v", roughness, cell, k, z, want)
				}
			}
		}
	}
}

func TestASmoothGeoidIsAskedForFewCells(t *testing.T) {
	g := newGeoid(1, 5000, 0.1)
	grid := squareGrid(100, 1000, 500, 10)
	converted(t, g.conversion(1).On(grid, nil, raster.Float64), raster.Whole(grid), 0)
	if g.asked > raster.Whole(grid).Cells()/100 {
		t.Errorf("PROJ was asked for %d points", g.asked)
	}
}

func TestWindowsAndPartsOfAGridGetTheSameBits(t *testing.T) {
	c := newGeoid(2, 400, 0.05).conversion(1)
	grid := squareGrid(100, 300, 150, 5)
	whole := raster.Whole(grid)
	field := c.On(grid, nil, raster.Float64)
	want := converted(t, field, whole, 100)
	for w := range whole.Tiles(37, 11) {
		part := c.On(squareGrid(100+w.X, 300-w.Y, 37, 5), nil, raster.Float64)
		ofWindow := converted(t, field, w, 100)
		ofPart := converted(t, part, raster.Rect{Width: w.Width, Height: w.Height}, 100)
		for k := range ofWindow {
			if z := want[whole.Index(w.X+k%w.Width, w.Y+k/w.Width)]; ofWindow[k] != z || ofPart[k] != z {
				t.Fatalf("cell %d of %v is %v and %v, want %v", k, w, ofWindow[k], ofPart[k], z)
			}
		}
	}
}

func TestUncoveredCellsBecomeVoidAndCountOnce(t *testing.T) {
	const covered = 43
	g := newGeoid(3, 400, 0.05)
	g.east = 5 * (100 + covered)
	c := g.conversion(1)
	grid := squareGrid(100, 300, 150, 5)
	field := c.On(grid, nil, raster.Float64)
	converted(t, field, raster.Between(30, 0, 90, 70), 0)
	for k, z := range converted(t, field, raster.Whole(grid), 0) {
		if math.IsNaN(z) != (k%grid.Width >= covered) {
			t.Fatalf("cell %d is %v", k, z)
		}
	}
	if got, want := c.lostCells.Load(), int64((grid.Width-covered)*grid.Height); got != want {
		t.Errorf("%d cells are counted, want %d", got, want)
	}
}

func TestUndoGivesBackLevelWater(t *testing.T) {
	grid := squareGrid(100, 300, 80, 5)
	whole := raster.Whole(grid)
	for _, level := range []float64{0, 412, float64(float32(1234.567))} {
		field := newGeoid(4, 400, 0.05).conversion(-0.3048).On(grid, nil, raster.Float64)
		z := converted(t, field, whole, level)
		if err := field.Undo(raster.BlockOf(whole, z).Array()); err != nil {
			t.Fatal(err)
		}
		if slices.Min(z) != level || slices.Max(z) != level {
			t.Errorf("water at %v comes back from %v to %v", level, slices.Min(z), slices.Max(z))
		}
	}
}

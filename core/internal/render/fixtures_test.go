package render

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// near fails on NaN unless both are.
func near(t *testing.T, got, want, tolerance float64, what ...any) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance {
		t.Fatalf("%v: got %.10g, want %.10g within %.3g", what, got, want, tolerance)
	}
}

// A dem is heights on a grid, with NaN at voids.
type dem struct {
	raster.Grid
	z []float64
}

// gridOf starts at a corner, which like the cell sizes is counted in the cells of a source, and runs south-east. A
// source's cells are one unit wide, and its corner is the map's origin.
func gridOf(left, top, stepX, stepY float64, width, height int) raster.Grid {
	return raster.Grid{Width: width, Height: height, GeoTransform: [6]float64{left, stepX, 0, -top, 0, -stepY}}
}

func newDEM(width, height int, z func(i, j int) float64) dem {
	d := dem{Grid: gridOf(0, 0, 1, 1, width, height)}
	for n := range width * height {
		d.z = append(d.z, z(n%width, n/width))
	}
	return d
}

// rough has heights from 0 to 1 that float32 holds, and a share of voids.
func rough(width, height int, voids float64) dem {
	random := rand.New(rand.NewPCG(5, 6))
	return newDEM(width, height, func(int, int) float64 {
		if random.Float64() < voids {
			return math.NaN()
		}
		return float64(random.Float32())
	})
}

func (d dem) at(i, j int) float64 { return d.z[j*d.Width+i] }

// A bend is the transform from a target's coordinates to a source's.
type bend func(x, y float64) (float64, float64)

func (bend) Close() {}

func (b bend) Apply(x, y []float64) error {
	for i := range x {
		x[i], y[i] = b(x[i], y[i])
	}
	return nil
}

// straight changes nothing, but makes a scene take each cell by itself.
var straight = bend(func(x, y float64) (float64, float64) { return x, y })

// A request says what to render. words are options, such as "method=classic".
type request struct {
	target    raster.Grid
	transform raster.Transform
	words     string
	narrow    bool // The precision is Float32.
}

func (d dem) scene(t *testing.T, r request) *Scene {
	t.Helper()
	var o option.Settings
	for _, word := range strings.Fields(r.words) {
		name, value, _ := strings.Cut(word, "=")
		must(t, option.All.Set(&o, name, value))
	}
	precision := raster.Float64
	if r.narrow {
		precision = raster.Float32
	}
	values := []raster.Array{raster.BlockOf(raster.Whole(d.Grid), d.z).Array()}
	source, err := raster.NewArraySource(raster.Info{Grid: d.Grid}, values, nil)
	must(t, err)
	model, err := surface.NewModel(source, source.Info(), o, precision, surface.Axes{}, new(job.Messages))
	must(t, err)
	s, err := NewScene(model, r.target, r.transform, o, precision, new(job.Messages))
	must(t, err)
	return s
}

func (d dem) render(t *testing.T, r request) dem {
	t.Helper()
	s := d.scene(t, r)
	return rendered(t, s, s.NewRenderer())
}

func rendered(t *testing.T, s *Scene, r Renderer) dem {
	t.Helper()
	z, err := renderWindow(context.Background(), s, r, raster.Whole(s.target))
	must(t, err)
	return dem{Grid: s.target, z: z}
}

func renderWindow(ctx context.Context, s *Scene, r Renderer, w raster.Rect) ([]float64, error) {
	cells := raster.Block{Window: raster.Window(w), Type: s.precision, Data: make([]byte, w.Cells()*s.precision.Size())}
	for piece := range w.Tiles(r.PieceSize()) {
		if err := r.Render(ctx, raster.Part(cells.Array(), piece)); err != nil {
			return nil, err
		}
	}
	z := make([]float64, w.Cells())
	raster.Copy(raster.BlockOf(w, z).Array(), cells.Array())
	return z, nil
}

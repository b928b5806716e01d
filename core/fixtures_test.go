package core

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

func TestMain(m *testing.M) {
	// Property tests are seeded, unless a flag on the command line says otherwise.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// options parses words such as "factor=4 method=classic".
func options(t failer, words string) (o Options) {
	t.Helper()
	for _, word := range strings.Fields(words) {
		name, value, _ := strings.Cut(word, "=")
		must(t, o.Set(name, value))
	}
	return o
}

// A dem is heights on a grid, with NaN at voids.
type dem struct {
	Grid
	z []float64
}

// newDEM makes a north-up raster of 30 m cells.
func newDEM(width, height int, z func(i, j int) float64) dem {
	r := dem{Grid: Grid{Width: width, Height: height, GeoTransform: [6]float64{500000, 30, 0, 4100000, 0, -30}}}
	for n := range width * height {
		r.z = append(r.z, z(n%width, n/width))
	}
	return r
}

// noise has the same heights, from low to low+relief, in float32 and float64.
func noise(width, height int, seed uint64, low, relief float64) dem {
	random := rand.New(rand.NewPCG(seed, 0))
	return newDEM(width, height, func(int, int) float64 { return float64(float32(low + relief*random.Float64())) })
}

func plane(column, row float64) float64 { return 1000 + 10*column + 5*row }

func planeDEM(width, height int) dem {
	return newDEM(width, height, func(i, j int) float64 { return plane(float64(i), float64(j)) })
}

// punched voids a share of the cells.
func (r dem) punched(seed uint64, share float64) dem {
	random := rand.New(rand.NewPCG(seed, 1))
	r.z = slices.Clone(r.z)
	for n := range r.z {
		if random.Float64() < share {
			r.z[n] = math.NaN()
		}
	}
	return r
}

func (r dem) window() Window { return Window(raster.Whole(r.Grid)) }

func (r dem) at(i, j int) float64 { return r.z[j*r.Width+i] }

// centre returns the map position of cell n.
func (r dem) centre(n int) (x, y float64) {
	return raster.AffineOf(r.Grid).Apply(float64(n%r.Width)+0.5, float64(n/r.Width)+0.5)
}

// node returns a map position in columns and rows from the first cell's centre.
func (r dem) node(x, y float64) (column, row float64) {
	column, row = raster.AffineOf(r.Grid).Locate(x, y)
	return column - 0.5, row - 0.5
}

func (r dem) rows() (z [][]float64) { return slices.Collect(slices.Chunk(r.z, r.Width)) }

func (r dem) axes() (x, y []float64) {
	for i := range r.Width {
		x = append(x, r.GeoTransform[0]+(float64(i)+0.5)*r.GeoTransform[1])
	}
	for j := range r.Height {
		y = append(y, r.GeoTransform[3]+(float64(j)+0.5)*r.GeoTransform[5])
	}
	return x, y
}

func (r dem) source(t failer) *ArraySource {
	t.Helper()
	source, err := NewArraySource(Info{Grid: r.Grid}, []Array{Float64Block(r.window(), r.z).Array()}, nil)
	must(t, err)
	return source
}

func (r dem) surface(t failer, words string) *Surface {
	t.Helper()
	s, err := NewSurface(r.source(t), nil, nil, options(t, words))
	must(t, err)
	return s
}

func (r dem) resample(t failer, words string) dem {
	t.Helper()
	return rendered(t, r.source(t), options(t, "dst-nodata=nan "+words), nil)
}

// Write makes a dem a sink.
func (r dem) Write(tile Block) error {
	raster.Copy(raster.Part(Float64Block(r.window(), r.z).Array(), raster.Rect(tile.Window)), tile.Array())
	return nil
}

func rendered(t failer, source Source, o Options, projector Projector) dem {
	t.Helper()
	plan, err := NewPlan(source, o, projector)
	must(t, err)
	defer plan.Close()
	out := dem{plan.Layout().Grid, make([]float64, raster.Whole(plan.Layout().Grid).Cells())}
	must(t, plan.Run(context.Background(), out, Monitor{}))
	return out
}

func sampleAt(t failer, s *Surface, product Product, x, y float64) float64 {
	t.Helper()
	out := [][]float64{{0}}
	must(t, s.Sample(context.Background(), []float64{x}, []float64{y}, []Product{product}, out, Monitor{}))
	return out[0][0]
}

// near fails on NaN unless both are.
func near(t failer, got, want, tolerance float64, what ...any) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) && (got == got || want == want) {
		t.Fatalf("%v: got %.12g, want %.12g within %.3g", what, got, want, tolerance)
	}
}

func wantError(t failer, err error, code Code, phrases ...string) {
	t.Helper()
	if err == nil || CodeOf(err) != code {
		t.Fatalf("got %v, want an error of code %d", err, code)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Fatalf("%q does not say %q", err, phrase)
		}
	}
}

// float32Tolerance is the promise: 1e-6 of the relief and two units in the last place.
func float32Tolerance(value, relief float64) float64 {
	v := float32(math.Abs(value))
	return 1e-6*relief + 2*float64(math.Nextafter32(v, 2*v+1)-v)
}

func atEachKernelLevel(t *testing.T, test func(t *testing.T)) {
	defer func(best kernel.Level) { kernel.Active = best }(kernel.Active)
	for _, level := range kernel.Levels() {
		kernel.Active = level
		t.Run(string(level), test)
	}
}

const (
	degreesWKT = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`
	feetWKT    = `PROJCS["feet",` + degreesWKT + `,PROJECTION["Transverse_Mercator"],UNIT["foot",0.3048]]`
	metresWKT  = `PROJCS["metres",` + degreesWKT + `,PROJECTION["Transverse_Mercator"],UNIT["metre",1]]`
)

// A bentProjector has one transform, a function; the command's tests use the real PROJ.
type bentProjector func(x, y float64) (float64, float64)

func (bentProjector) ParseCRS(definition string) (string, error)       { return definition, nil }
func (bentProjector) SameCRS(a, b string) (bool, error)                { return a == b, nil }
func (b bentProjector) NewTransform(string, string) (Transform, error) { return b, nil }
func (bentProjector) WarpGrid(src Grid, _ []string) (Grid, error)      { return src, nil }
func (bentProjector) Close()                                           {}

func (b bentProjector) Apply(x, y []float64) error {
	for i := range x {
		x[i], y[i] = b(x[i], y[i])
	}
	return nil
}

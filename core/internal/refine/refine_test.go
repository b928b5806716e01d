package refine

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// These are those of build/training/export.py.
const proofWidth, proofHeight, proofNoise = 40, 34, 0.25

var kinds = map[string]Stage{
	"auto":  {Cells: option.Auto},
	"noise": {Cells: option.Auto, Noise: proofNoise},
	"point": {Cells: option.Points},
	"mean":  {Cells: option.Means},
}

// proof returns made-up heights, and the nodes that PyTorch makes of them with the same weights.
func proof(t *testing.T, name string) (z, nodes []float64) {
	data, err := os.ReadFile("testdata/" + name + ".bin")
	if err != nil {
		t.Fatal(err)
	}
	var all []float64
	for ; len(data) > 0; data = data[4:] {
		all = append(all, float64(math.Float32frombits(binary.LittleEndian.Uint32(data))))
	}
	return all[:proofWidth*proofHeight], all[proofWidth*proofHeight:]
}

// over puts a stage over heights.
func over(t testing.TB, stage Stage, width, height int, z func(i, j int) float64) Stage {
	grid := raster.Grid{Width: width, Height: height}
	cells := make([]float64, width*height)
	for n := range cells {
		cells[n] = z(n%width, n/width)
	}
	arrays := []raster.Array{raster.BlockOf(raster.Whole(grid), cells).Array()}
	source, err := raster.NewArraySource(raster.Info{Grid: grid}, arrays, nil)
	if err != nil {
		t.Fatal(err)
	}
	stage.Source, err = heights.NewStored(source, source.Info(), option.Settings{}, 0, new(job.Messages))
	if err != nil {
		t.Fatal(err)
	}
	return stage
}

func read(t *testing.T, r heights.Reader, w raster.Rect) []float64 {
	values := make([]float64, w.Cells())
	if _, err := r.Read(raster.BlockOf(w, values)); err != nil {
		t.Fatal(err)
	}
	return values
}

func TestEachKernelGivesWhatPyTorchDoes(t *testing.T) {
	const tolerance = 2e-4 // of float32 sums in another order, beside a wall of 30
	defer func(best kernel.Level) { kernel.Active = best }(kernel.Active)
	for _, kernel.Active = range kernel.Levels() {
		for name, stage := range kinds {
			z, want := proof(t, name)
			// PyTorch does not lead in, straighten or lift here, so this takes the other steps of build.
			r := over(t, stage, 1, 1, func(int, int) float64 { return 0 }).NewReader().(*reader)
			r.features.heights.Z = z
			r.features.heights.Width, r.features.heights.Height = proofWidth, proofHeight
			whole, got := r.features.whole(), make([]float64, len(want))
			r.lifter.means = make([]float64, len(z))
			r.features.describe(whole)
			nodes := cellNodes[float64]{cells: whole, z: got}
			if stage.Noise > 0 {
				infer(r, &r.denoising, nodes)
			} else {
				infer(r, &r.plain, nodes)
			}
			r.held = make([]nodeSet, len(z))
			if !r.holdWater(whole) {
				t.Fatal("the proof's lake was not found")
			}
			levelWater(r, nodes)
			nodes.interleave()
			for n := range got {
				x, y := n%(Scale*proofWidth), n/(Scale*proofWidth)
				void := math.IsNaN(z[whole.Index(x/Scale, y/Scale)])
				if void != math.IsNaN(got[n]) || math.Abs(got[n]-want[n]) > tolerance {
					t.Fatalf("%s with %s, at %d, %d: got %g, want %g", name, kernel.Active, x, y, got[n], want[n])
				}
			}
		}
	}
}

// coast has rough hills, wide terraces, a sea and voids, all in whole metres.
func coast(i, j int) float64 {
	x, y := float64(i), float64(j)
	if (i*7+j*j*3)%97 == 0 {
		return math.NaN()
	}
	plain := 0.04*x + 0.02*y - 3 + math.Sin(y/9)
	hills := 6*(x-170) + 25*math.Sin(y/3.1) + 9*math.Sin(x/1.3+y/1.7)
	return math.Round(max(plain, hills, 0))
}

func TestNodesHaveTheSameBitsInAnyWindow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, stage := range kinds {
		stage.FlipY = name == "point"
		stage = over(t, stage, stripWidth+30, 70, coast)
		for _, s := range []heights.Stage{stage, Denoised{Nodes: stage}} {
			extent, reader := s.Extent(), s.NewReader()
			whole := read(t, reader, extent)
			for range 25 {
				w := raster.Rect{X: random.IntN(extent.Width), Y: random.IntN(extent.Height), Width: 40, Height: 20}
				w = w.Intersect(extent)
				for n, got := range read(t, reader, w) {
					want := whole[extent.Index(w.X+n%w.Width, w.Y+n/w.Width)]
					if got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
						t.Fatalf("%s, value %d of %v: got %g, want %g", name, n, w, got, want)
					}
				}
			}
		}
	}
}

func TestWaterIsToldFromTerraces(t *testing.T) {
	const side = 60
	shore := func(i, j int) float64 { return float64(i-40) + 3*math.Sin(float64(j)/4) }
	for name, c := range map[string]struct {
		z    func(i, j int) float64
		want bool
	}{
		"a sea below hills":    {func(i, j int) float64 { return math.Round(max(9*shore(i, j), 0)) }, true},
		"a sea below terraces": {func(i, j int) float64 { return math.Round(max(shore(i, j)/6, 0)) }, true},
		"a terrace":            {func(i, j int) float64 { return math.Round(shore(i, j) / 12) }, false},
		"a reservoir": {func(i, j int) float64 {
			if math.Hypot(float64(i-30), float64(j-30)) < 8 {
				return 412.3
			}
			return 420 + 0.9*shore(i, j)
		}, true},
	} {
		whole, z := raster.Rect{Width: side, Height: side}, make([]float64, side*side)
		for n := range z {
			z[n] = c.z(n%side, n/side)
		}
		var finder waterFinder
		if got := finder.find(z, whole, whole) && finder.held(30, 30, 1) == allNodes; got != c.want {
			t.Errorf("%s is taken for water: %t", name, got)
		}
	}
}

func BenchmarkNodes(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	rough := func(i, j int) float64 { return 50*math.Sin(float64(i)/9)*math.Cos(float64(j)/7) + 3*random.Float64() }
	for name, z := range map[string]func(i, j int) float64{
		"float":        rough,
		"whole metres": func(i, j int) float64 { return math.Round(rough(i, j)) },
		"coast":        coast,
	} {
		b.Run(name, func(b *testing.B) {
			reader := over(b, Stage{}, 400, 400, z).NewReader()
			w := Nodes(raster.Rect{X: 30, Y: 30, Width: 260, Height: 260})
			nodes := raster.BlockOf(w, make([]float32, w.Cells()))
			for b.Loop() {
				if _, err := reader.Read(nodes); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*CellsOf(w).Cells()), "ns/cell")
		})
	}
}

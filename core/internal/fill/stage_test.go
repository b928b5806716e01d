package fill

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A ground is a stage in memory. It notes the box around all that is read of it.
type ground struct {
	raster.Rect
	z []float64

	mutex sync.Mutex
	read  raster.Rect
}

func (g *ground) Extent() raster.Rect                 { return g.Rect }
func (g *ground) Reads(cells raster.Rect) raster.Rect { return cells }
func (g *ground) NewReader() heights.Reader           { return g }

func (g *ground) Read(dst raster.Block) (bool, error) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.read = g.read.Union(raster.Rect(dst.Window))
	raster.Copy(dst.Array(), raster.Part(raster.BlockOf(g.Rect, g.z).Array(), raster.Rect(dst.Window)))
	return true, nil
}

type (
	shape   func(x, y float64) float64
	pattern func(x, y float64) bool
)

func newGround(side int, height shape, void pattern) *ground {
	g := &ground{Rect: raster.Rect{Width: side, Height: side}, z: make([]float64, side*side)}
	for i := range g.z {
		x, y := float64(i%side), float64(i/side)
		g.z[i] = height(x, y)
		if void(x, y) {
			g.z[i] = math.NaN()
		}
	}
	return g
}

// noise returns a number from 0 to 1 that depends on the cell alone.
func noise(x, y float64) float64 { return rand.New(rand.NewPCG(uint64(x), uint64(y)*7919)).Float64() }

func tilted(x, y float64) float64 { return 2000 + 3*x - 1.7*y }

func hills(x, y float64) float64 {
	return 500 + 40*math.Sin(x/13+math.Sin(y/19)) + 25*math.Cos((x+2*y)/17) + noise(y, x)
}

func disc(middle, radius float64) pattern {
	return func(x, y float64) bool { return math.Hypot(x-middle, y-middle) < radius }
}

// assorted has voids of every size from one cell up, some at the border and some with islands.
func assorted(x, y float64) bool {
	blobs := math.Sin(x*x/900)*math.Sin(y*y/1300+1) > 0.6
	return blobs != (noise(x, y) < 0.05) || disc(128, 30)(x, y)
}

func usualRules() Rules {
	return Rules{
		MaxWidth:    1000,
		Aspect:      func(float64) float64 { return 1 },
		Threads:     1,
		Interrupted: func() error { return nil },
	}
}

func readWindow(t *testing.T, s *Stage, w raster.Rect) []float64 {
	z := make([]float64, w.Cells())
	if _, err := s.NewReader().Read(raster.BlockOf(w, z)); err != nil {
		t.Error(err)
	}
	return z
}

func filled(t *testing.T, g *ground, rules Rules) []float64 {
	return readWindow(t, NewStage(g, rules), g.Rect)
}

// errorsOf returns the mean and the greatest error in the voids. They are NaN if a void is left.
func errorsOf(g *ground, z []float64, truth shape) (mean, worst float64) {
	count := 0.0
	for i := range z {
		if math.IsNaN(g.z[i]) {
			miss := math.Abs(z[i] - truth(float64(i%g.Width), float64(i/g.Width)))
			mean += miss
			worst = max(worst, miss)
			count++
		}
	}
	return mean / count, worst
}

func sameBits(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func TestAPlaneIsExactInVoidsOfEveryKindAndCellsOfAnyShape(t *testing.T) {
	for _, aspect := range []float64{1, 0.3} {
		rules := usualRules()
		rules.Border = true
		rules.Aspect = func(float64) float64 { return aspect }
		g := newGround(200, tilted, assorted)
		if _, worst := errorsOf(g, filled(t, g, rules), tilted); !(worst < 1e-8) {
			t.Errorf("with an aspect of %g, the plane is missed by %g", aspect, worst)
		}
	}
}

func TestHeightsDependOnNeitherWindowsNorThreadsNorCaches(t *testing.T) {
	g := newGround(300, hills, assorted)
	rules := usualRules()
	rules.MaxWidth = 70
	want := filled(t, g, rules)
	forgetful := NewStage(g, rules)
	forgetful.blocks.Budget = 0
	forgetful.voids.Budget = 0
	var readers sync.WaitGroup
	for seed := range uint64(12) {
		readers.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			w := raster.Rect{X: 60 + random.IntN(200), Y: 60 + random.IntN(200), Width: 1 + random.IntN(40), Height: 9}
			for i, z := range readWindow(t, forgetful, w) {
				if !sameBits(z, want[g.Index(w.X+i%w.Width, w.Y+i/w.Width)]) {
					t.Errorf("cell %d of %v differs from the whole raster's", i, w)
					return
				}
			}
		})
	}
	readers.Wait()
	for i, z := range g.z {
		if !math.IsNaN(z) && want[i] != z {
			t.Fatalf("the valid cell %d has changed", i)
		}
	}
}

func TestNoCellIsReadBeyondTheHalo(t *testing.T) {
	for _, radius := range []float64{20, 64, 100} {
		g := newGround(600, hills, disc(319.5, radius))
		rules := usualRules()
		rules.MaxWidth = 128
		stage := NewStage(g, rules)
		w := raster.Cell(320-int(radius), 320)
		left := math.IsNaN(readWindow(t, stage, w)[0])
		if halo := stage.Reads(w); halo.Union(g.read) != halo || halo == g.Rect || left != (radius > 64) {
			t.Errorf("radius %g: %v was read of the halo %v, and the void was left: %v", radius, g.read, halo, left)
		}
	}
}

func TestAMirroredOrTransposedVoidGetsTheSameFill(t *testing.T) {
	const side = 180
	g := newGround(side, hills, assorted)
	want := filled(t, g, usualRules())
	turns := map[string]func(x, y float64) (float64, float64){
		"mirrored":   func(x, y float64) (float64, float64) { return side - 1 - x, y },
		"transposed": func(x, y float64) (float64, float64) { return y, x },
	}
	for name, turn := range turns {
		index := func(x, y float64) int {
			x, y = turn(x, y)
			return g.Index(int(x), int(y))
		}
		turned := newGround(side, func(x, y float64) float64 { return g.z[index(x, y)] }, disc(0, 0))
		for i, z := range filled(t, turned, usualRules()) {
			// The hills are 130 high, and the solver stops short by a few ten-thousandths of that.
			other := want[index(float64(i%side), float64(i/side))]
			if !sameBits(z, other) && !(math.Abs(z-other) < 0.05) {
				t.Fatalf("%s, cell %d is %g and not %g", name, i, z, other)
			}
		}
	}
}

func TestAValleyCrossesAVoidInAnyDirection(t *testing.T) {
	const depth = 20
	for degrees := 0.0; degrees < 180; degrees += 22.5 {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		valley := func(x, y float64) float64 {
			across := ((x-50)*cos + (y-50)*sin) / 6
			return -depth * math.Exp(-across*across)
		}
		g := newGround(101, valley, disc(50, 14))
		if floor := filled(t, g, usualRules())[g.Index(50, 50)]; !(math.Abs(floor+depth) <= 0.15*depth) {
			t.Errorf("at %g degrees, the floor in the middle of the void is %g", degrees, floor)
		}
	}
}

func TestSpecksFollowCurvedGround(t *testing.T) {
	dome := func(x, y float64) float64 { return 9*x - (x*x+y*y)/20 }
	g := newGround(40, dome, func(x, y float64) bool {
		fromMiddle := max(math.Abs(math.Mod(x, 10)-5), math.Abs(math.Mod(y, 10)-5))
		return fromMiddle == 0 || fromMiddle == 1 && noise(x, y) < 0.4
	})
	// The mean of its neighbours would miss even a single cell by 0.05.
	if _, worst := errorsOf(g, filled(t, g, usualRules()), dome); !(worst < 0.001) {
		t.Errorf("the dome is missed by %g", worst)
	}
}

func TestAWideVoidAmongHousesKeepsToTheirMeanHeight(t *testing.T) {
	houses := func(x, y float64) float64 { return 20 * math.Round(noise(math.Floor(x/4), math.Floor(y/4))) }
	g := newGround(160, houses, disc(80, 50))
	z := filled(t, g, usualRules())
	for x := 50; x <= 110; x++ {
		if height := z[g.Index(x, 80)]; !(math.Abs(height-10) <= 3) {
			t.Fatalf("column %d has the height %g", x, height)
		}
	}
}

func TestALakeStaysWithinItsShore(t *testing.T) {
	for _, radius := range []float64{1.2, 4, 30} {
		bowl := func(x, y float64) float64 { return max(3*(math.Hypot(x-50, y-50)-radius), 0) }
		g := newGround(101, bowl, disc(50, radius))
		lowest := func(withinShore bool) float64 {
			rules := usualRules()
			rules.WithinShore = withinShore
			return slices.Min(filled(t, g, rules))
		}
		if free, held := lowest(false), lowest(true); !(free < 0 && held >= 0) {
			t.Errorf("radius %g: the lowest height is %g, and %g within the shore", radius, free, held)
		}
	}
}

func TestVoidsAtTheBorderAreFilledOnlyOnRequestAndIfThereIsAHeight(t *testing.T) {
	rules := usualRules()
	corner := newGround(30, hills, disc(0, 9))
	if !slices.EqualFunc(filled(t, corner, rules), corner.z, sameBits) {
		t.Error("a corner was filled unasked")
	}
	rules.Border = true
	empty := newGround(30, hills, disc(0, 99))
	if !slices.EqualFunc(filled(t, empty, rules), empty.z, sameBits) {
		t.Error("heights came from nothing")
	}
	empty.z[77] = 12
	if z := filled(t, empty, rules); slices.Min(z) != 12 || slices.Max(z) != 12 {
		t.Errorf("one height of 12 gave %g to %g", slices.Min(z), slices.Max(z))
	}
}

func TestAFillEndsWhenAllItsCallersHaveCancelledAndCanStartAgain(t *testing.T) {
	g := newGround(120, hills, disc(60, 40))
	var running job.Running
	ctx, cancel := context.WithCancel(context.Background())
	defer running.Enter(ctx)()
	asked := 0
	rules := usualRules()
	rules.Interrupted = func() error {
		if asked++; asked == 5 {
			cancel()
		}
		return running.Abandoned()
	}
	stage := NewStage(g, rules)
	_, err := stage.NewReader().Read(raster.BlockOf(g.Rect, make([]float64, g.Cells())))
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want the cancellation", err)
	}
	defer running.Enter(context.Background())()
	if !slices.Equal(readWindow(t, stage, g.Rect), filled(t, g, usualRules())) {
		t.Error("the second caller got another fill")
	}
}

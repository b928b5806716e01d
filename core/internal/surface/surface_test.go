package surface

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// roughModel is the surface over random heights from 0 to 10, of which a share is void.
func roughModel(t *testing.T, side int, voids float64, words string, precision raster.Type) *Model {
	t.Helper()
	var o option.Settings
	for _, word := range strings.Fields(words) {
		name, value, _ := strings.Cut(word, "=")
		must(t, option.All.Set(&o, name, value))
	}
	random := rand.New(rand.NewPCG(1, 2))
	z := make([]float32, side*side)
	for n := range z {
		z[n] = 10 * random.Float32()
		if random.Float64() < voids {
			z[n] = float32(math.NaN())
		}
	}
	grid := raster.Grid{Width: side, Height: side, GeoTransform: [6]float64{0, 10, 0, 0, 0, -10}}
	values := []raster.Array{raster.BlockOf(raster.Whole(grid), z).Array()}
	source, err := raster.NewArraySource(raster.Info{Grid: grid}, values, nil)
	must(t, err)
	m, err := NewModel(source, source.Info(), o, precision, Axes{}, new(job.Messages))
	must(t, err)
	return m
}

// scattered returns points from low to high each way.
func scattered(count int, low, high float64) (at Positions) {
	random := rand.New(rand.NewPCG(3, 4))
	for range count {
		at.Column = append(at.Column, low+(high-low)*random.Float64())
		at.Row = append(at.Row, low+(high-low)*random.Float64())
	}
	return at
}

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) })
}

func TestANodeDoesNotDependOnTheCellsAskedFor(t *testing.T) {
	for _, words := range []string{"", "no-overshoot=true", "method=classic"} {
		m := roughModel(t, 40, 0.2, words, raster.Float64)
		whole := NewField[float64](m)
		must(t, whole.Load(raster.Whole(m.Grid)))
		part := NewField[float64](m)
		for _, cells := range []raster.Rect{raster.Cell(0, 0), raster.Between(17, 20, 25, 22), raster.Cell(39, 8)} {
			must(t, part.Load(cells))
			for y := part.Window.Y; y < part.Window.Bottom(); y++ {
				got := part.Nodes.Z[part.Nodes.Index(part.Window.X, y):][:part.Window.Width]
				want := whole.Nodes.Z[whole.Nodes.Index(part.Window.X, y):][:part.Window.Width]
				if !slices.Equal(got, want) {
					t.Fatalf("%q, cells %v, row %d: got %v, want %v", words, cells, y, got, want)
				}
			}
		}
	}
}

func TestCoveredHoldsExactlyTheCellsWhoseCentresAreInside(t *testing.T) {
	source := raster.Grid{Width: 9, Height: 7, GeoTransform: [6]float64{0, 1, 0, 0, 0, 1}}
	domain := NewDomain(raster.Whole(source), Uneven{}, 1)
	w := raster.Between(-30, -30, 40, 40)
	for _, step := range []float64{1, 0.4, -0.75, 2.5, -20} {
		target := raster.Grid{Width: 9, Height: 9, GeoTransform: [6]float64{3.5, step, 0, 1.25, 0, -step}}
		mapping := warp.NewMapping(warp.NewLocator(source, false), target, nil, raster.Float64).(warp.Separable)
		covered, cells := domain.Covered(w, mapping.X, mapping.Y)
		var wantCells raster.Rect
		for n := range w.Cells() {
			i, j := w.X+n%w.Width, w.Y+n/w.Width
			column, row := mapping.X.Centre(i), mapping.Y.Centre(j)
			inside := domain.Contains(column, row)
			if covered.Contains(i, j) != inside {
				t.Fatalf("step %g: %v is wrong about the cell %d, %d", step, covered, i, j)
			}
			if inside {
				wantCells = wantCells.Union(raster.Cell(domain.Cell(column, row)))
			}
		}
		if cells != wantCells {
			t.Errorf("step %g: got the cells %v, want %v", step, cells, wantCells)
		}
	}
}

func TestBucketsHoldEachPointInsideOnceAndComeRowByRow(t *testing.T) {
	domain := NewDomain(raster.Between(-70, -300, 700, 400), Uneven{}, 1)
	at := scattered(500, -400, 800)
	var listed, keys []int
	for _, members := range domain.Buckets(at) {
		square := domain.bucketAround(at.Column[members[0]], at.Row[members[0]])
		keys = append(keys, 1000*square.Y+square.X)
		for _, i := range members {
			if !square.Contains(domain.Cell(at.Column[i], at.Row[i])) {
				t.Fatalf("point %d is not in %v", i, square)
			}
		}
		listed = append(listed, members...)
	}
	var inside []int
	for i := range at.Column {
		if domain.Contains(at.Column[i], at.Row[i]) {
			inside = append(inside, i)
		}
	}
	if slices.Sort(listed); !slices.Equal(listed, inside) || !slices.IsSorted(keys) {
		t.Errorf("got the points %v in the squares %v", listed, keys)
	}
}

func TestACubicPassesThroughItsKnots(t *testing.T) {
	const rounding = 1e-13
	values := [4]float64{0.3, -1, 2, 0.7}
	c := cubicThrough(values)
	for n, x := range cubicKnots {
		if got := ((c[0]*x+c[1])*x+c[2])*x + c[3]; !(math.Abs(got-values[n]) <= rounding) {
			t.Errorf("at %g: got %g, want %g", x, got, values[n])
		}
	}
}

// A countedStage counts the cells that are read from it. It serves one goroutine.
type countedStage struct {
	heights.Stage
	reader heights.Reader
	cells  int
}

func (c *countedStage) NewReader() heights.Reader { return c }

func (c *countedStage) Read(dst raster.Block) (bool, error) {
	c.cells += raster.Rect(dst.Window).Cells()
	return c.reader.Read(dst)
}

// sampleCounting returns the heights at points, and how many nodes the network made for them.
func sampleCounting(t *testing.T, s *Sampler, at Positions) (z []float64, nodes int) {
	t.Helper()
	counted, isCounted := s.model.Heights.(*countedStage)
	if !isCounted {
		counted = &countedStage{Stage: s.model.Heights, reader: s.model.Heights.NewReader()}
		s.model.Heights = counted
	}
	counted.cells = 0
	z = make([]float64, len(at.Column))
	for _, share := range s.Shares(at) {
		must(t, s.Evaluate(context.Background(), at, share, []option.Product{option.Height}, [][]float64{z}))
	}
	return z, counted.cells
}

func TestLaterBatchesOfPointsDoNotRunTheNetworkAgain(t *testing.T) {
	m := roughModel(t, 40, 0.05, "method=adaptive", raster.Float64)
	sampler := NewSampler(m)
	at := scattered(300, 0, m.NodesAlong(40))
	first, _ := sampleCounting(t, sampler, at)
	if sampler.keptNodes != 0 || !slices.ContainsFunc(first, math.IsNaN) || !slices.ContainsFunc(first, raster.Finite) {
		t.Fatalf("one batch kept %d nodes, and gave %v", sampler.keptNodes, first)
	}
	second, _ := sampleCounting(t, sampler, at)
	third, nodes := sampleCounting(t, sampler, at)
	if nodes != 0 || !sameBits(second, first) || !sameBits(third, first) {
		t.Errorf("the third batch made %d nodes, or the heights changed", nodes)
	}
}

func TestRoomIsMadeOnlyOfBucketsThatHaveFallenOutOfUse(t *testing.T) {
	half := raster.Rect{Width: mostKeptNodes / 2, Height: 1}
	stale := &account{kept: &Field[float64]{Window: half}, lastBatch: 3}
	recent := &account{kept: &Field[float64]{Window: half}, lastBatch: 4}
	s := &Sampler{batch: 5, accounts: map[int]*account{0: stale, 1: recent}, keptNodes: mostKeptNodes}
	if s.makeRoom(mostKeptNodes) || !s.makeRoom(half.Cells()) || stale.kept != nil || recent.kept == nil {
		t.Errorf("kept %d nodes, in %+v and %+v", s.keptNodes, stale, recent)
	}
}

func TestTheNetworkDoesNotRunBetweenLonePoints(t *testing.T) {
	m := roughModel(t, 100, 0, "method=adaptive", raster.Float64)
	lone := Positions{Column: []float64{4.2, 290.7}, Row: []float64{7.1, 280.3}}
	z, nodes := sampleCounting(t, NewSampler(m), lone)
	want := make([]float64, 2)
	products := []option.Product{option.Height}
	must(t, NewEvaluator[float64](m).Evaluate(context.Background(), lone, products, [][]float64{want}))
	if !slices.Equal(z, want) || nodes > 2*raster.Cell(0, 0).Grow(m.Halo()).Cells() {
		t.Errorf("got %v from %d nodes, want %v", z, nodes, want)
	}
}

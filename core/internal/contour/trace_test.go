package contour

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// latticeOf samples a function of the position on the lattice.
func latticeOf(width, height int, z func(x, y float64) float64) Lattice {
	render := func(_ context.Context, dst raster.Array) error {
		for j := range dst.Height {
			row := raster.Row[float64](dst, j)
			for i := range row {
				row[i] = z(float64(dst.X+i), float64(dst.Y+j))
			}
		}
		return nil
	}
	return Lattice{Layout: raster.Layout{Grid: raster.Grid{Width: width, Height: height}}, Render: render}
}

// linesOf traces every whole height, in tiles of some side.
func linesOf(t *testing.T, lattice Lattice, f fineness, side int) (lines []piece) {
	t.Helper()
	j := Job{Lattice: lattice, Messages: new(job.Messages), fineness: f, levels: levels{interval: 1, unit: 1}}
	keep := func(line piece) error {
		lines = append(lines, piece{level: line.level, points: slices.Clone(line.points)})
		return nil
	}
	joined := newJoiner(keep)
	if _, err := j.trace(context.Background(), side, joined); err != nil || joined.waiting() > 0 {
		t.Fatalf("tracing gave %v, and left %d loose ends", err, joined.waiting())
	}
	return lines
}

// roughGround has waves down to a few samples long, and voids of many shapes.
func roughGround(seed uint64) func(x, y float64) float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	var waves [12][3]float64
	for k := range waves {
		waves[k] = [3]float64{0.5 * random.NormFloat64(), 0.5 * random.NormFloat64(), 7 * random.Float64()}
	}
	return func(x, y float64) (z float64) {
		for _, w := range waves {
			z += math.Sin(w[0]*x + w[1]*y + w[2])
		}
		switch {
		case math.Sin(waves[0][0]*x+1)*math.Sin(waves[1][0]*y) > 0.8:
			return math.NaN()
		case seed%2 == 0:
			return math.Round(z) // Every sample lies exactly at a level.
		}
		return z
	}
}

func TestLinesNeverCrossOrTouch(t *testing.T) {
	for seed := range uint64(8) {
		tolerance := []float64{defaultTolerance, defaultTolerance, 5, 5}[seed%4]
		lines := linesOf(t, latticeOf(40, 33, roughGround(seed)), finenessFor(tolerance, false), 16)
		// Segments are sorted by their west ends, so that each is compared only with those that it may meet.
		var segments [][2]point
		visits := map[point]int{}
		for _, line := range lines {
			for k, p := range line.points[1:] {
				ends := [2]point{line.points[k], p}
				if ends[0].x > ends[1].x {
					ends[0], ends[1] = ends[1], ends[0]
				}
				segments = append(segments, ends)
				if visits[p]++; visits[p] > 1 {
					t.Fatalf("seed %d: two lines touch at %v", seed, p)
				}
			}
		}
		if len(segments) < 1000 {
			t.Fatalf("seed %d has only %d segments", seed, len(segments))
		}
		slices.SortFunc(segments, func(a, b [2]point) int { return cmp.Compare(a[0].x, b[0].x) })
		for k, a := range segments {
			for _, b := range segments[k+1:] {
				if b[0].x > a[1].x {
					break
				}
				if straddles(a, b) && straddles(b, a) {
					t.Fatalf("seed %d: %v crosses %v", seed, a, b)
				}
			}
		}
	}
}

// straddles tells whether the ends of a segment lie on both sides of the straight line through another.
func straddles(a, b [2]point) bool {
	way := b[1].from(b[0])
	return way.turn(a[0].from(b[0]))*way.turn(a[1].from(b[0])) < 0
}

func TestTilesChangeNoLine(t *testing.T) {
	unthinned := finenessFor(defaultTolerance, false)
	unthinned.spread = 0
	for seed := range uint64(4) {
		lattice := latticeOf(50, 41, roughGround(seed))
		whole, tiled := linesOf(t, lattice, unthinned, 100), linesOf(t, lattice, unthinned, 7)
		following := map[joint]point{}
		for _, line := range whole {
			for k, p := range line.points[1:] {
				following[joint{level: line.level, point: line.points[k]}] = p
			}
		}
		for _, line := range tiled {
			for k, p := range line.points[1:] {
				from := joint{level: line.level, point: line.points[k]}
				if following[from] != p {
					t.Fatalf("seed %d: in tiles %v is followed by %v, not by %v", seed, from, p, following[from])
				}
				delete(following, from)
			}
		}
		if len(whole) != len(tiled) || len(following) > 0 {
			t.Errorf("seed %d: %d lines became %d, and lost %d segments", seed, len(whole), len(tiled), len(following))
		}
	}
}

func TestCirclesAreClosedClockwiseAndWithinTheTolerance(t *testing.T) {
	for _, tolerance := range []float64{defaultTolerance, 0.005, 0.2} {
		f := finenessFor(tolerance, false)
		perCell := float64(f.samples)
		centre := point{x: 10.3 * perCell, y: 9.9 * perCell}
		radius := func(p point) float64 { return math.Hypot(p.x-centre.x, p.y-centre.y) / perCell }
		dome := func(x, y float64) float64 { return 0.3 - math.Pow(radius(point{x: x, y: y}), 2) }
		closed := 0
		for _, line := range linesOf(t, latticeOf(20*f.samples, 20*f.samples, dome), f, 37) {
			if line.points[0] == line.points[len(line.points)-1] {
				closed++
			}
			for k, p := range line.points[1:] {
				q := line.points[k]
				middle := point{x: (p.x + q.x) / 2, y: (p.y + q.y) / 2}
				want := math.Sqrt(0.3 - float64(line.level))
				if off := max(math.Abs(radius(p)-want), math.Abs(radius(middle)-want)); off > tolerance {
					t.Fatalf("with a tolerance of %g, level %d is %g off at %v", tolerance, line.level, off, p)
				}
				if q.from(centre).turn(p.from(centre)) <= 0 {
					t.Fatalf("level %d runs anticlockwise at %v", line.level, p)
				}
			}
		}
		nearestBorder := (20*perCell - 0.5 - centre.x) / perCell
		if want := int(nearestBorder*nearestBorder-0.3) + 1; closed != want {
			t.Errorf("with a tolerance of %g, %d lines are closed, not %d", tolerance, closed, want)
		}
	}
}

func TestTheTipOfANarrowValleyIsFound(t *testing.T) {
	// The valley runs between two rows of samples, which level 1 leaves 25 samples before its tip at x = 50.
	valley := func(x, y float64) float64 { return x/50 + 2*(y-5.5)*(y-5.5) }
	for _, line := range linesOf(t, latticeOf(60, 12, valley), finenessFor(defaultTolerance, false), 16) {
		if line.level != 1 {
			continue
		}
		tip := slices.MaxFunc(line.points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
		if !(math.Abs(tip.x-50) <= 0.1) {
			t.Errorf("the tip is at %v", tip)
		}
		return
	}
	t.Error("level 1 has no line")
}

func TestLinesEndOnTheEdgesOfVoidsAndOfTheGrid(t *testing.T) {
	plane := func(x, y float64) float64 {
		if x >= 10 && x < 20 && y >= 8 && y < 12 {
			return math.NaN()
		}
		return 0.25*x + 0.01*y + 0.53
	}
	lines := linesOf(t, latticeOf(30, 20, plane), finenessFor(defaultTolerance, false), 512)
	// The levels run from 1 to 8, and the void cuts those from 3 to 5.
	if len(lines) != 11 {
		t.Errorf("there are %d lines", len(lines))
	}
	for _, line := range lines {
		for _, p := range []point{line.points[0], line.points[len(line.points)-1]} {
			onEdge := slices.Contains([]float64{-0.5, 7.5, 11.5, 19.5}, p.y) || p.x == 9.5 || p.x == 29.5
			if off := 0.25*p.x + 0.01*p.y + 0.53 - float64(line.level); !onEdge || !(math.Abs(off) <= 0.25*endGap) {
				t.Errorf("level %d ends at %v, where it is %g off", line.level, p, off)
			}
		}
	}
}

func TestALineThatNoTileContinuesIsStillHandedOnOnce(t *testing.T) {
	count := 0
	joined := newJoiner(func(piece) error { count++; return nil })
	across := piece{points: []point{{x: 0, y: 1.2}, {x: 4, y: 1.7}}}
	if err := joined.add(raster.Rect{Width: 4, Height: 4}, []piece{across}); err != nil || count != 0 {
		t.Fatalf("it gave %v, and %d lines too early", err, count)
	}
	if err := joined.finishAll(); err != nil || count != 1 {
		t.Errorf("it gave %v and %d lines", err, count)
	}
}

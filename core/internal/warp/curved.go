package warp

import (
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Curved mapping serves any target. It transforms a few points in each square of
// cells, and interpolates between them where that proves exact enough. The
// squares are tied to the map, not to a tile or to the target's corner.
type Curved struct {
	source    Locator
	target    raster.Affine // from the corner of the squares
	shiftX    int           // target column 0, counted from that corner
	shiftY    int
	transform raster.Transform
	mutex     *sync.Mutex
	number    uint64 // which tells its squares from those of other mappings
}

const (
	warpSquare = 64
	// warpTolerance is in source cells, at the points checked. The promise is 0.001 everywhere.
	warpTolerance = 2e-4
	warpSamples   = 5 // along each side of a square; the even ones make the fit, and the others check it
)

func newCurved(source Locator, target raster.Grid, transform raster.Transform, precision raster.Type) *Curved {
	m := &Curved{source: source, target: raster.AffineOf(target), transform: transform, mutex: new(sync.Mutex), number: mappingsMade.Add(1)}
	if m.target.Upright() {
		anchor := func(origin *float64, size float64) int {
			cells := *origin / size
			if rounded := math.Round(cells*0x1p20) / 0x1p20; precision == raster.Float32 || math.Abs(cells-rounded) < 1e-9 {
				cells = rounded // windows of one grid then agree, although their origins were rounded
			}
			if !(math.Abs(cells) < 0x1p30) {
				return 0
			}
			*origin = (cells - math.Floor(cells)) * size
			return int(math.Floor(cells))
		}
		m.shiftX, m.shiftY = anchor(&m.target.X, m.target.XPerColumn), anchor(&m.target.Y, m.target.YPerRow)
	}
	return m
}

// exact turns positions in cells from the corner of the squares into positions in the source.
func (m *Curved) exact(x, y []float64) error {
	for i := range x {
		x[i], y[i] = m.target.Apply(x[i], y[i])
	}
	if m.transform != nil && len(x) > 0 {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		if err := m.transform.Apply(x, y); err != nil {
			return err
		}
	}
	for i := range x {
		x[i], y[i] = m.source.Locate(x[i], y[i])
	}
	return nil
}

// Locate implements [Mapping].
func (m *Curved) Locate(w raster.Rect, column, row []float64) error {
	w.X, w.Y = w.X+m.shiftX, w.Y+m.shiftY
	var squares []raster.Rect
	for s := range w.Blocks(warpSquare, warpSquare) {
		if known := m.recall(s); known != nil {
			interpolateSquare(known.columns[:], s, w, column)
			interpolateSquare(known.rows[:], s, w, row)
		} else {
			squares = append(squares, s)
		}
	}
	var x, y []float64
	for side := warpSquare; len(squares) > 0; side /= 2 {
		// A square of 4 has fewer cells than samples, so those are transformed one by one.
		samples, spacing := warpSamples, float64(side-1)/(warpSamples-1)
		if side < warpSamples {
			samples, spacing = side, 1
		}
		count := samples * samples
		x, y = raster.Sized(x, len(squares)*count), raster.Sized(y, len(squares)*count)
		for i := range x {
			s := squares[i/count]
			x[i], y[i] = float64(s.X)+0.5+spacing*float64(i%samples), float64(s.Y)+0.5+spacing*float64(i%count/samples)
		}
		if err := m.exact(x, y); err != nil {
			return err
		}
		var smaller []raster.Rect
		for k, s := range squares {
			xs, ys := x[k*count:][:count], y[k*count:][:count]
			if side < warpSamples {
				copySquare(xs, s, w, column)
				copySquare(ys, s, w, row)
			} else if biquadraticFits(xs) && biquadraticFits(ys) {
				interpolateSquare(xs, s, w, column)
				interpolateSquare(ys, s, w, row)
				m.keep(s, xs, ys)
			} else {
				smaller = slices.AppendSeq(smaller, s.Tiles(side/2, side/2))
			}
		}
		squares = slices.DeleteFunc(smaller, func(s raster.Rect) bool { return s.Intersect(w).Empty() })
	}
	return nil
}

func copySquare(positions []float64, square, w raster.Rect, dst []float64) {
	part := square.Intersect(w)
	raster.Copy(raster.Part(raster.BlockOf(w, dst).Array(), part), raster.Part(raster.BlockOf(square, positions).Array(), part))
}

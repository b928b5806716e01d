package core

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/ghost"
)

// The source is averaged in chunks that are tied to it, so a target cell adds
// up in the same order whatever the tile, and memory is bounded whatever the ratio.
const (
	chunkWidth  = 2048
	chunkHeight = 256
)

// An averager renders target cells that each cover several source cells.
//
// It fits a plane to the valid cells under the target cell, weighted by the area
// covered, and takes its height at the centre. Over whole cells that is their
// mean. Where cells are cut, void or outside, the plain mean would belong to a
// point off centre, and put stripes and steps into a slope.
type averager[T float] struct {
	*model
	mapping mapping
	reader  heightReader[float64]

	column, row, heights, shares []float64
	sums                         []cellSum
}

type cellSum struct {
	footprint
	plane     ghost.Plane // about the footprint's centre and base
	base      float64
	low, high float64
	valid     bool // the centre's cell is
}

func (a *averager[T]) pieceSize() (width, height int) { return 128, 128 }

func (a *averager[T]) render(ctx context.Context, dst Array) error {
	if err := a.placeFootprints(dst.Window); err != nil {
		return err
	}
	type chunk struct {
		needed  Window
		members []int32
	}
	chunks, l := map[Window]*chunk{}, a.limits
	var last *chunk
	var lastKey Window
	for k := range a.sums {
		if !l.hold(a.sums[k].x, a.sums[k].y) {
			continue
		}
		cells := a.cellsOf(&a.sums[k])
		for y := cells.Y / chunkHeight * chunkHeight; y < cells.bottom(); y += chunkHeight {
			for x := floorDiv(cells.X, chunkWidth) * chunkWidth; x < cells.right(); x += chunkWidth {
				if key := (Window{x, y, chunkWidth, chunkHeight}); key != lastKey {
					if chunks[key] == nil {
						chunks[key] = &chunk{}
					}
					last, lastKey = chunks[key], key
				}
				last.needed, last.members = last.needed.union(cells.intersect(lastKey)), append(last.members, int32(k))
			}
		}
	}
	for _, key := range slices.SortedFunc(maps.Keys(chunks), func(a, b Window) int { return cmp.Or(a.Y-b.Y, a.X-b.X) }) {
		if err := ctx.Err(); err != nil {
			return err
		}
		w := chunks[key].needed
		a.heights = sized(a.heights, w.cells())
		if _, err := a.reader.heights(w, a.heights); err != nil {
			return err
		}
		for _, k := range chunks[key].members {
			a.add(&a.sums[k], w)
		}
	}
	for j := range dst.Height {
		out := rowOf[T](dst, j)
		for i := range out {
			z, err := a.mean(&a.sums[j*dst.Width+i])
			if err != nil {
				return err
			}
			out[i] = T(z)
		}
	}
	return nil
}

func (a *averager[T]) cellsOf(s *cellSum) Window { return s.cells().intersect(a.extent()) }

func (a *averager[T]) placeFootprints(w Window) error {
	wider := w.grow(1, 1)
	a.column, a.row, a.sums = sized(a.column, wider.cells()), sized(a.row, wider.cells()), sized(a.sums, w.cells())
	if err := a.mapping.locate(wider, a.column, a.row); err != nil {
		return err
	}
	separable, isSeparable := a.mapping.(separableMapping)
	for k := range a.sums {
		at := (k/w.Width+1)*wider.Width + k%w.Width + 1
		var across, down [2]float64
		if isSeparable {
			across[0], down[1] = separable.x.step(), separable.y.step()
		} else {
			across, down = stepAt(a.column, a.row, at, 1), stepAt(a.column, a.row, at, wider.Width)
		}
		a.sums[k] = cellSum{footprint: newFootprint(a.column[at], a.row[at], across, down), low: math.Inf(1), high: math.Inf(-1)}
	}
	return nil
}

// stepAt returns the move in the source from one target cell to the next. Where
// a neighbour lies across a map's cut or off the map, the other side decides.
func stepAt(column, row []float64, at, stride int) [2]float64 {
	back := [2]float64{column[at] - column[at-stride], row[at] - row[at-stride]}
	on := [2]float64{column[at+stride] - column[at], row[at+stride] - row[at]}
	backLength, onLength := math.Abs(back[0])+math.Abs(back[1]), math.Abs(on[0])+math.Abs(on[1])
	switch {
	case backLength <= 2*onLength && onLength <= 2*backLength:
		return [2]float64{(back[0] + on[0]) / 2, (back[1] + on[1]) / 2}
	case backLength < onLength || math.IsNaN(onLength):
		return back
	}
	return on
}

// add takes in those of the loaded heights, which fill w, that a footprint covers.
func (a *averager[T]) add(s *cellSum, w Window) {
	part := a.cellsOf(s).intersect(w)
	a.shares = sized(a.shares, part.Width)
	halfX, halfY := s.halfSize()
	if s.upright() {
		for i := range a.shares {
			a.shares[i] = overlap(part.X+i, s.x, halfX)
		}
	}
	for y := part.Y; y < part.bottom(); y++ {
		share := 1.0
		if s.upright() {
			share = overlap(y, s.y, halfY)
		} else {
			s.cover(part.X, y, a.shares)
		}
		var sum, sumX, sumXX, sumZ, sumXZ float64
		left := float64(part.X) + 0.5 - s.x
		for i, z := range a.heights[(y-w.Y)*w.Width+part.X-w.X:][:part.Width] {
			weight, x := a.shares[i], left+float64(i)
			if z != z || weight == 0 {
				continue
			}
			if z < s.low || z > s.high {
				if s.low > s.high {
					s.base = z
				}
				s.low, s.high = min(s.low, z), max(s.high, z)
			}
			z = weight * (z - s.base)
			sum, sumX, sumXX, sumZ, sumXZ = sum+weight, sumX+weight*x, sumXX+weight*x*x, sumZ+z, sumXZ+z*x
		}
		s.plane.AddRow(float64(y)+0.5-s.y, share*sum, share*sumX, share*sumXX, share*sumZ, share*sumXZ)
	}
	if i, j := a.limits.cell(s.x, s.y); i >= w.X && i < w.right() && j >= w.Y && j < w.bottom() {
		s.valid = !math.IsNaN(a.heights[(j-w.Y)*w.Width+i-w.X])
	}
}

func (a *averager[T]) mean(s *cellSum) (float64, error) {
	if !s.valid {
		return math.NaN(), nil
	}
	gx, gy, determined := s.plane.Gradient()
	if offCentre := math.Abs(s.plane.X)+math.Abs(s.plane.Y) > 1e-9*s.plane.W; !determined && offCentre {
		// The valid cells under the footprint lie in a line, so the slope must come from around it.
		i, j := a.limits.cell(s.x, s.y)
		w := Window{i, j, 1, 1}.grow(ghost.GradientReach, ghost.GradientReach).intersect(a.extent())
		a.heights = sized(a.heights, w.cells())
		if _, err := a.reader.heights(w, a.heights); err != nil {
			return 0, err
		}
		gx, gy = (&ghost.Voids[float64]{Z: a.heights, Width: w.Width, Height: w.Height}).Gradient(i-w.X, j-w.Y)
	}
	z := s.base + s.plane.AtOrigin(gx, gy)
	if a.limited {
		z = min(max(z, s.low), s.high)
	}
	return z, nil
}

package render

import (
	"cmp"
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/warp"
)

// mostRead is how many cells a boxAverager reads at once, which keeps them in the cache.
const mostRead = 1 << 17

// A boxAverager is a quicker [areaAverager] for a target that runs along the source. It serves the cells whose
// footprint lies on valid source cells alone, and hands the others to an areaAverager.
//
// Such a footprint covers each source cell by a share of its column times a share of its row, so the plane that fits
// them has a slope along each axis of its own. At the centre, that plane has the height
//
//	Σ over the columns i and rows j of (weight(i)·weight(j) + tilt(i)·weight(j) + weight(i)·tilt(j)) · z(i, j),
//
// with the weights and tilts of a [boxSide]. The rows are summed first, for all columns at once.
type boxAverager[T raster.Float] struct {
	scene  *Scene
	extent raster.Rect
	cells  *cellReader[T]
	rest   *areaAverager

	// across has the sides of the piece's columns, and down the side of the row that is being summed.
	across []boxSide
	down   boxSide

	// These have an element for each source column under the piece. They belong to one row of the target.
	base        []T       // the heights in its first source row
	sums, tilts []float64 // the rises above base, weighed by down's weights and by its tilts
	centres     []T       // the heights in the source row under its centre

	// These are the cells that are left to rest: their footprints, their numbers, and where they lie in the target.
	footprints []warp.Footprint
	members    []int
	places     []raster.Rect
}

// A boxSide is a target cell's side along one axis of the source.
type boxSide struct {
	centre     float64
	first, end int // the source cells that it touches
	// weights are the shares of those cells, and sum to 1. They give the mean, which belongs to their centroid. tilts
	// give what the line that fits the cells rises from there to the centre, and sum to 0.
	weights, tilts []float64
	// plain tells that the side lies wholly on the source, and that each tilt is less than half its weight. No cell
	// then counts negatively, so the height stays within the range of the cells.
	plain bool
}

// place makes the side that of target cell i, over the source cells from low up to high.
func (s *boxSide) place(axis warp.AxisStep, i, low, high int) {
	half := max(math.Abs(axis.Step()), 1) / 2
	s.centre = axis.Centre(i)
	s.first, s.end = warp.Touched(s.centre, half)
	s.plain = s.first >= low && s.end <= high && s.end-s.first > 1
	s.first = max(s.first, low)
	s.end = max(min(s.end, high), s.first)
	s.weights = raster.Sized(s.weights, s.end-s.first)
	s.tilts = raster.Sized(s.tilts, s.end-s.first)

	offset := func(k int) float64 { return float64(s.first+k) + 0.5 - s.centre }
	var total, centroid, variance float64
	for k := range s.weights {
		s.weights[k] = warp.Overlap(s.first+k, s.centre, half)
		total += s.weights[k]
	}
	for k := range s.weights {
		s.weights[k] /= total
		centroid += s.weights[k] * offset(k)
	}
	for k, weight := range s.weights {
		variance += weight * (offset(k) - centroid) * (offset(k) - centroid)
	}
	if math.Abs(centroid) <= centredWithin {
		clear(s.tilts)
		return
	}
	for k, weight := range s.weights {
		share := -centroid * (offset(k) - centroid) / variance
		s.tilts[k] = share * weight
		s.plain = s.plain && math.Abs(share) < 0.5
	}
}

func prepareBoxes[T raster.Float](s *Scene) func() Renderer {
	if max(s.StepX, s.StepY) > mostRead {
		return nil
	}
	return func() Renderer {
		return &boxAverager[T]{
			scene:  s,
			extent: s.Model.Cells.Extent(),
			cells:  newCellReader[T](s),
			rest:   newAreaAverager(s),
		}
	}
}

func (b *boxAverager[T]) PieceSize() (width, height int) {
	return max(int(chunkWidth/b.scene.StepX), 1), cellPieceSide
}

func (b *boxAverager[T]) Render(ctx context.Context, dst raster.Array) error {
	x, y := b.scene.aligned.X, b.scene.aligned.Y
	w, _ := b.scene.cells.Covered(raster.Rect(dst.Window), x, y)
	if w != raster.Rect(dst.Window) {
		for j := range dst.Height {
			raster.FillVoid(raster.Row[T](dst, j))
		}
		if w.Empty() {
			return nil
		}
		dst = raster.Part(dst, w)
	}
	under := b.placeColumns(w)
	b.cells.window = raster.Rect{}
	b.footprints, b.members, b.places = b.footprints[:0], b.members[:0], b.places[:0]
	for k := range w.Height {
		// The source is read from top to bottom, whichever way the target's rows run.
		j := k
		if y.Step() < 0 {
			j = w.Height - 1 - k
		}
		b.down.place(y, w.Y+j, b.extent.Y, b.extent.Bottom())
		if err := b.sumRows(ctx, under); err != nil {
			return err
		}
		b.sumColumns(raster.Row[T](dst, j), w.X, w.Y+j, under.X)
	}
	return b.rest.average(ctx, b.footprints, b.members, func(k int, z float64) {
		raster.Row[T](raster.Part(dst, b.places[k]), 0)[0] = T(z)
	})
}

// placeColumns sets the sides of a window's columns, and returns the source cells under the window.
func (b *boxAverager[T]) placeColumns(w raster.Rect) (under raster.Rect) {
	b.across = raster.Sized(b.across, w.Width)
	for i := range b.across {
		b.across[i].place(b.scene.aligned.X, w.X+i, b.extent.X, b.extent.Right())
	}
	for _, corner := range [...]struct{ i, j int }{{i: 0, j: w.Y}, {i: w.Width - 1, j: w.Bottom() - 1}} {
		b.down.place(b.scene.aligned.Y, corner.j, b.extent.Y, b.extent.Bottom())
		across := &b.across[corner.i]
		under = under.Union(raster.Between(across.first, b.down.first, across.end, b.down.end))
	}
	b.base = raster.Sized(b.base, under.Width)
	b.sums = raster.Sized(b.sums, under.Width)
	b.tilts = raster.Sized(b.tilts, under.Width)
	return under
}

// sumRows sums the source rows of b.down. A void makes the sums of its column NaN.
func (b *boxAverager[T]) sumRows(ctx context.Context, under raster.Rect) error {
	clear(b.sums)
	clear(b.tilts)
	_, centreRow := b.scene.cells.Cell(float64(under.X), b.down.centre)
	for y := b.down.first; y < b.down.end; y++ {
		if !b.cells.window.Contains(under.X, y) {
			next := raster.Rect{X: under.X, Y: y, Width: under.Width, Height: max(mostRead/under.Width, 1)}
			if err := cmp.Or(b.cells.read(next.Intersect(under)), b.cells.clip(), ctx.Err()); err != nil {
				return err
			}
		}
		row := b.cells.row(under, y)
		k := y - b.down.first
		if k == 0 {
			copy(b.base, row)
		} else {
			kernel.AddRises(b.sums, b.tilts, row, b.base, b.down.weights[k], b.down.tilts[k])
		}
		if y == centreRow {
			b.centres = append(b.centres[:0], row...)
		}
	}
	return nil
}

// sumColumns fills a row of the target, which starts at the cell (column, row), from the sums of the source's columns
// from left on. It notes the cells that it leaves to b.rest.
func (b *boxAverager[T]) sumColumns(out []T, column, row, left int) {
	for i := range out {
		side := &b.across[i]
		weights := side.weights
		tilts := side.tilts[:len(weights)]
		bases := b.base[side.first-left:][:len(weights)]
		sums := b.sums[side.first-left:][:len(weights)]
		tilted := b.tilts[side.first-left:][:len(weights)]
		// Summing rises above one cell keeps flat ground exactly flat.
		first := float64(bases[0])
		rise := 0.0
		for k, weight := range weights {
			mean := float64(bases[k]) - first + sums[k]
			rise += (weight+tilts[k])*mean + weight*tilted[k]
		}
		out[i] = T(first + rise)
		if math.IsNaN(rise) || !side.plain || !b.down.plain {
			out[i] = T(math.NaN())
			b.leave(side, raster.Cell(column+i, row), left)
		}
	}
}

// leave notes a target cell for b.rest, unless its centre is sure to be void.
func (b *boxAverager[T]) leave(across *boxSide, place raster.Rect, left int) {
	centreColumn, _ := b.scene.cells.Cell(across.centre, b.down.centre)
	if b.scene.cutline == nil && math.IsNaN(float64(b.centres[centreColumn-left])) {
		return
	}
	sideAcross := warp.Step{Columns: b.scene.aligned.X.Step()}
	sideDown := warp.Step{Rows: b.scene.aligned.Y.Step()}
	b.members = append(b.members, len(b.footprints))
	b.footprints = append(b.footprints, warp.NewFootprint(across.centre, b.down.centre, sideAcross, sideDown))
	b.places = append(b.places, place)
}

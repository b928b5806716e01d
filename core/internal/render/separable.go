package render

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/surface"
)

// A band of node rows and a strip of target columns are done at a time, which keeps g and h in the cache. A band
// serves at most mostBandRows target rows, which bounds the sums where the target is much finer.
const (
	bandRows     = kernel.LayerSlack
	stripColumns = 3 * kernel.LayerSlack
	mostBandRows = 256
)

// A separable renderer serves any ratio in Float32. With the operator's terms X_k and Y_k, and node (0, 0) before the
// point, summing by parts leaves only small differences to weigh:
//
//	surface = z(0, 0) + Σ_k [ (Σ_b Y_k(b)) · h_k(0) + Σ_b steps(Y_k)(b) · g_k(b) ]
//	g_k(b) = Σ_a X_k(a) · (z(a, b+1) − z(a, b))      h_k(b) = Σ_a steps(X_k)(a) · (z(a+1, b) − z(a, b))
//
// A first pass makes g and h for each target column, on nodes that have been transposed, so that both passes weigh
// whole rows with one kernel. Its results are planes: each term's g, then each term's h, then z.
type separable struct {
	scene   *Scene
	rows    *surface.Rows[float32]
	split   *surface.Split
	weights separableWeights

	// nodes holds z, its differences down and those across, each indexed by the field's column and the band's row.
	nodes []float32
	// byColumn is indexed by the strip's column, the plane and the band's row. byRow is the same, with the column last.
	byColumn, byRow []float32
	// sums has, for each part, the band's target rows.
	sums    [][]float32
	offsets []int32
}

// A band is some target rows, whose nodes lie within bandRows from the row top on.
type band struct {
	raster.Rect
	top    int
	stride int // It leads from one row to the next in the sums.
}

func prepareSeparable(s *Scene) func() Renderer {
	// The nodes that one target row weighs must leave a band a third of its rows to advance by.
	if s.precision != raster.Float32 || s.Model.Operator.ReachY >= bandRows/3 {
		return nil
	}
	split := s.Model.Split(option.Order(s.product))
	if split == nil {
		return nil
	}
	return func() Renderer {
		rows := newRows[float32](s)
		return &separable{
			scene:   s,
			rows:    rows,
			split:   split,
			weights: separableWeights{x: rows.X, y: rows.Y},
			sums:    make([][]float32, len(split.Parts)),
		}
	}
}

func (s *separable) PieceSize() (width, height int) {
	if side := s.scene.PieceSide(); side > 0 {
		return side, side
	}
	return 1024, mostBandRows
}

func (s *separable) Render(ctx context.Context, dst raster.Array) error {
	dst, err := s.rows.Load(dst)
	w := raster.Rect(dst.Window)
	if err != nil || w.Empty() {
		return err
	}
	for first := w.Y; first < w.Bottom(); {
		b := s.bandFrom(first, w)
		s.transpose(b.top)
		for part := range s.split.Parts {
			s.weigh(part, b)
		}
		for j := range b.Height {
			if err := ctx.Err(); err != nil {
				return err
			}
			s.finishRow(b, j, raster.Row[float32](dst, first-w.Y+j))
		}
		first = b.Bottom()
	}
	return nil
}

// bandFrom returns as many rows of a window, from a first one on, as a band can serve. They may run against the nodes.
func (s *separable) bandFrom(first int, w raster.Rect) band {
	taps := s.split.Parts[0].Y.Taps
	nodeRow := func(row int) int { return s.rows.Y.Place(row).Cell }
	from := nodeRow(first)
	end := first + 1
	for ; end < min(w.Bottom(), first+mostBandRows); end++ {
		if apart := nodeRow(end) - from; max(apart, -apart) > bandRows-taps {
			break
		}
	}
	return band{
		Rect:   raster.Between(w.X, first, w.Right(), end),
		top:    min(from, nodeRow(end-1)) + 1 - taps/2,
		stride: w.Width + kernel.LayerSlack,
	}
}

// finishRow turns the sums of a band's row j into the product.
func (s *separable) finishRow(b band, j int, out []float32) {
	sums := func(part int) []float32 { return s.sums[part][j*b.stride:][:b.Width] }
	if s.scene.product == option.Height {
		copy(out, sums(0))
	} else {
		d := &s.rows.Derivatives
		for part, line := range []*[]float32{&d.X, &d.Y, &d.XX, &d.XY, &d.YY}[:len(s.sums)] {
			*line = sums(part)
		}
	}
	s.rows.Finish(b.Y+j, out)
}

// transpose fills nodes from a row of the field on.
func (s *separable) transpose(top int) {
	f := s.rows.Field
	width := f.Window.Width
	size := width * bandRows
	s.nodes = raster.Sized(s.nodes, 3*size+kernel.LayerSlack)
	z := s.nodes[:size]
	down := s.nodes[size:][:size]
	across := s.nodes[2*size:][:size]
	from := f.Nodes.Z[f.Nodes.Index(f.Window.X, top):]
	if rows := f.Window.Bottom() - top; rows >= bandRows {
		kernel.Interleave(z, from, width, bandRows, width)
	} else {
		clear(z)
		for j := range rows {
			for i, height := range from[j*width:][:width] {
				z[i*bandRows+j] = height
			}
		}
	}
	for n, next := range z[1:] {
		down[n] = next - z[n]
	}
	for n, next := range z[bandRows:] {
		across[n] = next - z[n]
	}
}

// The kernel is that of a network's layer, which here starts from nothing and has no floor.
var (
	noStart = kernel.Rows{Cells: make([]float32, stripColumns+kernel.LayerSlack)}
	noFloor = float32(math.Inf(-1))
)

// weigh fills the sums of one part.
func (s *separable) weigh(part int, b band) {
	f := s.split.Parts[part]
	length := planeCount(f) * bandRows
	s.byColumn = raster.Sized(s.byColumn, stripColumns*length+kernel.LayerSlack)
	s.byRow = raster.Sized(s.byRow, stripColumns*length+kernel.LayerSlack)
	s.sums[part] = raster.Sized(s.sums[part], (b.Height+kernel.LayerGroup)*b.stride)
	groups := s.weights.rowGroups(f, b.Rect, s.scene.product == option.Height)
	for strip := range b.Tiles(stripColumns, b.Height) {
		s.weighAcross(f, s.weights.columns(f, strip.X)[:strip.Width])
		kernel.Interleave(s.byRow, s.byColumn, length, strip.Width, length)
		s.setOffsets(f, strip.Width)
		for _, g := range groups {
			sums := s.sums[part][(g.first-b.Y)*b.stride+strip.X-b.X:]
			firstRow := g.cell + 1 - f.Y.Taps/2 - b.top
			dst := kernel.Rows{Cells: sums, Stride: b.stride}
			kernel.Layer(dst, noStart, s.byRow[firstRow*strip.Width:], s.offsets, g.weights, noFloor, strip.Width)
		}
	}
}

// weighAcross is the first pass. It fills byColumn for a strip's columns.
func (s *separable) weighAcross(f *shepard.Factors, columns []columnWeights) {
	window := s.rows.Field.Window
	size := window.Width * bandRows
	down, across := s.nodes[size:], s.nodes[2*size:]
	termsSize := paddedTerms(f) * bandRows
	length := planeCount(f) * bandRows
	var along [2 * shepard.MaxReach]int32
	for a := range f.X.Taps {
		along[a] = int32(a * bandRows)
	}
	for i, c := range columns {
		own := (c.cell - window.X) * bandRows
		first := own + (1-f.X.Taps/2)*bandRows
		planes := s.byColumn[i*length:]
		g := kernel.Rows{Cells: planes, Stride: bandRows}
		h := kernel.Rows{Cells: planes[termsSize:], Stride: bandRows}
		kernel.Layer(g, noStart, down[first:], along[:f.X.Taps], c.g, noFloor, bandRows)
		kernel.Layer(h, noStart, across[first:], along[:f.X.Taps-1], c.h, noFloor, bandRows)
		copy(planes[2*termsSize:length], s.nodes[own:])
	}
}

// setOffsets lists the rows of byRow that the second pass weighs, in the order of a rowGroup's weights.
func (s *separable) setOffsets(f *shepard.Factors, width int) {
	s.offsets = s.offsets[:0]
	add := func(plane, row int) { s.offsets = append(s.offsets, int32((plane*bandRows+row)*width)) }
	terms := paddedTerms(f)
	ownRow := f.Y.Taps/2 - 1
	for k := f.Terms - 1; k >= 0; k-- {
		for b := range f.Y.Taps - 1 {
			add(k, b)
		}
		add(terms+k, ownRow)
	}
	add(2*terms, ownRow)
}

// paddedTerms rounds the count of terms up, since the kernel makes its outputs in whole groups.
func paddedTerms(f *shepard.Factors) int {
	return (f.Terms + kernel.LayerGroup - 1) / kernel.LayerGroup * kernel.LayerGroup
}

// planeCount counts the planes of g, h and z.
func planeCount(f *shepard.Factors) int { return 2*paddedTerms(f) + 1 }

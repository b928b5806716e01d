package render

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/surface"
)

// The separable renderer serves any ratio in Float32. With the operator's terms X_k and Y_k, and
// node (0, 0) before the point, summing by parts leaves only small differences to weigh:
//
//	surface = z(0, 0) + Σ_k [ (Σ_b Y_k(b)) · h_k(0) + Σ_b steps(Y_k)(b) · g_k(b) ]
//	g_k(b) = Σ_a X_k(a) · (z(a, b+1) − z(a, b))      h_k(b) = Σ_a steps(X_k)(a) · (z(a+1, b) − z(a, b))
//
// A first pass makes g and h for each target column, on nodes that have been
// transposed, so that both passes weigh whole rows with one kernel.

// A band of node rows and a strip of target columns are done at a time, which keeps g and h in the cache.
const bandRows, stripColumns = kernel.LayerSlack, 3 * kernel.LayerSlack

type separable struct {
	rows  *rowFinisher[float32]
	split *surface.Split
	side  int // see Scene.PieceSide

	// nodes holds z, its differences down and those across, each with bandRows values for a column.
	nodes, byColumn, byRow []float32
	sums                   [][]float32 // of each part, for the band's target rows
	groups                 []rowGroup
	strips                 map[[2]int][]columnWeights // by part and first column
	offsets                []int32
	factors                []float64
}

// columnWeights give a target column's g and h.
type columnWeights struct {
	cell int
	g, h []float32
}

// A rowGroup is up to four target rows that follow the same row of nodes.
type rowGroup struct {
	first, cell int
	weights     []float32
}

func (s *separable) PieceSize() (width, height int) { return cmp.Or(s.side, 1024), cmp.Or(s.side, 256) }

func (s *separable) Render(ctx context.Context, dst raster.Array) error {
	dst, err := s.rows.load(dst)
	w := raster.Rect(dst.Window)
	if err != nil || w.Empty() {
		return err
	}
	taps, stride := s.split.Parts[0].Y.Taps, w.Width+kernel.LayerSlack
	s.sums = raster.Sized(s.sums, len(s.split.Parts))
	for first := w.Y; first < w.Bottom() && ctx.Err() == nil; {
		const mostRows = 256
		from, end := s.rows.y.Place(first).Cell, first+1
		for end < min(w.Bottom(), first+mostRows) && max(s.rows.y.Place(end).Cell-from, from-s.rows.y.Place(end).Cell) <= bandRows-taps {
			end++
		}
		band, top := raster.Between(w.X, first, w.Right(), end), min(from, s.rows.y.Place(end-1).Cell)+1-taps/2
		s.transpose(top)
		for part := range s.split.Parts {
			s.sums[part] = raster.Sized(s.sums[part], (band.Height+kernel.LayerGroup)*stride)
			s.weigh(part, band, top, stride)
		}
		for j := range band.Height {
			out, d := raster.Row[float32](dst, first-w.Y+j), &s.rows.derivatives
			if s.rows.product == option.Height {
				copy(out, s.sums[0][j*stride:])
			} else {
				for part, line := range []*[]float32{&d.X, &d.Y, &d.XX, &d.XY, &d.YY}[:len(s.sums)] {
					*line = s.sums[part][j*stride:][:w.Width]
				}
			}
			s.rows.finish(w.X, first+j, out)
		}
		first = end
	}
	return ctx.Err()
}

// transpose fills nodes from a row on.
func (s *separable) transpose(top int) {
	f := s.rows.field
	width, rows := f.Window.Width, min(bandRows, f.Window.Bottom()-top)
	size := width * bandRows
	s.nodes = raster.Sized(s.nodes, 3*size+kernel.LayerSlack)
	z, down, across := s.nodes[:size], s.nodes[size:][:size], s.nodes[2*size:][:size]
	if rows == bandRows {
		kernel.Interleave(z, f.Nodes.Z[f.Nodes.Index(f.Window.X, top):], width, bandRows, width)
	} else {
		clear(z)
		for j := range rows {
			for i, height := range f.Nodes.Z[f.Nodes.Index(f.Window.X, top+j):][:width] {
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

var noStart = kernel.Rows{Cells: make([]float32, stripColumns+kernel.LayerSlack)}

func (s *separable) weigh(part int, band raster.Rect, top, stride int) {
	f, field, noFloor := s.split.Parts[part], s.rows.field, float32(math.Inf(-1))
	// The planes are each term's g, each term's h, and z. A layer makes its outputs in whole groups.
	terms := (f.Terms + kernel.LayerGroup - 1) / kernel.LayerGroup * kernel.LayerGroup
	length, size := (2*terms+1)*bandRows, field.Window.Width*bandRows
	s.byColumn, s.byRow = raster.Sized(s.byColumn, stripColumns*length+kernel.LayerSlack), raster.Sized(s.byRow, stripColumns*length+kernel.LayerSlack)
	s.groupRows(f, band)
	var along [2 * shepard.MaxReach]int32
	for a := range f.X.Taps {
		along[a] = int32(a * bandRows)
	}
	for strip := range band.Tiles(stripColumns, band.Height) {
		for i, c := range s.strip(part, strip.X, terms)[:strip.Width] {
			own, planes := (c.cell-field.Window.X)*bandRows, s.byColumn[i*length:]
			first := own + (1-f.X.Taps/2)*bandRows
			kernel.Layer(kernel.Rows{Cells: planes, Stride: bandRows}, noStart, s.nodes[size+first:], along[:f.X.Taps], c.g, noFloor, bandRows)
			kernel.Layer(kernel.Rows{Cells: planes[terms*bandRows:], Stride: bandRows}, noStart, s.nodes[2*size+first:], along[:f.X.Taps-1], c.h, noFloor, bandRows)
			copy(planes[2*terms*bandRows:length], s.nodes[own:])
		}
		kernel.Interleave(s.byRow, s.byColumn, length, strip.Width, length)

		// The least terms come first and z last, which keeps the digits.
		s.offsets = s.offsets[:0]
		tap := func(plane, row int) { s.offsets = append(s.offsets, int32((plane*bandRows+row)*strip.Width)) }
		for k := f.Terms - 1; k >= 0; k-- {
			for b := range f.Y.Taps - 1 {
				tap(k, b)
			}
			tap(terms+k, f.Y.Taps/2-1)
		}
		tap(2*terms, f.Y.Taps/2-1)
		for _, g := range s.groups {
			dst := kernel.Rows{Cells: s.sums[part][(g.first-band.Y)*stride+strip.X-band.X:], Stride: stride}
			kernel.Layer(dst, noStart, s.byRow[(g.cell+1-f.Y.Taps/2-top)*strip.Width:], s.offsets, g.weights, noFloor, strip.Width)
		}
	}
}

// steps turns weights on nodes, less the one before the point, into weights on the differences between neighbours.
func steps(weights []float64, give func(n int, weight float64)) {
	before, after := 0.0, 0.0
	for n := range len(weights)/2 - 1 {
		before -= weights[n]
		give(n, before)
	}
	for n := len(weights) - 2; n >= len(weights)/2-1; n-- {
		after += weights[n+1]
		give(n, after)
	}
}

// strip returns the weights of the target columns from a first one on. Each row of tiles needs the same again.
func (s *separable) strip(part, first, terms int) []columnWeights {
	const mostKept = 128
	key, f := [2]int{part, first}, s.split.Parts[part]
	if s.strips[key] != nil {
		return s.strips[key]
	}
	if s.strips == nil || len(s.strips) >= mostKept {
		s.strips = map[[2]int][]columnWeights{}
	}
	s.factors = raster.Sized(s.factors, f.Terms*f.X.Taps)
	for i := range stripColumns {
		at := s.rows.x.Place(first + i)
		f.X.At(s.factors, at)
		c := columnWeights{at.Cell, make([]float32, terms*f.X.Taps), make([]float32, terms*(f.X.Taps-1))}
		for k := range f.Terms {
			group, output := k/kernel.LayerGroup, k%kernel.LayerGroup
			own := s.factors[k*f.X.Taps:][:f.X.Taps]
			for a, weight := range own {
				c.g[(group*f.X.Taps+a)*kernel.LayerGroup+output] = weightOf[float32](weight)
			}
			steps(own, func(a int, weight float64) {
				c.h[(group*(f.X.Taps-1)+a)*kernel.LayerGroup+output] = weightOf[float32](weight)
			})
		}
		s.strips[key] = append(s.strips[key], c)
	}
	return s.strips[key]
}

func (s *separable) groupRows(f *shepard.Factors, band raster.Rect) {
	s.groups, s.factors = s.groups[:0], raster.Sized(s.factors, f.Terms*f.Y.Taps)
	for row := band.Y; row < band.Bottom(); row++ {
		at, last := s.rows.y.Place(row), len(s.groups)-1
		if last < 0 || s.groups[last].cell != at.Cell || row == s.groups[last].first+kernel.LayerGroup {
			s.groups, last = slices.Grow(s.groups, 1)[:last+2], last+1
			s.groups[last] = rowGroup{row, at.Cell, raster.Sized(s.groups[last].weights, (f.Terms*f.Y.Taps+1)*kernel.LayerGroup)}
			clear(s.groups[last].weights)
		}
		weights := s.groups[last].weights[row-s.groups[last].first:]
		f.Y.At(s.factors, at)
		for k := range f.Terms {
			own, first := s.factors[k*f.Y.Taps:][:f.Y.Taps], (f.Terms-1-k)*f.Y.Taps
			steps(own, func(b int, weight float64) { weights[(first+b)*kernel.LayerGroup] = weightOf[float32](weight) })
			weights[(first+f.Y.Taps-1)*kernel.LayerGroup] = weightOf[float32](floats.Sum(own))
		}
		if s.rows.product == option.Height {
			weights[f.Terms*f.Y.Taps*kernel.LayerGroup] = 1
		}
	}
}

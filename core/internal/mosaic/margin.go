package mosaic

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// margin is how many cells a sheet is extended by: enough that the operator, half a cell outside the sheet,
// hardly sees the end.
const margin = 8

// An extended sheet has, in the voids and past the border near its valid cells, the heights of other sheets' surfaces.
type extended struct {
	layer  *layer
	info   raster.Info
	dx, dy int // the cells added before the first column and row
}

func newExtended(l *layer, own *surface.Model) *extended {
	e := &extended{layer: l, info: l.sheet.info, dx: margin, dy: margin}
	if own.Stored.Period > 0 {
		e.dx = 0
	}
	a := raster.AffineOf(e.info.Grid)
	a.X, a.Y = a.Apply(-float64(e.dx), -float64(e.dy))
	e.info.GeoTransform = a.GeoTransform()
	e.info.Width += 2 * e.dx
	e.info.Height += 2 * e.dy
	e.info.Band = raster.Band{Type: l.joined.precision, Unit: e.info.Unit}
	return e
}

func (e *extended) Info() raster.Info           { return e.info }
func (e *extended) Guarded()                    {}
func (e *extended) ReadMask(raster.Block) error { return nil }

func (e *extended) Read(dst raster.Block) error {
	w := raster.Rect{X: dst.X - e.dx, Y: dst.Y - e.dy, Width: dst.Width, Height: dst.Height}
	wider := w
	if !e.layer.blends {
		wider = w.Grow(margin, margin)
	}
	z, err := e.layer.heights(wider)
	if err != nil {
		return err
	}
	if !e.layer.blends && slices.ContainsFunc(z, math.IsNaN) {
		near := nearValid(z, wider.Width)
		isNear := func(column, row int) bool { return w.Contains(column, row) && near[wider.Index(column, row)] }
		if err := e.layer.borrowInto(z, wider, isNear, func(*layer) bool { return true }); err != nil {
			return err
		}
	}
	if err := e.layer.toOwnHeights(z, wider); err != nil {
		return err
	}
	raster.Copy(dst.Array(), raster.Part(raster.BlockOf(wider, z).Array(), w))
	return nil
}

// borrowInto gives the voids that are wanted, among the heights z of a window of the sheet's lattice, the heights of
// the other layers that may lend them.
func (l *layer) borrowInto(
	z []float64, w raster.Rect, wants func(column, row int) bool, lends func(*layer) bool,
) error {
	lattice := raster.AffineOf(l.sheet.info.Grid)
	var x, y []float64
	var wanted []int
	for j := w.Y; j < w.Bottom(); j++ {
		for i := w.X; i < w.Right(); i++ {
			if at := w.Index(i, j); math.IsNaN(z[at]) && wants(i, j) {
				px, py := lattice.Apply(float64(i)+0.5, float64(j)+0.5)
				x = append(x, px)
				y = append(y, py)
				wanted = append(wanted, at)
			}
		}
	}
	borrowed, err := l.borrow(x, y, lends)
	if err != nil {
		return err
	}
	for k, at := range wanted {
		z[at] = borrowed[k]
	}
	return nil
}

// borrow returns, at points in the sheet's CRS, the height of the topmost lender that has one, or else NaN.
func (l *layer) borrow(x, y []float64, lends func(*layer) bool) ([]float64, error) {
	j := l.joined
	commonX, commonY, err := j.mosaic.routes.convert(l.sheet.info.CRS, j.mosaic.crs(), x, y)
	if err != nil {
		return nil, err
	}
	area := raster.NoBounds
	for i := range commonX {
		if raster.Finite(commonX[i] + commonY[i]) {
			area = area.With(commonX[i], commonY[i])
		}
	}
	borrowed := make([]float64, len(x))
	raster.FillVoid(borrowed)
	for _, other := range j.byReach.meeting(area) {
		if other == l || !lends(other) {
			continue
		}
		z, err := other.plainAt(l.sheet.info.CRS, x, y)
		if err != nil {
			return nil, err
		}
		if err := other.shiftPoints(j.mosaic.ctx, l.sheet.info.CRS, x, y, option.Height, z); err != nil {
			return nil, err
		}
		copyValid(borrowed, z)
	}
	return borrowed, nil
}

// plainAt returns the surface over the sheet's own cells, at points in any CRS.
func (l *layer) plainAt(system string, x, y []float64) ([]float64, error) {
	own, err := l.plain()
	if err != nil {
		return nil, err
	}
	at, err := l.place(own, system, x, y)
	if err != nil {
		return nil, err
	}
	z := make([]float64, len(x))
	evaluator := surface.NewEvaluator[float64](own)
	return z, evaluator.Evaluate(l.joined.mosaic.ctx, at, []option.Product{option.Height}, [][]float64{z})
}

// nearValid marks the cells within margin of a valid one. It spreads the marks along rows, and then along columns.
func nearValid(z []float64, width int) []bool {
	valid := make([]bool, len(z))
	for at, height := range z {
		valid[at] = !math.IsNaN(height)
	}
	alongRows := make([]bool, len(z))
	for first := 0; first < len(z); first += width {
		spread(alongRows[first:], valid[first:], 1, width)
	}
	near := make([]bool, len(z))
	for first := range width {
		spread(near[first:], alongRows[first:], width, len(z)/width)
	}
	return near
}

// spread marks the cells of a line that are within margin of a marked one. The line's cells lie stride apart.
func spread(dst, marked []bool, stride, count int) {
	next := 0 // the first cell that is not marked yet
	for k := range count {
		if !marked[k*stride] {
			continue
		}
		for next = max(next, k-margin); next < min(k+margin+1, count); next++ {
			dst[next*stride] = true
		}
	}
}

package mosaic

import (
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// margin is how many cells a sheet is extended by: enough that the operator, half a cell outside it, hardly sees the end.
const margin = 8

// An extended sheet has, in the voids and past the border near its valid cells, the heights of other sheets' surfaces.
type extended struct {
	layer  *layer
	info   raster.Info
	dx, dy int // the cells added before the first column and row
}

func newExtended(l *layer, own *surface.Model, wide bool) *extended {
	e := &extended{layer: l, info: l.sheet.info, dx: margin, dy: margin}
	if own.Stored.Period > 0 {
		e.dx = 0
	}
	a := raster.AffineOf(e.info.Grid)
	a.X, a.Y = a.Apply(-float64(e.dx), -float64(e.dy))
	e.info.Width, e.info.Height, e.info.GeoTransform = e.info.Width+2*e.dx, e.info.Height+2*e.dy, a.GeoTransform()
	e.info.Band = raster.Band{Type: raster.Float32, Unit: e.info.Unit}
	if wide {
		e.info.Type = raster.Float64
	}
	return e
}

func (e *extended) Info() raster.Info           { return e.info }
func (e *extended) Guarded()                    {}
func (e *extended) ReadMask(raster.Block) error { return nil }

func (e *extended) Read(dst raster.Block) error {
	w := raster.Rect{X: dst.X - e.dx, Y: dst.Y - e.dy, Width: dst.Width, Height: dst.Height}
	wider := w.Grow(margin, margin)
	z, err := e.layer.heights(wider)
	if err != nil {
		return err
	}
	near := nearValid(z, wider.Width)
	var x, y []float64
	var wanted []int
	for j := w.Y; j < w.Bottom(); j++ {
		for i := w.X; i < w.Right(); i++ {
			if at := wider.Index(i, j); z[at] != z[at] && near[at] {
				px, py := raster.AffineOf(e.layer.sheet.info.Grid).Apply(float64(i)+0.5, float64(j)+0.5)
				x, y, wanted = append(x, px), append(y, py), append(wanted, at)
			}
		}
	}
	for _, other := range e.layer.neighbours() {
		borrowed, err := other.plainAt(e.info.CRS, x, y)
		if err != nil {
			return err
		}
		for k, v := range borrowed {
			if v == v {
				z[wanted[k]] = v
			}
		}
	}
	raster.Copy(dst.Array(), raster.Part(raster.BlockOf(wider, z).Array(), w))
	return nil
}

// nearValid marks the cells within margin of a valid one.
func nearValid(z []float64, width int) []bool {
	alongRows, near := make([]bool, len(z)), make([]bool, len(z))
	spread := func(dst []bool, first, stride, count int, marked func(at int) bool) {
		done := 0
		for k := range count {
			if !marked(first + k*stride) {
				continue
			}
			for done = max(done, k-margin); done < min(k+margin+1, count); done++ {
				dst[first+done*stride] = true
			}
		}
	}
	for first := 0; first < len(z); first += width {
		spread(alongRows, first, 1, width, func(at int) bool { return z[at] == z[at] })
	}
	for first := range width {
		spread(near, first, width, len(z)/width, func(at int) bool { return alongRows[at] })
	}
	return near
}

package cutline

import (
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Span is the cells of a row from First up to, but without, End.
type Span struct{ First, End int }

// Rows are worked out a band at a time, and a few bands are kept for the tiles beside and below.
const (
	bandRows  = 256
	keptBands = 16
)

// A band holds, for each of its rows, the spans inside from left to right.
type band [bandRows][]Span

// A Mask is polygons on a grid. It is safe for concurrent use.
// Whether a cell is inside does not depend on the grid's extent, or on which other rows are asked for.
type Mask struct {
	makeBand func(top int) *band

	mutex sync.Mutex
	bands map[int]*band // by their top rows
}

// On puts the polygons on a grid. If the grid is the target of a PROJ operation that the user chose, toSource is the
// route with that operation, and the polygons keep to the source's ground. Otherwise it is the zero value.
func (p *Polygons) On(grid raster.Grid, toSource raster.Route) (*Mask, error) {
	toPolygons, err := p.pathFrom(grid.CRS, toSource)
	if err != nil {
		return nil, err
	}
	m := &Mask{bands: map[int]*band{}}
	if len(toPolygons.legs) == 0 && !p.allTouched {
		m.makeBand = newScanner(p, grid).band
	} else {
		m.makeBand = newProber(p, grid, toPolygons).band
	}
	return m, nil
}

// Row returns the spans inside, from left to right.
func (m *Mask) Row(row int) []Span {
	top := raster.FloorDiv(row, bandRows) * bandRows
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.bands[top] == nil {
		if len(m.bands) >= keptBands {
			clear(m.bands)
		}
		m.bands[top] = m.makeBand(top)
	}
	return m.bands[top][row-top]
}

// Within returns the least part of a window that holds all its cells that are inside.
func (m *Mask) Within(w raster.Rect) (part raster.Rect) {
	for y := w.Y; y < w.Bottom(); y++ {
		for _, s := range m.Row(y) {
			part = part.Union(raster.Between(s.First, y, s.End, y+1).Intersect(w))
		}
	}
	return part
}

// Clip voids the cells outside in a row of values, which starts at a column.
func Clip[T raster.Float](m *Mask, values []T, column, row int) {
	index := func(x int) int { return min(max(x-column, 0), len(values)) }
	outside := 0
	for _, s := range m.Row(row) {
		raster.FillVoid(values[outside:index(s.First)])
		outside = index(s.End)
	}
	raster.FillVoid(values[outside:])
}

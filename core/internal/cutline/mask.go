package cutline

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Span is the cells of a row from First up to, but without, End.
type Span struct{ First, End int }

// An edge runs down the grid, in cells from its corner. Crossing it from the left changes the winding.
type edge struct {
	x, top, bottom, slope float64
	winding               int
}

// Rows are worked out a band at a time, and a few bands are kept for the tiles beside and below.
const bandRows, keptBands = 64, 64

// A Mask is polygons on a grid. It is safe for concurrent use.
type Mask struct {
	edges []edge
	width int

	mutex sync.Mutex
	bands map[int]*[bandRows][]Span
}

// On puts polygons that are in a grid's CRS on it. meets is false if they lie beside it.
func (p *Polygons) On(grid raster.Grid) (m *Mask, meets bool) {
	m = &Mask{width: grid.Width, bands: map[int]*[bandRows][]Span{}}
	a, frame, own, turn := raster.AffineOf(grid), raster.BoundsOf(grid), p.Bounds(), crs.Describe(grid.CRS).Turn()
	first, single := turn.Onto(own.West, own.East, frame.West, frame.East)
	shifts := []float64{first}
	if !single {
		shifts = append(shifts, first+float64(turn))
	}
	for _, shift := range shifts {
		for _, r := range p.rings {
			m.add(r, a, shift)
		}
	}
	return m, own.Meets(frame, turn)
}

func (m *Mask) add(r ring, a raster.Affine, shift float64) {
	start, area := len(m.edges), 0.0
	x0, y0 := a.Locate(r.x[len(r.x)-1]+shift, r.y[len(r.y)-1])
	for i := range r.x {
		x1, y1 := a.Locate(r.x[i]+shift, r.y[i])
		area += (x0 + x1) * (y0 - y1)
		if y0 < y1 {
			m.edges = append(m.edges, edge{x0, y0, y1, (x1 - x0) / (y1 - y0), 1})
		} else if y1 < y0 {
			m.edges = append(m.edges, edge{x1, y1, y0, (x1 - x0) / (y1 - y0), -1})
		}
		x0, y0 = x1, y1
	}
	for i := start; i < len(m.edges) && (area < 0) != r.hole; i++ {
		m.edges[i].winding *= -1
	}
}

// Row returns the spans inside, from left to right.
func (m *Mask) Row(row int) []Span {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	band := m.bands[row/bandRows]
	if band == nil {
		if len(m.bands) >= keptBands {
			clear(m.bands)
		}
		band = m.scan(row / bandRows * bandRows)
		m.bands[row/bandRows] = band
	}
	return band[row%bandRows]
}

func (m *Mask) scan(top int) *[bandRows][]Span {
	type crossing struct {
		x       float64
		winding int
	}
	var crossings [bandRows][]crossing
	for _, e := range m.edges {
		for y := max(math.Ceil(e.top-0.5), float64(top)) + 0.5; y < min(e.bottom, float64(top+bandRows)); y++ {
			crossings[int(y)-top] = append(crossings[int(y)-top], crossing{e.x + (y-e.top)*e.slope, e.winding})
		}
	}
	band := new([bandRows][]Span)
	for j, row := range crossings {
		slices.SortFunc(row, func(a, b crossing) int { return cmp.Compare(a.x, b.x) })
		winding, first := 0, 0
		for _, c := range row {
			column := int(min(max(math.Ceil(c.x-0.5), 0), float64(m.width)))
			if winding == 0 {
				first = column
			}
			winding += c.winding
			if winding == 0 && first < column {
				band[j] = append(band[j], Span{first, column})
			}
		}
	}
	return band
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
	at := func(x int) int { return min(max(x-column, 0), len(values)) }
	outside := 0
	for _, s := range m.Row(row) {
		raster.FillVoid(values[outside:at(s.First)])
		outside = at(s.End)
	}
	raster.FillVoid(values[outside:])
}

package cutline

import (
	"cmp"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

// A scanner finds the cells whose centres are inside, on a grid in the polygons' own CRS.
// A centre on the border is inside on a polygon's left and top, and outside on its right and bottom.
type scanner struct {
	edges []edge // in columns and rows from the grid's corner
	width int
}

func newScanner(p *Polygons, grid raster.Grid) scanner {
	frame := raster.BoundsOf(grid)
	turn := crs.Describe(grid.CRS).Turn()
	return scanner{edges: p.edgesWithin(frame.West, frame.East, turn, raster.AffineOf(grid).Locate), width: grid.Width}
}

// A crossing is where the line through a row's centres meets an edge, and how the winding changes there.
type crossing struct {
	column  float64
	winding int
}

func (s scanner) band(top int) *band {
	var crossings [bandRows][]crossing
	for _, e := range s.edges {
		upper, lower, winding := e.from, e.to, 1
		if lower.y < upper.y {
			upper, lower, winding = e.to, e.from, -1
		}
		slope := (lower.x - upper.x) / (lower.y - upper.y)
		firstRow := max(math.Ceil(upper.y-0.5), float64(top))
		for y := firstRow + 0.5; y < min(lower.y, float64(top+bandRows)); y++ {
			j := int(math.Floor(y)) - top
			crossings[j] = append(crossings[j], crossing{column: upper.x + (y-upper.y)*slope, winding: winding})
		}
	}
	spans := new(band)
	for j, row := range crossings {
		spans[j] = s.spansBetween(row)
	}
	return spans
}

// spansBetween returns the stretches of a row that the rings wind around.
func (s scanner) spansBetween(crossings []crossing) (spans []Span) {
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.column, b.column) })
	winding, first := 0, 0
	for _, c := range crossings {
		nextCell := int(min(max(math.Ceil(c.column-0.5), 0), float64(s.width)))
		if winding == 0 {
			first = nextCell
		}
		winding += c.winding
		if winding == 0 && first < nextCell {
			spans = append(spans, Span{First: first, End: nextCell})
		}
	}
	return spans
}

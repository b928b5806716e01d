package warp

import (
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/raster"
)

// A fittedSquare is a square of target cells with meshes that give their positions.
type fittedSquare struct {
	mapping       uint64 // see Curved.number
	square        raster.Rect
	columns, rows mesh
}

// Most squares lie under several pieces of a target, and the transformation is slow and runs on one thread,
// so recent whole squares are kept. All mappings share one table, since a mosaic may have thousands of them.
var (
	kept         [keptRows][keptColumns]atomic.Pointer[fittedSquare]
	mappingsMade atomic.Uint64
)

// A tile is four squares high, and its last row of squares is needed again by the tile below.
const keptRows, keptColumns = 8, 512

func slotOf(square raster.Rect) *atomic.Pointer[fittedSquare] {
	row := uint(square.Y/squareSide) % keptRows
	column := uint(square.X/squareSide) % keptColumns
	return &kept[row][column]
}

// recall returns nil for a square that is not kept.
func (m *Curved) recall(square raster.Rect) *fittedSquare {
	known := slotOf(square).Load()
	if known == nil || known.mapping != m.number || known.square != square {
		return nil
	}
	return known
}

// keep stores a square, unless it came of splitting one.
func keep(fitted *fittedSquare) {
	if fitted.square.Width == squareSide {
		slotOf(fitted.square).Store(fitted)
	}
}

package warp

import (
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/raster"
)

// A meshedSquare is a square of target cells with the exact positions of its mesh.
type meshedSquare struct {
	mapping       uint64 // see Curved.number
	square        raster.Rect
	columns, rows mesh
	fits          bool // The positions of its cells may be interpolated.
}

// Most squares lie under several pieces of a target, and the transformation is slow and runs on one thread, so recent
// ones are kept: whole squares and their quarters. All mappings share the tables, since a mosaic may have thousands.
var (
	keptWhole, keptQuarters keptSquares
	mappingsMade            atomic.Uint64
)

type keptSquares [keptRows][keptColumns]atomic.Pointer[meshedSquare]

// A tile is four quarters high, and its last row of them is needed again by the tile below.
const keptRows, keptColumns = 8, 512

// slotOf returns nil for a square that is too small to be kept.
func slotOf(square raster.Rect) *atomic.Pointer[meshedSquare] {
	row := uint(square.Y/square.Height) % keptRows
	column := uint(square.X/square.Width) % keptColumns
	switch square.Width {
	case squareSide:
		return &keptWhole[row][column]
	case squareSide / 2:
		return &keptQuarters[row][column]
	}
	return nil
}

// recall returns nil for a square that is not kept.
func (m *Curved) recall(square raster.Rect) *meshedSquare {
	slot := slotOf(square)
	if slot == nil {
		return nil
	}
	known := slot.Load()
	if known == nil || known.mapping != m.number || known.square != square {
		return nil
	}
	return known
}

func keep(s *meshedSquare) {
	if slot := slotOf(s.square); slot != nil {
		slot.Store(s)
	}
}

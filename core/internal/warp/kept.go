package warp

import (
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/raster"
)

// Most squares lie under several pieces of a target, and the transformation is slow and runs on one thread,
// so the samples of recent whole squares are kept. All mappings share one table, since a mosaic may have thousands.
var (
	fitted       [keptRows][keptColumns]atomic.Pointer[fittedSquare]
	mappingsMade atomic.Uint64
)

// A tile is four squares high, and its last row of squares is needed again by the tile below.
const keptRows, keptColumns = 8, 512

type fittedSquare struct {
	mapping       uint64
	square        raster.Rect
	columns, rows [warpSamples * warpSamples]float64
}

func slotOf(square raster.Rect) *atomic.Pointer[fittedSquare] {
	return &fitted[uint(square.Y/warpSquare)%keptRows][uint(square.X/warpSquare)%keptColumns]
}

// recall returns nil for a square that is not kept.
func (m *Curved) recall(square raster.Rect) *fittedSquare {
	if known := slotOf(square).Load(); known != nil && known.mapping == m.number && known.square == square {
		return known
	}
	return nil
}

func (m *Curved) keep(square raster.Rect, columns, rows []float64) {
	if square.Width == warpSquare {
		known := &fittedSquare{mapping: m.number, square: square}
		copy(known.columns[:], columns)
		copy(known.rows[:], rows)
		slotOf(square).Store(known)
	}
}

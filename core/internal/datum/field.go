package datum

import (
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Field is a conversion at the centres of a grid's cells. A cell's result does not depend on the window that holds
// it. It is safe for concurrent use.
type Field struct {
	conversion *Conversion
	mesh       mesh
	lost       *losses
	// nodesAlong is how many of the grid's cells lie along a side of one that counts as lost.
	nodesAlong int
	buffers    sync.Pool // It holds *[]float64.
}

// On returns the conversion on a grid of heights of some precision. toSource leads from the grid's CRS to the
// source's, and must take calls from several goroutines. It is nil if the two are the same.
func (c *Conversion) On(grid raster.Grid, toSource raster.Transform, precision raster.Type) *Field {
	f := &Field{conversion: c, mesh: newMesh(c, grid, toSource, precision), lost: new(losses), nodesAlong: 1}
	f.buffers.New = func() any { return new([]float64) }
	return f
}

// Finer returns the conversion on a grid that has so many nodes along each cell of this one, in the source's CRS.
// The two count their lost cells together.
func (f *Field) Finer(grid raster.Grid, nodesAlong int) *Field {
	fine := f.conversion.On(grid, nil, raster.Float64)
	fine.lost = f.lost
	fine.nodesAlong = nodesAlong
	return fine
}

// Convert works in place on floats in packed rows, and tells whether it has made any of them void.
func (f *Field) Convert(heights raster.Array) (lost bool, err error) {
	if heights.Type == raster.Float32 {
		return convert[float32](f, heights)
	}
	return convert[float64](f, heights)
}

func convert[T raster.Float](f *Field, heights raster.Array) (lost bool, err error) {
	gain := f.conversion.gain
	err = withOffsets(f, heights, func(y int, row []T, offsets []float64) {
		var lostColumns []int
		for i, z := range row {
			if math.IsNaN(offsets[i]) && !math.IsNaN(float64(z)) {
				lostColumns = append(lostColumns, raster.FloorDiv(heights.X+i, f.nodesAlong))
			}
			row[i] = T(float64(gain*float64(z)) + offsets[i])
		}
		if lostColumns != nil {
			lost = true
			f.conversion.lostCells.Add(f.lost.add(lostColumns, raster.FloorDiv(y, f.nodesAlong)))
		}
	})
	return lost, err
}

// Undo takes converted Float64 heights back to the source's, in place. Heights that were equal become equal again.
func (f *Field) Undo(heights raster.Array) error {
	// This step is far above the rounding of the way there and back, and a whole number of them makes any float32 from
	// 0.01 up.
	const step = 0x1p-30
	return withOffsets(f, heights, func(_ int, row, offsets []float64) {
		for i, z := range row {
			row[i] = math.Round((z-offsets[i])/f.conversion.gain/step) * step
		}
	})
}

// withOffsets shows each row of heights to visit, with the offsets of its cells. Those of void cells mean nothing.
func withOffsets[T raster.Float](f *Field, heights raster.Array, visit func(y int, row []T, offsets []float64)) error {
	w := raster.Rect(heights.Window)
	buffer := f.buffers.Get().(*[]float64)
	defer f.buffers.Put(buffer)
	*buffer = raster.Sized(*buffer, w.Cells())
	offsets := *buffer

	anyValid := func(cells raster.Rect) bool {
		for y := cells.Y; y < cells.Bottom(); y++ {
			run := raster.Row[T](heights, y-w.Y)[cells.X-w.X:][:cells.Width]
			if slices.ContainsFunc(run, func(z T) bool { return !math.IsNaN(float64(z)) }) {
				return true
			}
		}
		return false
	}
	if f.conversion.route == nil {
		clear(offsets)
	} else if err := f.mesh.fill(w, offsets, anyValid); err != nil {
		return err
	}
	for j := range w.Height {
		visit(w.Y+j, raster.Row[T](heights, j), offsets[j*w.Width:][:w.Width])
	}
	return nil
}

// losses remembers the cells that have become void, so that one which several windows hold is counted once.
type losses struct {
	mutex  sync.Mutex
	blocks map[cell]*[lossSide]uint64 // A block has a word for each row, and a bit for each cell.
}

const lossSide = 64

// add notes some cells of a row, and returns how many of them are new.
func (l *losses) add(columns []int, row int) (added int64) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.blocks == nil {
		l.blocks = map[cell]*[lossSide]uint64{}
	}
	for _, column := range columns {
		block := cell{x: raster.FloorDiv(column, lossSide), y: raster.FloorDiv(row, lossSide)}
		if l.blocks[block] == nil {
			l.blocks[block] = new([lossSide]uint64)
		}
		word := &l.blocks[block][row-block.y*lossSide]
		if bit := uint64(1) << (column - block.x*lossSide); *word&bit == 0 {
			*word |= bit
			added++
		}
	}
	return added
}

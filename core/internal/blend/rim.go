package blend

import (
	"math"
	"slices"
	"unsafe"

	"github.com/demshep/demshep/core/internal/raster"
)

// A rimCell is a cell of some level that holds a part of the rim. The rim is the upper survey's cells that lie beside
// one which only the lower survey covers.
type rimCell struct {
	x, y  int
	step  float64 // This is the mean over the part.
	count int     // The part has so many cells of the lattice.
	// sampleX and sampleY are the centre of one of those, in the cells of this level. Distances are measured to it.
	sampleX, sampleY float64
}

// rimIn returns the rim cells in a window of a level, in an order that does not depend on the window.
func (f *Field) rimIn(level int, w raster.Rect) ([]rimCell, error) {
	var rim []rimCell
	for block := range blocksOver(level, w) {
		cells, err := f.rimOfBlock(level, block)
		if err != nil {
			return nil, err
		}
		for _, cell := range cells {
			if w.Contains(cell.x, cell.y) {
				rim = append(rim, cell)
			}
		}
	}
	return rim, nil
}

func (f *Field) rimOfBlock(level int, block raster.Rect) ([]rimCell, error) {
	key := blockKey{field: f, level: level, cells: block}
	if kept := f.store.rims.Find(key); kept != nil {
		return *kept, nil
	}
	var rim []rimCell
	possible, err := f.surveys.MayHaveRim(finer(block, level).Grow(1, 1))
	switch {
	case possible && level == 0:
		rim, err = f.measureRim(block)
	case possible:
		rim, err = f.gatherRim(level, block)
	}
	if err != nil {
		return nil, err
	}
	f.store.rims.Keep(key, &rim, entryBytes+cap(rim)*int(unsafe.Sizeof(rimCell{})))
	return rim, nil
}

// measureRim finds the rim in a block of the lattice.
func (f *Field) measureRim(block raster.Rect) ([]rimCell, error) {
	wider := block.Grow(StepHalo, StepHalo)
	upper, lower, err := f.surveys.Heights(wider)
	if err != nil || upper == nil {
		return nil, err
	}
	var rim []rimCell
	for y := block.Y; y < block.Bottom(); y++ {
		for x := block.X; x < block.Right(); x++ {
			if step := Step(upper, lower, wider.Width, wider.Index(x, y)); !math.IsNaN(step) {
				rim = append(rim, rimCell{
					x:       x,
					y:       y,
					step:    step,
					count:   1,
					sampleX: float64(x) + 0.5,
					sampleY: float64(y) + 0.5,
				})
			}
		}
	}
	return rim, nil
}

// StepHalo is how many cells [Step] reads to each side.
const StepHalo = 2

// Step returns the upper height less the lower one at a cell, or NaN unless that cell is on the rim. The heights are in
// rows of some width. Where the surveys abut without an overlap, their slopes bridge the cell between them.
func Step(upper, lower []float64, width, at int) float64 {
	if math.IsNaN(upper[at]) {
		return math.NaN()
	}
	sum, count := 0.0, 0.0
	for _, outward := range [...]int{-width, -1, 1, width} {
		beside := at + outward
		if !math.IsNaN(upper[beside]) || math.IsNaN(lower[beside]) {
			continue
		}
		if !math.IsNaN(lower[at]) {
			return upper[at] - lower[at]
		}
		rise := meanRise(upper[at]-upper[at-outward], lower[beside+outward]-lower[beside])
		sum += upper[at] + rise - lower[beside]
		count++
	}
	return sum / count
}

// meanRise returns the mean of the rises before and after a gap, which is right even on curved ground. If one is NaN it
// returns the other, and if both are, 0.
func meanRise(before, after float64) float64 {
	switch {
	case math.IsNaN(before) && math.IsNaN(after):
		return 0
	case math.IsNaN(before):
		return after
	case math.IsNaN(after):
		return before
	}
	return (before + after) / 2
}

// gatherRim makes the rim in a block from that of the next finer level.
func (f *Field) gatherRim(level int, block raster.Rect) ([]rimCell, error) {
	parts, err := f.rimIn(level-1, finer(block, 1))
	if err != nil {
		return nil, err
	}
	cells := make([]rimCell, block.Cells())
	for _, part := range parts {
		x := part.x >> 1
		y := part.y >> 1
		cell := &cells[block.Index(x, y)]
		part.x = x
		part.y = y
		part.sampleX /= 2
		part.sampleY /= 2
		if cell.count == 0 {
			*cell = part
			continue
		}
		cell.count += part.count
		cell.step += (part.step - cell.step) * float64(part.count) / float64(cell.count)
		if part.offCentre() < cell.offCentre() {
			cell.sampleX = part.sampleX
			cell.sampleY = part.sampleY
		}
	}
	return slices.Clone(slices.DeleteFunc(cells, func(cell rimCell) bool { return cell.count == 0 })), nil
}

// offCentre returns how far a cell's sample lies from its centre.
func (c *rimCell) offCentre() float64 {
	return math.Hypot(c.sampleX-float64(c.x)-0.5, c.sampleY-float64(c.y)-0.5)
}

package blend

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/recent"
)

// Surveys are the upper and the lower survey on one lattice. Any window may be asked for, from any goroutine.
// Each slice has an element for each of its cells, row after row.
type Surveys interface {
	// Heights returns both, with NaN at voids. Both may be nil if the upper survey has none in the window.
	Heights(w raster.Rect) (upper, lower []float64, err error)
	// UpperCovers tells which cells have an upper height.
	UpperCovers(w raster.Rect) ([]bool, error)
	// LowerCovers tells which cells of a level have a lower height at their centres.
	LowerCovers(level int, w raster.Rect) ([]bool, error)
	// MayHaveRim is false only if the upper survey covers all cells or none.
	MayHaveRim(w raster.Rect) (bool, error)
}

// A Reach is the blend distance, in the cells along a row and in those along a column.
type Reach struct{ Columns, Rows float64 }

// A Store keeps the blocks that were used last, for any number of fields.
type Store struct {
	rims      recent.Cache[blockKey, []rimCell]
	membranes recent.Cache[blockKey, membranes]
	shifts    recent.Cache[blockKey, []float32]
}

// NewStore returns an empty store, which grows to at most 48 MB.
func NewStore() *Store {
	s := new(Store)
	s.rims.Budget = 12 << 20
	s.membranes.Budget = 12 << 20
	s.shifts.Budget = 24 << 20
	return s
}

type blockKey struct {
	field *Field
	level int
	cells raster.Rect
}

const (
	// entryBytes is about what a store spends on a block besides its cells.
	entryBytes = 256
	floatBytes = 8
	// shiftBytes is that of a float32, which has digits enough for a difference of heights.
	shiftBytes = 4
)

// A Field is the shift of a lower survey. It is safe for concurrent use.
type Field struct {
	surveys Surveys
	reach   Reach
	top     int // This is the coarsest level.
	store   *Store
}

// New returns the shift that blends two surveys, and reads no cells.
func New(surveys Surveys, reach Reach, store *Store) *Field {
	f := &Field{surveys: surveys, reach: reach, store: store}
	for max(f.reachOn(f.top).Columns, f.reachOn(f.top).Rows) > topReach {
		f.top++
	}
	return f
}

// reachOn returns the reach in the cells of a level.
func (f *Field) reachOn(level int) Reach {
	return Reach{Columns: math.Ldexp(f.reach.Columns, -level), Rows: math.Ldexp(f.reach.Rows, -level)}
}

// Read returns the shift in a window. Where both surveys have a height it is their difference, so that the shifted
// lower survey runs on beneath the upper one without a kink. It goes on for one cell past the end of the lower survey,
// whose own cells may reach that far, and is NaN beyond.
func (f *Field) Read(w raster.Rect) ([]float32, error) {
	wider := w.Grow(1, 1)
	around := make([]float32, wider.Cells())
	for block := range blocksOver(0, wider) {
		shifts, err := f.shiftsIn(block)
		if err != nil {
			return nil, err
		}
		if shifts != nil {
			copyShared(around, wider, shifts, block)
		}
	}
	result := make([]float32, w.Cells())
	copyShared(result, w, around, wider)
	for at, shift := range result {
		if math.IsNaN(float64(shift)) {
			result[at] = meanAround(around, wider, w.X+at%w.Width, w.Y+at/w.Width)
		}
	}
	return result, nil
}

// copyShared copies the cells that two windows share.
func copyShared[T any](dst []T, to raster.Rect, src []T, from raster.Rect) {
	shared := to.Intersect(from)
	for y := shared.Y; y < shared.Bottom() && !shared.Empty(); y++ {
		copy(dst[to.Index(shared.X, y):][:shared.Width], src[from.Index(shared.X, y):])
	}
}

// meanAround returns the mean of the values next to a cell, or NaN if all are void.
func meanAround(values []float32, w raster.Rect, x, y int) float32 {
	var sum, count float32
	for j := y - 1; j <= y+1; j++ {
		for _, value := range values[w.Index(x-1, j):][:3] {
			if !math.IsNaN(float64(value)) {
				sum += value
				count++
			}
		}
	}
	return sum / count
}

// shiftsIn returns those of a block of the lattice, with NaN where the lower survey ends. It is nil if all are 0.
func (f *Field) shiftsIn(block raster.Rect) ([]float32, error) {
	key := blockKey{field: f, cells: block}
	if kept := f.store.shifts.Find(key); kept != nil {
		return *kept, nil
	}
	shifts, err := f.spreadSteps(block)
	if err != nil {
		return nil, err
	}
	if err := f.takeDifferences(shifts, block); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(shifts, func(shift float32) bool { return shift != 0 }) {
		shifts = nil
	}
	f.store.shifts.Keep(key, &shifts, entryBytes+shiftBytes*len(shifts))
	return shifts, nil
}

// spreadSteps returns the shifts that the membranes give a block.
func (f *Field) spreadSteps(block raster.Rect) ([]float32, error) {
	solved, err := f.solve(0, block)
	if err != nil {
		return nil, err
	}
	shifts := make([]float32, block.Cells())
	for at, hold := range solved.hold {
		hold = max(hold, 0)
		shifts[at] = float32(solved.step[at] * hold * (3 - 2*hold))
	}
	lower, err := f.surveys.LowerCovers(0, block)
	if err != nil {
		return nil, err
	}
	for at, covered := range lower {
		if !covered {
			shifts[at] = float32(math.NaN())
		}
	}
	// Where the surveys only abut, the rim lies past the end of the lower one.
	rim, err := f.rimIn(0, block)
	for _, cell := range rim {
		shifts[block.Index(cell.x, cell.y)] = float32(cell.step)
	}
	return shifts, err
}

// takeDifferences sets the shifts of a block to the difference of the surveys, where both have a height.
func (f *Field) takeDifferences(shifts []float32, block raster.Rect) error {
	upper, lower, err := f.surveys.Heights(block)
	if err != nil {
		return err
	}
	for at := range upper {
		if difference := upper[at] - lower[at]; !math.IsNaN(difference) {
			shifts[at] = float32(difference)
		}
	}
	return nil
}

package measure

import "math"

// Volume sums where other heights lie above the reference, and where below. Each cell is a prism on its ground area.
// Volumes are in square metres times the unit of the heights.
type Volume struct {
	// Threshold leaves out the cells whose difference is no larger. The others count with their whole difference.
	Threshold float64

	Cut, Fill         float64 // below the reference, and above it; neither is negative
	CutArea, FillArea float64
}

// Add takes in a row of cells, wherever neither is void.
func (v *Volume) Add(reference, other []float64, cellAt func(column int) Cell) {
	// Sums of one row first keep their digits over many rows.
	var row Volume
	for column, z := range reference {
		difference := other[column] - z
		if math.IsNaN(difference) || math.Abs(difference) <= v.Threshold {
			continue
		}
		area := cellAt(column).Area()
		if difference > 0 {
			row.Fill += area * difference
			row.FillArea += area
		} else {
			row.Cut -= area * difference
			row.CutArea += area
		}
	}
	v.Cut += row.Cut
	v.Fill += row.Fill
	v.CutArea += row.CutArea
	v.FillArea += row.FillArea
}

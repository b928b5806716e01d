package core

import "math"

// A mapping places target cells in the source. A cell's position does not depend on the window asked for.
type mapping interface {
	// locate fills column and row, for each cell of w, with its centre's
	// distance in cells from the source's corner. It is NaN where there is none.
	locate(w Window, column, row []float64) error
}

// A separableMapping serves a target whose rows and columns run along the source's.
type separableMapping struct{ x, y lattice }

func (m separableMapping) locate(w Window, column, row []float64) error {
	for i := range w.Width {
		column[i] = m.x.centre(w.X + i)
	}
	for j := range w.Height {
		copy(column[j*w.Width:], column[:w.Width])
		fill(row[j*w.Width:][:w.Width], m.y.centre(w.Y+j))
	}
	return nil
}

// A sourceLocator turns map coordinates into distances in cells from the source's corner.
type sourceLocator struct {
	grid affine
	// A longitude is moved by whole turns to lie from west to west+turn. turn is 0 if x is no longitude.
	west, turn float64
}

func newSourceLocator(m *model) sourceLocator {
	b, turn := m.info.bounds(), m.crs.Turn()
	if m.period == 0 && b[2]-b[0] > turn {
		turn = 0
	}
	// The cut lies opposite the source's middle.
	return sourceLocator{m.info.affine(), (b[0] + b[2] - turn) / 2, turn}
}

func (s sourceLocator) locate(x, y float64) (column, row float64) {
	if !finite(x) || !finite(y) {
		return math.NaN(), math.NaN()
	}
	if s.turn > 0 {
		x -= math.Floor((x-s.west)/s.turn) * s.turn
	}
	return s.grid.locate(x, y)
}

// newMapping takes the transform from the target's CRS to the source's, or nil if they are the same.
func newMapping(m *model, target Grid, transform Transform, precision Type) mapping {
	source, t := newSourceLocator(m), target.affine()
	if transform == nil {
		linear := source.grid
		linear[0], linear[3] = 0, 0
		columnStep, rowShear := linear.locate(t[1], t[4])
		columnShear, rowStep := linear.locate(t[2], t[5])
		shear := math.Abs(rowShear)*float64(target.Width) + math.Abs(columnShear)*float64(target.Height)
		if shift, one := longitudeShift(m, target); one && shear < 1e-8 {
			column, row := source.grid.locate(t[0]+shift, t[3])
			return separableMapping{newLattice(column, columnStep, precision), newLattice(row, rowStep, precision)}
		}
	}
	return newWarpMapping(source, target, transform, precision)
}

// longitudeShift returns the whole turns that bring a target in the source's CRS
// onto the source. one is false if different parts of it need different shifts.
func longitudeShift(m *model, target Grid) (shift float64, one bool) {
	s, t, turn := m.info.bounds(), target.bounds(), m.crs.Turn()
	if turn == 0 || m.period > 0 || s[2]-s[0] > turn {
		return 0, true
	}
	least, most := math.Floor((s[0]-t[2])/turn)+1, math.Ceil((s[2]-t[0])/turn)-1
	return least * turn, least >= most
}

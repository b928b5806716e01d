package kernel

import "math"

// The formulas here take each element on its own. The plain loops round every
// product, as the vectors do, so they can finish a row with the same bits.

// operands are a formula's rows and constants, in the order that gen/formulas.go gives them.
type operands struct {
	rows      [8]*float32
	constants [8]float32
}

// A formula takes the start of its operands.
type formula func(dst *float32, o *[8]*float32, n int)

// apply returns how many elements the vectors did.
func apply(f formula, dst []float32, constants [8]float32, rows ...[]float32) int {
	n := len(dst) &^ 7
	if Active == Go || n == 0 {
		return 0
	}
	o := operands{constants: constants}
	for k, row := range rows {
		o.rows[k] = &row[:n][0]
	}
	f(&dst[0], &o.rows, n)
	return n
}

// Corners are, for a row of points, the heights of the four nodes around each, and its place between them.
type Corners struct {
	Z00, Z10, Z01, Z11 []float32
	U, Left, Right     []float32 // the fraction across, and how far the nodes on each side count
	V, Up, Down        float32
}

// Limit keeps values within their corners' range, as shepard.Limit defines it.
func Limit(values []float32, c *Corners) {
	done := apply(limitVector, values, [8]float32{c.V, c.Up, c.Down}, values, c.Z00, c.Z10, c.Z01, c.Z11, c.U, c.Left, c.Right)
	for i := done; i < len(values); i++ {
		z00, z10, z01, z11 := c.Z00[i], c.Z10[i], c.Z01[i], c.Z11[i]
		top, bottom := z00+float32(c.U[i]*(z10-z00)), z01+float32(c.U[i]*(z11-z01))
		b := top + float32(c.V*(bottom-top))
		p, q, r, s := c.Left[i]*(z00-b), c.Right[i]*(z10-b), c.Left[i]*(z01-b), c.Right[i]*(z11-b)
		high := min(b+max(c.Up*max(p, q), c.Down*max(r, s)), max(z00, z10, z01, z11))
		low := max(b+min(c.Up*min(p, q), c.Down*min(r, s)), min(z00, z10, z01, z11))
		values[i] = max(min(values[i], high), low)
	}
}

// A Light is the unit vector towards the sun, and what turns derivatives by column and row into slopes east and north.
type Light struct{ ColumnEast, RowEast, ColumnNorth, RowNorth, East, North, Up float32 }

// Shade gives a hillshade from 1 to 255.
func Shade(dst, byColumn, byRow []float32, l Light) {
	done := apply(shadeVector, dst, [8]float32{l.ColumnEast, l.RowEast, l.ColumnNorth, l.RowNorth, l.East, l.North, l.Up}, byColumn, byRow)
	for i := done; i < len(dst); i++ {
		p := float32(l.ColumnEast*byColumn[i]) + float32(l.RowEast*byRow[i])
		q := float32(l.ColumnNorth*byColumn[i]) + float32(l.RowNorth*byRow[i])
		lit := (l.Up - float32(p*l.East) - float32(q*l.North)) / float32(math.Sqrt(float64(1+float32(p*p)+float32(q*q))))
		dst[i] = 1 + float32(254*max(0, lit))
	}
}

// RoundSmall rounds values from 0 to 65535 to whole numbers, with halves upwards.
func RoundSmall(values []float32) {
	for i := apply(roundVector, values, [8]float32{}, values); i < len(values); i++ {
		values[i] = float32(math.Floor(float64(values[i] + 0.5)))
	}
}

package kernel

import "math"

// The formulas here take each element on its own. The plain loops convert every product, which keeps Go from
// fusing it with a sum. They then round as the vectors do, and can finish a row with the same bits.

// A formula is assembly that takes the starts of some rows and constants, in the order that gen gives
// them, and a multiple of formulaLanes elements.
type formula func(rows rowStarts, constants constants, n int)

type (
	rowStarts = [14]*byte
	constants = [8]float32
)

const formulaLanes = 8

// start returns the start of a row, which must have n elements, since assembly checks no bounds.
func start[T float32 | float64](row []T, n int) *byte { return first[byte](row[:n:len(row)]) }

// run applies a formula to as many of n elements as fill vectors, and returns their count.
func (f formula) run(n int, c constants, rows rowStarts) int {
	done := wholeVectors(n, formulaLanes)
	if done > 0 {
		f(rows, c, done)
	}
	return done
}

// apply is [formula.run] for rows of float32, of which the first tells the length.
func (f formula) apply(c constants, rows ...[]float32) int {
	var starts rowStarts
	for k, row := range rows {
		starts[k] = start(row, len(rows[0]))
	}
	return f.run(len(rows[0]), c, starts)
}

// Corners are, for a row of points, the heights of the four nodes around each, and its place between them.
type Corners struct {
	Z00, Z10, Z01, Z11 []float32 // the first digit counts columns, and the second rows
	U, Left, Right     []float32 // the fraction across, and how far the nodes on each side count
	V, Up, Down        float32   // the same downwards, which all the points share
}

// Limit keeps values within their corners' range, as shepard.Limit defines it.
func Limit(values []float32, c *Corners) {
	done := limitVector.apply(constants{c.V, c.Up, c.Down}, values, c.Z00, c.Z10, c.Z01, c.Z11, c.U, c.Left, c.Right)
	for i := done; i < len(values); i++ {
		z00, z10, z01, z11 := c.Z00[i], c.Z10[i], c.Z01[i], c.Z11[i]
		top := z00 + float32(c.U[i]*(z10-z00))
		bottom := z01 + float32(c.U[i]*(z11-z01))
		bilinear := top + float32(c.V*(bottom-top))
		// These are the nodes' heights over the bilinear one, faded across.
		rise00 := c.Left[i] * (z00 - bilinear)
		rise10 := c.Right[i] * (z10 - bilinear)
		rise01 := c.Left[i] * (z01 - bilinear)
		rise11 := c.Right[i] * (z11 - bilinear)
		high := bilinear + max(c.Up*max(rise00, rise10), c.Down*max(rise01, rise11))
		low := bilinear + min(c.Up*min(rise00, rise10), c.Down*min(rise01, rise11))
		// Rounding must not carry the bounds past the range.
		high = min(high, max(z00, z10, z01, z11))
		low = max(low, min(z00, z10, z01, z11))
		values[i] = max(min(values[i], high), low)
	}
}

// A Light is what a hillshade needs besides derivatives.
type Light struct {
	// These turn derivatives by column and row into slopes east and north.
	ColumnEast, RowEast, ColumnNorth, RowNorth float32
	// This is the unit vector towards the sun.
	East, North, Up float32
}

// Shade gives a hillshade from 1 to 255, by the cosine of the angle between the light and the ground's normal.
func Shade(dst, byColumn, byRow []float32, l Light) {
	light := constants{l.ColumnEast, l.RowEast, l.ColumnNorth, l.RowNorth, l.East, l.North, l.Up}
	for i := shadeVector.apply(light, dst, byColumn, byRow); i < len(dst); i++ {
		east := float32(l.ColumnEast*byColumn[i]) + float32(l.RowEast*byRow[i])
		north := float32(l.ColumnNorth*byColumn[i]) + float32(l.RowNorth*byRow[i])
		// The normal is (−east, −north, 1).
		length := float32(math.Sqrt(float64(1 + float32(east*east) + float32(north*north))))
		cosine := (l.Up - float32(east*l.East) - float32(north*l.North)) / length
		dst[i] = 1 + float32(254*max(0, cosine))
	}
}

// RoundSmall rounds values from 0 to 65535 to whole numbers, with halves upwards.
func RoundSmall(values []float32) {
	for i := roundVector.apply(constants{}, values); i < len(values); i++ {
		values[i] = float32(math.Floor(float64(values[i] + 0.5)))
	}
}

// Negate subtracts each value from 0.
func Negate(values []float32) {
	for i := negateVector.apply(constants{}, values); i < len(values); i++ {
		values[i] = 0 - values[i]
	}
}

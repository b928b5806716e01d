package delaunay

import "math/bits"

// Side bounds the coordinates. Differences then have 30 bits, their products 61, and [InCircle] 124.
const Side = 1 << 30

// A Point has coordinates from 0 up to, but without, [Side].
type Point struct{ X, Y int32 }

// Turn returns twice the signed area of a triangle. It is positive if a, b and c run anticlockwise.
func Turn(a, b, c Point) int64 {
	return int64(b.X-a.X)*int64(c.Y-a.Y) - int64(b.Y-a.Y)*int64(c.X-a.X)
}

// SquaredDistance returns |a - b|².
func SquaredDistance(a, b Point) int64 {
	dx, dy := int64(a.X-b.X), int64(a.Y-b.Y)
	return dx*dx + dy*dy
}

// InCircle returns how deep p lies in the circle through a, b and c, which run anticlockwise: with the circle's
// centre m and radius R, it is Turn(a, b, c) · (R² - |p - m|²). It is exactly 0 on the circle and outside it.
func InCircle(a, b, c, p Point) float64 {
	var determinant int128
	determinant.addProduct(SquaredDistance(a, p), Turn(p, b, c))
	determinant.addProduct(SquaredDistance(b, p), Turn(p, c, a))
	determinant.addProduct(SquaredDistance(c, p), Turn(p, a, b))
	if int64(determinant.high) < 0 {
		return 0
	}
	return float64(int64(determinant.high))*(1<<64) + float64(determinant.low)
}

// An int128 is a signed number in two's complement.
type int128 struct{ high, low uint64 }

// addProduct adds size · factor, where size is not negative.
func (sum *int128) addProduct(size, factor int64) {
	high, low := bits.Mul64(uint64(size), uint64(factor))
	// Read as unsigned, a negative factor is 2⁶⁴ too large. The shift gives all ones for it, and 0 for others.
	high -= uint64(size & (factor >> 63))
	var carry uint64
	sum.low, carry = bits.Add64(sum.low, low, 0)
	sum.high += high + carry
}

// isBetween tells whether p, which lies on the line through a and b, lies strictly between them.
func isBetween(a, b, p Point) bool {
	return int64(a.X-p.X)*int64(b.X-p.X)+int64(a.Y-p.Y)*int64(b.Y-p.Y) < 0
}

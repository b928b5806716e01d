package kernel

import (
	"math"
	"slices"
	"testing"
)

// signed spreads numbers from 0 to 1 over both signs.
func signed[T float32 | float64](row []float32) []T {
	values := make([]T, len(row))
	for i, v := range row {
		values[i] = T(7.3*float64(v) - 3)
	}
	return values
}

// digits returns each value as two float32 that together hold most of a float64's digits. NaN becomes −99.
func digits[T float32 | float64](rows ...[]T) (parts []float32) {
	for _, v := range slices.Concat(rows...) {
		if math.IsNaN(float64(v)) {
			v = -99
		}
		parts = append(parts, float32(v), float32(v-T(float32(v))))
	}
	return parts
}

// described returns the shapes of n cells of random heights.
func described(n int, row func(int) []float32) *Shapes {
	s := &Shapes{SlopeX: make([]float64, n), SlopeY: make([]float64, n)}
	parts := []*[]float32{&s.ShortSlopeX, &s.ShortSlopeY, &s.Height, &s.Right, &s.Down, &s.XX, &s.YY, &s.XY}
	for _, part := range parts {
		*part = make([]float32, n)
	}
	Differences(s, signed[float64](row(n+2)), signed[float64](row(n+2)), signed[float64](row(n+2)))
	return s
}

func TestFeaturesHaveTheBitsOfTheirTwins(t *testing.T) {
	againstTheTwin(t, 0, func(n int, row func(int) []float32) []float32 {
		s := described(n, row)
		roughness, steps, misfits, least, greatest := row(n), row(n), row(n), row(n), row(n)
		Roughness(roughness, row(n+2), row(n), s.YY, row(n))
		LeastDifference(steps, s, 0.9, 3)
		Misfit(misfits, steps, s)
		Least(least, s.XX, s.YY, s.XY)
		Greatest(greatest, s.XX, s.YY, s.XY)
		f := Faded{LeanX: row(n), LeanY: row(n), Roughness: row(n), Step: row(n), Noise: row(n)}
		Fade(&f, s, roughness, steps, 9)
		return slices.Concat(
			digits(s.SlopeX, s.SlopeY), s.ShortSlopeX, s.ShortSlopeY, s.Height, s.Right, s.Down, s.XX, s.YY, s.XY,
			roughness, steps, misfits, least, greatest, f.LeanX, f.LeanY, f.Roughness, f.Step, f.Noise)
	})
}

func madeNodes[T float32 | float64](n int, row func(int) []float32) []float32 {
	nodes := Triple[T]{First: make([]T, n), Middle: make([]T, n), Last: make([]T, n)}
	rises := Triple[float32]{First: row(n), Middle: row(n), Last: row(n)}
	OnPlane(nodes, rises, signed[float64](row(n)), described(n, row), n%4%3-1)
	onPlane := digits(nodes.First, nodes.Middle, nodes.Last)
	rooms := row(n)
	Room(rooms, signed[float32](row(n+2)), signed[float32](row(n+2)), signed[float32](row(n+2)), 0.05)
	before := signed[T](row(n))
	before[n/2] = T(math.NaN())
	Straighten(nodes, before, signed[T](row(n)), rooms)
	return slices.Concat(onPlane, rooms, digits(nodes.First, nodes.Middle, nodes.Last))
}

func TestNodesHaveTheBitsOfTheirTwins(t *testing.T) {
	againstTheTwin(t, 0, madeNodes[float32])
	againstTheTwin(t, 0, madeNodes[float64])
}

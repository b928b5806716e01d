package crs

import "math"

// A Turn is the units of x in a full circle of longitude. It is 0 if x is no longitude.
type Turn float64

// Turn returns the units of the CRS in a full circle.
func (c CRS) Turn() Turn {
	if !c.Geographic {
		return 0
	}
	const millionths = 1e6 // Rounding to these makes a turn exactly 360 degrees or 400 grads.
	return Turn(math.Round(2*math.Pi/c.Unit*millionths) / millionths)
}

// Period returns the count of columns after which a grid repeats, or 0 if it does not span the globe.
func (t Turn) Period(cellWidth float64, columns int) int {
	const slack = 0.01 // of a cell, since files round their cell size
	exact := float64(t) / math.Abs(cellWidth)
	period := math.Round(exact)
	if math.Abs(exact-period) < slack && period >= 2 && period <= float64(columns) {
		return int(period)
	}
	return 0
}

// Near moves a longitude by whole turns to within half a turn of middle.
func (t Turn) Near(x, middle float64) float64 {
	if t == 0 {
		return x
	}
	turn := float64(t)
	return x - math.Floor((x-(middle-turn/2))/turn)*turn
}

// Onto returns the whole turns that bring the longitudes from west to east onto
// those from otherWest to otherEast. single is false if several shifts do.
func (t Turn) Onto(west, east, otherWest, otherEast float64) (shift float64, single bool) {
	if t == 0 {
		return 0, true
	}
	turn := float64(t)
	least := math.Floor((otherWest-east)/turn) + 1
	most := math.Ceil((otherEast-west)/turn) - 1
	return least * turn, least >= most
}

package crs

import "strings"

// A Direction is a unit step along x or y.
type Direction struct{ X, Y float64 }

// readCompass finds which way east and north run, from the directions of the first two axes.
func (c *CRS) readCompass() {
	axes := c.root.all("AXIS")
	if len(axes) < 2 {
		return
	}
	x := strings.ToLower(axes[0].value(1))
	y := strings.ToLower(axes[1].value(1))
	// GDAL's traditional order puts a longitude or an easting first, and leaves other axes as they are listed.
	if x == "north" && y == "east" || c.Geographic && (x == "north" || x == "south") {
		x, y = y, x
	}
	along := func(towards, away string) Direction {
		signs := map[string]float64{towards: 1, away: -1}
		return Direction{X: signs[x], Y: signs[y]}
	}
	east := along("east", "west")
	north := along("north", "south")
	// Both axes of a polar projection run north, or both south. Its north is then the grid's.
	if east != (Direction{}) && north != (Direction{}) {
		c.East, c.North = east, north
	}
}

package crs

import (
	"cmp"
	"strings"
)

// A Direction is a unit step along x or y.
type Direction struct{ X, Y float64 }

// readAxes finds the compass and any heights among a CRS's axes.
func (c *CRS) readAxes(root *node) {
	var directions []string
	for _, axis := range root.children {
		if !axis.is("AXIS") || len(axis.values) < 2 {
			continue
		}
		directions = append(directions, strings.ToLower(axis.values[1]))
		if len(directions) == 3 && directions[2] == "up" {
			c.Ellipsoidal, c.VerticalName = true, "ellipsoidal heights of "+c.Name
			c.VerticalUnit = cmp.Or(axis.child("LENGTHUNIT", "UNIT"), root.child("LENGTHUNIT")).number(1, 1)
		}
	}
	if len(directions) < 2 {
		return
	}
	// GDAL's traditional order puts a longitude or an easting first, and leaves other axes as they are listed.
	x, y := directions[0], directions[1]
	if x == "north" && y == "east" || c.Geographic && (x == "north" || x == "south") {
		x, y = y, x
	}
	along := func(towards, away string) Direction {
		signs := map[string]float64{towards: 1, away: -1}
		return Direction{signs[x], signs[y]}
	}
	// Both axes of a polar projection run north, or both south. Its north is the grid's.
	if east, north := along("east", "west"), along("north", "south"); east != (Direction{}) && north != (Direction{}) {
		c.East, c.North = east, north
	}
}

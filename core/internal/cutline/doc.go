// Package cutline reads polygons, and tells which cells of a grid have their centres inside them.
package cutline

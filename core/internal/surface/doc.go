// Package surface is the smooth surface over a stack of heights. A [Model] says what it is, and a [Field] loads its
// nodes, with ghosts in voids and past the border. An [Evaluator] gives its value and derivatives at points in any
// order, and [Rows] serves a renderer that weighs the nodes itself, a row at a time.
//
// A position is a distance from the source's corner, counted in the cells of the nodes. So node i lies at i + ½.
package surface

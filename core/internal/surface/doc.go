// Package surface is the smooth surface over a stage of heights. A [Model] says
// what it is, a [Field] loads its nodes with ghosts in voids and past the border,
// and an [Evaluator] gives its value and derivatives at points.
package surface

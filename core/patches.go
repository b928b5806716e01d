package core

import (
	"slices"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/surface"
)

// A Patch is one of the surface's polynomials:
//
//	p(x, y) = Σ Coefficients[l·len(X) + k] · ((x − CentreX)/ScaleX)^k · ((y − CentreY)/ScaleY)^l.
type Patch struct {
	X, Y             []float64 // the coordinates of its columns and rows of nodes
	Z                []float64 // the height at (X[k], Y[l]) is Z[l·len(X) + k]; ghosts are included
	CentreX, CentreY float64
	ScaleX, ScaleY   float64
	Coefficients     []float64
}

// A Weight is the share that a patch has at a point. A patch goes by the column
// and row of its first node, which may be a ghost outside the raster.
type Weight struct {
	Column, Row int
	Weight      float64
}

// Weights lists the patches that matter at a point. Their weights sum to 1.
// Outside the raster there are none.
func (s *Surface) Weights(x, y float64) (weights []Weight, err error) {
	defer Recover(&err)
	column, row := s.model.Locate(s.locator, x, y)
	if !s.model.Domain.Contains(column, row) {
		return nil, nil
	}
	point := s.model.Operator.NewPoint()
	point.Move(surface.PlaceOf(column), surface.PlaceOf(row), 0)
	point.Weights(func(column, row int, weight float64) {
		weights = append(weights, Weight{Column: column, Row: row, Weight: weight})
	})
	return weights, nil
}

// PatchStarts returns the columns and the rows at which the patches that lie wholly on the raster start.
func (s *Surface) PatchStarts() (columns, rows []int) {
	op, grid := &s.model.Operator, s.model.Grid
	return op.X.Starts(nil, 0, grid.Width-1), op.Y.Starts(nil, 0, grid.Height-1)
}

// Patch fits the patch that starts at a node: one that [Surface.PatchStarts] or [Surface.Weights] names.
func (s *Surface) Patch(column, row int) (_ Patch, err error) {
	defer Recover(&err)
	op, grid := &s.model.Operator, s.model.Grid
	affine := raster.AffineOf(grid)
	if !affine.Upright() {
		return Patch{}, Errorf(CodeUsage, "the patches of a rotated grid are not polynomials in x and y alone; "+
			"build the surface without its geotransform")
	}
	if !startsPatch(&op.X, column, op.ReachX, grid.Width) || !startsPatch(&op.Y, row, op.ReachY, grid.Height) {
		return Patch{}, Errorf(CodeUsage, "no patch starts at column %d, row %d; "+
			"take one from the patch starts or from the weights at a point", column, row)
	}
	nodes := raster.Rect{X: column, Y: row, Width: op.X.Degree + 1, Height: op.Y.Degree + 1}
	p := Patch{
		X: surface.Coordinates(&op.X, column, nodes.Width),
		Y: surface.Coordinates(&op.Y, row, nodes.Height),
	}
	for k, spacings := range p.X {
		p.X[k], _ = affine.Apply(spacings+0.5, 0)
	}
	for l, spacings := range p.Y {
		_, p.Y[l] = affine.Apply(0, spacings+0.5)
	}
	if p.Z, err = s.nodeHeights(nodes); err != nil {
		return Patch{}, err
	}
	fitted, err := shepard.FitPatch(p.X, p.Y, p.Z)
	if err != nil {
		return Patch{}, Errorf(CodeInput, "the nodes of the patch at column %d, row %d lie too close together to "+
			"fit (%v); thin them out", column, row, err)
	}
	p.CentreX, p.CentreY = fitted.CentreX, fitted.CentreY
	p.ScaleX, p.ScaleY = fitted.ScaleX, fitted.ScaleY
	p.Coefficients = fitted.Coefficients
	return p, nil
}

// startsPatch tells whether a patch starts at a node, and lies within reach of an axis that has so many nodes.
func startsPatch(axis *shepard.Axis, start, reach, nodes int) bool {
	// The caller's start may be as large as an int can be, so nothing is added to it before it has been checked.
	withinReach := start >= -reach && start < nodes+reach-axis.Degree
	return withinReach && slices.Contains(axis.Starts(nil, start, start+axis.Degree), start)
}

// nodeHeights returns the heights of some nodes, row after row, with ghosts at those that are void or past the border.
func (s *Surface) nodeHeights(nodes raster.Rect) ([]float64, error) {
	// A node past the border lies in the halo of the nearest cell that exists.
	first := raster.Cell(s.model.Domain.Cell(float64(nodes.X), float64(nodes.Y)))
	last := raster.Cell(s.model.Domain.Cell(float64(nodes.Right()-1), float64(nodes.Bottom()-1)))
	field := surface.NewField[float64](s.model)
	if err := field.Load(first.Union(last)); err != nil {
		return nil, err
	}
	var z []float64
	for y := nodes.Y; y < nodes.Bottom(); y++ {
		z = append(z, field.Nodes.Z[field.Nodes.Index(nodes.X, y):][:nodes.Width]...)
	}
	return z, nil
}

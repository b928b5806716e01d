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
	px, py, inside := s.places(x, y)
	if inside {
		point := s.model.Operator.NewPoint()
		point.Move(px, py, 0)
		point.Weights(func(column, row int, weight float64) { weights = append(weights, Weight{column, row, weight}) })
	}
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
	op, grid := &s.model.Operator, raster.AffineOf(s.model.Grid)
	if !grid.Upright() {
		return Patch{}, Errorf(CodeUsage, "the patches of a rotated grid are not polynomials in x and y alone; build the surface without its geotransform")
	}
	exists := func(a *shepard.Axis, start, reach, nodes int) bool {
		return start >= -reach && start < nodes+reach-a.Degree && slices.Contains(a.Starts(nil, start, start+a.Degree), start)
	}
	if !exists(&op.X, column, op.ReachX, s.model.Grid.Width) || !exists(&op.Y, row, op.ReachY, s.model.Grid.Height) {
		return Patch{}, Errorf(CodeUsage, "no patch starts at column %d, row %d; take one from the patch starts or from the weights at a point", column, row)
	}
	nodes, extent := raster.Rect{X: column, Y: row, Width: op.X.Degree + 1, Height: op.Y.Degree + 1}, s.model.Heights.Extent()
	nearest := func(x, y int) raster.Rect {
		return raster.Cell(min(max(x, extent.X), extent.Right()-1), min(max(y, 0), extent.Bottom()-1))
	}
	f := surface.NewField[float64](s.model)
	if err := f.Load(nearest(nodes.X, nodes.Y).Union(nearest(nodes.Right()-1, nodes.Bottom()-1))); err != nil {
		return Patch{}, err
	}
	p := Patch{X: surface.Coordinates(&op.X, column, nodes.Width), Y: surface.Coordinates(&op.Y, row, nodes.Height)}
	for k, c := range p.X {
		p.X[k], _ = grid.Apply(c+0.5, 0)
	}
	for l, c := range p.Y {
		_, p.Y[l] = grid.Apply(0, c+0.5)
		p.Z = append(p.Z, f.Nodes.Z[f.Nodes.Index(column, row+l):][:nodes.Width]...)
	}
	fitted, err := shepard.FitPatch(p.X, p.Y, p.Z)
	if err != nil {
		return Patch{}, Errorf(CodeInput, "the nodes of the patch at column %d, row %d lie too close together to fit (%v); thin them out", column, row, err)
	}
	p.CentreX, p.CentreY, p.ScaleX, p.ScaleY, p.Coefficients = fitted.CentreX, fitted.CentreY, fitted.ScaleX, fitted.ScaleY, fitted.Coefficients
	return p, nil
}

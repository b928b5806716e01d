package core

import (
	"slices"

	"github.com/demshep/demshep/core/internal/shepard"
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
		point := s.model.op.NewPoint()
		point.Move(px, py, 0)
		point.Weights(func(column, row int, weight float64) { weights = append(weights, Weight{column, row, weight}) })
	}
	return weights, nil
}

// PatchStarts returns the columns and the rows at which the patches that lie wholly on the raster start.
func (s *Surface) PatchStarts() (columns, rows []int) {
	op, info := &s.model.op, s.model.info
	return op.X.Starts(nil, 0, info.Width-1), op.Y.Starts(nil, 0, info.Height-1)
}

// Patch fits the patch that starts at a node: one that [Surface.PatchStarts] or [Surface.Weights] names.
func (s *Surface) Patch(column, row int) (_ Patch, err error) {
	defer Recover(&err)
	op, grid := &s.model.op, s.model.info.affine()
	if !grid.upright() {
		return Patch{}, Errorf(CodeUsage, "the patches of a rotated grid are not polynomials in x and y alone; build the surface without its geotransform")
	}
	exists := func(a *shepard.Axis, start, reach, nodes int) bool {
		return start >= -reach && start < nodes+reach-a.Degree && slices.Contains(a.Starts(nil, start, start+a.Degree), start)
	}
	if !exists(&op.X, column, op.ReachX, s.model.info.Width) || !exists(&op.Y, row, op.ReachY, s.model.info.Height) {
		return Patch{}, Errorf(CodeUsage, "no patch starts at column %d, row %d; take one from the patch starts or from the weights at a point", column, row)
	}
	nodes, extent := Window{column, row, op.X.Degree + 1, op.Y.Degree + 1}, s.model.extent()
	nearest := func(x, y int) Window {
		return Window{min(max(x, extent.X), extent.right()-1), min(max(y, 0), extent.bottom()-1), 1, 1}
	}
	f := newField[float64](s.model)
	if err := f.load(nearest(nodes.X, nodes.Y).union(nearest(nodes.right()-1, nodes.bottom()-1))); err != nil {
		return Patch{}, err
	}
	p := Patch{X: coordinates(&op.X, column, nodes.Width), Y: coordinates(&op.Y, row, nodes.Height)}
	for k, c := range p.X {
		p.X[k], _ = grid.apply(c+0.5, 0)
	}
	for l, c := range p.Y {
		_, p.Y[l] = grid.apply(0, c+0.5)
		p.Z = append(p.Z, f.nodes.Z[f.nodes.Index(column, row+l):][:nodes.Width]...)
	}
	fitted, err := shepard.FitPatch(p.X, p.Y, p.Z)
	if err != nil {
		return Patch{}, Errorf(CodeInput, "the nodes of the patch at column %d, row %d lie too close together to fit (%v); thin them out", column, row, err)
	}
	p.CentreX, p.CentreY, p.ScaleX, p.ScaleY, p.Coefficients = fitted.CentreX, fitted.CentreY, fitted.ScaleX, fitted.ScaleY, fitted.Coefficients
	return p, nil
}

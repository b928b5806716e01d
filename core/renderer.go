package core

import "context"

// A renderer computes target cells for one goroutine.
type renderer interface {
	// render fills an array, with packed rows of the plan's precision, with NaN at voids.
	render(ctx context.Context, dst Array) error
	// pieceSize returns the most to render at once, which keeps buffers in the processor's cache.
	pieceSize() (width, height int)
}

// rendererFactory returns the maker of the fastest renderer that suits the
// plan. The choice must not depend on the target's extent, or windows would differ.
func rendererFactory[T float](p *Plan) func() renderer {
	if p.averaging {
		return func() renderer {
			return &averager[T]{model: p.model, mapping: p.mapping, reader: heightReader[float64]{heightSource: p.model.heightSource}}
		}
	}
	if separable, ok := p.mapping.(separableMapping); ok && max(p.stepX, p.stepY) <= maxStencilStep {
		if table := newStencilTable[T](p.model, separable.x, separable.y, p.product.order()); table != nil {
			return func() renderer {
				return &convolver[T]{scatterer: newScatterer[T](p.model, p.terrain), table: table, product: p.product}
			}
		}
	}
	return func() renderer { return &pointRenderer[T]{scatterer: newScatterer[T](p.model, p.terrain), plan: p} }
}

// A pointRenderer evaluates the surface at each target cell's centre in turn.
type pointRenderer[T float] struct {
	*scatterer[T]
	plan        *Plan
	at          spots
	column, row []float64
	values      []T
}

func (r *pointRenderer[T]) pieceSize() (width, height int) { return 128, 128 }

func (r *pointRenderer[T]) render(ctx context.Context, dst Array) error {
	if err := r.place(dst.Window); err != nil {
		return err
	}
	r.values = sized(r.values, dst.cells())
	if err := r.evaluate(ctx, r.at, []Product{r.plan.product}, [][]T{r.values}); err != nil {
		return err
	}
	copyArray(dst, Block{dst.Window, dst.Type, bytesOf(r.values)}.Array())
	return nil
}

func (r *pointRenderer[T]) place(w Window) error {
	turned := r.plan.transform != nil && r.plan.product != Height
	wider := w
	if turned {
		wider = w.grow(1, 1)
	}
	r.column, r.row = sized(r.column, wider.cells()), sized(r.row, wider.cells())
	if err := r.plan.mapping.locate(wider, r.column, r.row); err != nil || !turned {
		r.at = spots{column: r.column, row: r.row}
		return err
	}
	// Directions are given from the north of the output's CRS.
	t, n := r.plan.layout.affine(), w.cells()
	columns, rows := -t[2]/t.determinant(), t[1]/t.determinant()
	r.at = spots{sized(r.at.column, n), sized(r.at.row, n), sized(r.at.northColumn, n), sized(r.at.northRow, n)}
	for k := range n {
		at := (k/w.Width+1)*wider.Width + k%w.Width + 1
		across, down := stepAt(r.column, r.row, at, 1), stepAt(r.column, r.row, at, wider.Width)
		r.at.column[k], r.at.row[k] = r.column[at], r.row[at]
		r.at.northColumn[k], r.at.northRow[k] = columns*across[0]+rows*down[0], columns*across[1]+rows*down[1]
	}
	return nil
}

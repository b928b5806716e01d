package surface

import (
	"math"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/shepard"
	"github.com/demshep/demshep/core/internal/terrain"
	"github.com/demshep/demshep/core/internal/warp"
)

// Rows serves a renderer whose target runs along the source, and which weighs the nodes itself. It does all that
// comes before and after the weighing: loading, the border of a closed covering, the limit, the product and voids.
// The model must be [Model.Linear] for the product. It serves one goroutine.
type Rows[T raster.Float] struct {
	// Field holds the nodes of the tile that was last loaded.
	Field *Field[T]
	// X and Y place the target's cells among the nodes.
	X, Y warp.AxisStep
	// Derivatives are those of one row. The renderer fills them before it finishes a row of any product but the height.
	Derivatives terrain.Derivatives[T]

	model     *Model
	product   option.Product
	evaluator *Evaluator[T]

	firstColumn int             // It is the tile's, in the target.
	places      []shepard.Place // They are those of the tile's columns, if a limit or a closed covering needs them.
	cells       []int           // They are the columns of the field that the tile's fall in, if there are voids.
	limiter     rowLimiter
}

// NewRows takes the axes of a target among the source's cells.
func NewRows[T raster.Float](m *Model, product option.Product, x, y warp.AxisStep) *Rows[T] {
	evaluator := NewEvaluator[T](m)
	return &Rows[T]{
		Field:     evaluator.field,
		X:         m.AmongNodes(x),
		Y:         m.AmongNodes(y),
		model:     m,
		product:   product,
		evaluator: evaluator,
	}
}

// Load voids what lies off the source. It returns the rest of a tile, which may be empty, with its nodes in the field.
func (r *Rows[T]) Load(dst raster.Array) (raster.Array, error) {
	w, cells := r.model.Domain.Covered(raster.Rect(dst.Window), r.X, r.Y)
	if w != raster.Rect(dst.Window) {
		for j := range dst.Height {
			raster.FillVoid(raster.Row[T](dst, j))
		}
		if w.Empty() {
			return raster.Array{}, nil
		}
		dst = raster.Part(dst, w)
	}
	if err := r.Field.Load(cells); err != nil {
		return dst, err
	}
	r.placeColumns(w)
	return dst, nil
}

func (r *Rows[T]) placeColumns(w raster.Rect) {
	r.firstColumn = w.X
	r.places = r.places[:0]
	r.cells = r.cells[:0]
	r.limiter.forget()
	if r.model.NoOvershoot || !r.model.Operator.Y.Open {
		for i := w.X; i < w.Right(); i++ {
			r.places = append(r.places, r.X.Place(i))
		}
	}
	if r.Field.Voids {
		for i := w.X; i < w.Right(); i++ {
			r.cells = append(r.cells, r.model.Domain.cellColumn(r.X.Centre(i))-r.Field.Window.X)
		}
	}
}

// Finish completes a row of the loaded tile in out. The renderer has weighed the nodes into out for the height, and
// into Derivatives for any other product.
func (r *Rows[T]) Finish(row int, out []T) {
	y := r.Y.Place(row)
	if !r.model.Operator.Y.Open {
		r.redoIrregular(y, out)
	}
	if r.product != option.Height {
		r.derive(row, out)
	} else if r.model.NoOvershoot {
		limitRow(&r.limiter, &r.Field.Nodes, r.places, y, out)
	}
	if r.Field.Voids {
		r.markVoids(row, out)
	}
}

// redoIrregular evaluates anew the cells near the border of a closed covering, where repeating weights do not hold.
func (r *Rows[T]) redoIrregular(y shepard.Place, out []T) {
	op := &r.model.Operator
	redo := func(i int) {
		if r.product == option.Height {
			out[i] = r.evaluator.unlimitedAt(r.places[i], y)
		} else {
			r.Derivatives.Set(i, r.evaluator.jetAt(r.places[i], y))
		}
	}
	regularRow := op.Y.Regular(y.Cell, op.ReachY)
	regular := func(i int) bool { return regularRow && op.X.Regular(r.places[i].Cell, op.ReachX) }
	// The irregular cells of a row lie at its two ends.
	left := 0
	for ; left < len(r.places) && !regular(left); left++ {
		redo(left)
	}
	for right := len(r.places) - 1; right > left && !regular(right); right-- {
		redo(right)
	}
}

func (r *Rows[T]) derive(row int, out []T) {
	products := r.model.Terrain
	centre := r.Y.Centre(row)
	if products.Ground.SameAlongRows() {
		terrain.Derive(products, r.product, products.Ground.MetricAt(0, centre), &r.Derivatives, out)
		return
	}
	for i := range out {
		metric := products.Ground.MetricAt(r.X.Centre(r.firstColumn+i), centre)
		terrain.Derive(products, r.product, metric, r.Derivatives.From(i), out[i:i+1])
	}
}

func (r *Rows[T]) markVoids(row int, out []T) {
	valid := r.Field.validRow(r.model.Domain.cellRow(r.Y.Centre(row)))
	void := T(math.NaN())
	for i, cell := range r.cells {
		if !valid[cell] {
			out[i] = void
		}
	}
}

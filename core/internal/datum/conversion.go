package datum

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Conversion takes heights from one reference to another. It is safe for concurrent use.
type Conversion struct {
	from, to  Reference
	operation string // PROJ's name for it, or ours if only the unit or the direction changes
	name      string // of the raster, for messages
	gain      float64
	turn      crs.Turn // of the CRS that the heights start from
	messages  *job.Messages

	mutex sync.Mutex          // It is held around calls to route.
	route *raster.HeightRoute // It is nil if all offsets are 0.

	lostCells  atomic.Int64 // These had a height, and no offset.
	lostPoints atomic.Bool
}

// open returns the conversion of a source's heights, or nil if they need none.
func open(
	source raster.Info, to Reference, at Places, projector raster.Projector, messages *job.Messages,
) (*Conversion, error) {
	from := Of(source)
	if to.Heights.Stated() {
		from = from.orEllipsoid()
	}
	if from.Same(to) {
		return nil, nil
	}
	c := &Conversion{
		from:     from,
		to:       to,
		name:     source.Name,
		gain:     from.Unit / to.Unit,
		turn:     crs.Describe(from.CRS).Turn(),
		messages: messages,
	}
	if from.Heights.Down != to.Heights.Down {
		c.gain = -c.gain
	}
	if from.Heights.SameReference(to.Heights) {
		c.operation = fmt.Sprintf("multiplication by %.10g", c.gain)
		messages.NoteOnce(from.name(), "the heights of %s are converted from %q to %q by %s",
			c.name, from.name(), to.name(), c.operation)
		return c, nil
	}
	route, err := OpenRoute(from, to, c.name, at, projector, messages)
	if err != nil {
		return nil, err
	}
	c.route = &route
	c.operation = route.Operation
	if err := c.measureGain(at); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

// measureGain adds to the gain the few parts in a million by which a change of horizontal datum may scale heights.
func (c *Conversion) measureGain(at Places) error {
	const (
		rise = 1000
		// The scale is rounded to this, so that it is the same at whichever place it was measured.
		scaleStep = 1e-8
	)
	low, err := c.project(at.X, at.Y, 0)
	if err != nil {
		return err
	}
	high, err := c.project(at.X, at.Y, rise)
	if err != nil {
		return err
	}
	for i := range low {
		scale := math.Abs(high[i]-low[i]) * c.to.Unit / (rise * c.from.Heights.Unit)
		if raster.Finite(scale) {
			c.gain *= 1 + math.Round((scale-1)/scaleStep)*scaleStep
			break
		}
	}
	return nil
}

// project returns what PROJ makes of one height at some points, in the target's unit. It is NaN where no grid reaches.
func (c *Conversion) project(x, y []float64, height float64) ([]float64, error) {
	// Some versions of GDAL fail a whole batch over one coordinate that is not finite.
	var placed []int
	var east, north, up []float64
	for i := range x {
		if raster.Finite(x[i] + y[i]) {
			placed = append(placed, i)
			east = append(east, c.turn.Near(x[i], 0))
			north = append(north, y[i])
			up = append(up, height)
		}
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if err := c.route.ApplyWithHeights(east, north, up); err != nil {
		return nil, err
	}
	z := make([]float64, len(x))
	raster.FillVoid(z)
	for k, i := range placed {
		if raster.Finite(up[k]) {
			z[i] = up[k] * c.to.Heights.Unit / c.to.Unit
		}
	}
	return z, nil
}

// Gain returns what a difference of heights is multiplied by. It is negative between depths and heights.
func (c *Conversion) Gain() float64 { return c.gain }

// AtPoints converts heights in place, at points in the source's CRS.
func (c *Conversion) AtPoints(x, y, z []float64) error {
	for i := range z {
		z[i] *= c.gain
	}
	if c.route == nil {
		return nil
	}
	offsets, err := c.project(x, y, 0)
	for i, offset := range offsets {
		if math.IsNaN(offset) && !math.IsNaN(z[i]) {
			c.lostPoints.Store(true)
		}
		z[i] += offset
	}
	return err
}

// An Evaluation sets out[k][i] to product k at point i.
type Evaluation func(products []option.Product, out [][]float64) error

// Evaluate gives converted products at points in the source's CRS. It takes heights from the surface through the
// source's own nodes, and all other products from the one through converted nodes.
func (c *Conversion) Evaluate(
	x, y []float64, products []option.Product, out [][]float64, own, converted Evaluation,
) error {
	products = slices.Clone(products)
	out = slices.Clone(out)
	for {
		k := slices.Index(products, option.Height)
		if k < 0 {
			break
		}
		if err := own(products[k:k+1], out[k:k+1]); err != nil {
			return err
		}
		if err := c.AtPoints(x, y, out[k]); err != nil {
			return err
		}
		products = slices.Delete(products, k, k+1)
		out = slices.Delete(out, k, k+1)
	}
	if len(products) == 0 {
		return nil
	}
	return converted(products, out)
}

// report does the work of [Set.Report].
func (c *Conversion) report(complete bool) {
	const cause = "the operation %q does not cover them; leave them out, or give --convert-heights never"
	switch cells := c.lostCells.Load(); {
	case cells > 0 && complete:
		c.messages.WarnOnce("count of "+c.name+c.operation, "%d cells with heights of %s became void, since "+cause,
			cells, c.name, c.operation)
	case cells > 0 || c.lostPoints.Load():
		c.messages.WarnOnce("voids of "+c.name+c.operation, "some heights of %s became void, since "+cause,
			c.name, c.operation)
	}
}

func (c *Conversion) close() {
	if c.route != nil {
		c.route.Close()
	}
}

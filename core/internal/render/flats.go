package render

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/flats"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// A calmer prepares another renderer's heights for tracing contours, as package flats describes.
type calmer[T raster.Float] struct {
	Renderer
	scene                    *Scene
	nodeReader, storedReader heights.Reader

	ground         flats.Ground
	stored, centre flats.Cells
	buffer         []float64
	at             surface.Positions
}

// calming wraps the renderers of a maker.
func (s *Scene) calming(newInner func() Renderer, gapAt flats.GapAt) func() Renderer {
	if s.precision == raster.Float32 {
		return func() Renderer { return newCalmer[float32](s, newInner(), gapAt) }
	}
	return func() Renderer { return newCalmer[float64](s, newInner(), gapAt) }
}

func newCalmer[T raster.Float](s *Scene, inner Renderer, gapAt flats.GapAt) Renderer {
	return &calmer[T]{
		Renderer:     inner,
		scene:        s,
		nodeReader:   s.Model.Heights.NewReader(),
		storedReader: s.Model.Stored.NewReader(),
		ground:       flats.Ground{GapAt: gapAt},
	}
}

// Render implements [Renderer].
func (c *calmer[T]) Render(ctx context.Context, dst raster.Array) error {
	if err := c.Renderer.Render(ctx, dst); err != nil {
		return err
	}
	w := raster.Rect(dst.Window)
	cells, err := c.scene.under(w)
	if err != nil || cells.Empty() {
		return err
	}
	found, err := c.findFlats(cells.Grow(flats.Halo, flats.Halo))
	if err != nil || !found {
		return err
	}
	c.at.Resize(w.Cells())
	if err := c.scene.Locate(w, c.at); err != nil {
		return err
	}
	for j := range w.Height {
		first := j * w.Width
		flats.Calm(&c.ground, raster.Row[T](dst, j), c.at.Column[first:], c.at.Row[first:])
	}
	return nil
}

// findFlats tells whether some cells have level ground.
func (c *calmer[T]) findFlats(cells raster.Rect) (bool, error) {
	model := c.scene.Model
	if !model.Refined() {
		err := c.read(&c.centre, cells, c.nodeReader, 1)
		return err == nil && c.ground.Find(&c.centre, &c.centre), err
	}
	// Refined nodes are costly to read again, and they are level only where the stored cells are.
	if err := c.read(&c.stored, cells, c.storedReader, 1); err != nil || !c.stored.AnyLevel() {
		return false, err
	}
	err := c.read(&c.centre, cells, c.nodeReader, model.Scale)
	return err == nil && c.ground.Find(&c.centre, &c.stored), err
}

// read takes the middle node of each cell from a stage that has scale nodes along a cell.
func (c *calmer[T]) read(dst *flats.Cells, cells raster.Rect, from heights.Reader, scale int) error {
	dst.Rect = cells
	dst.Z = raster.Sized(dst.Z, cells.Cells())
	raster.Fill(dst.Z, math.NaN())
	inside := cells.Intersect(c.scene.Model.Cells.Extent())
	nodes := raster.Between(scale*inside.X, scale*inside.Y, scale*inside.Right(), scale*inside.Bottom())
	c.buffer = raster.Sized(c.buffer, nodes.Cells())
	if _, err := from.Read(raster.BlockOf(nodes, c.buffer)); err != nil {
		return err
	}
	for j := inside.Y; j < inside.Bottom(); j++ {
		middles := c.buffer[nodes.Index(nodes.X+scale/2, scale*j+scale/2):]
		row := dst.Z[cells.Index(inside.X, j):][:inside.Width]
		for i := range row {
			row[i] = float64(T(middles[scale*i])) // The surface itself has no more digits.
		}
	}
	return nil
}

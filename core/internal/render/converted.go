package render

import (
	"context"

	"github.com/demshep/demshep/core/internal/datum"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
)

// NewConvertedScene is [NewScene] for heights that go into another vertical CRS. The conversion may be nil.
func NewConvertedScene(
	m *surface.Model, conversion *datum.Conversion, target raster.Grid, transform raster.Transform, o option.Settings,
	precision raster.Type, messages *job.Messages,
) (*Scene, error) {
	switch {
	case conversion == nil:
		return NewScene(m, target, transform, o, precision, messages)
	case o.Product() != option.Height:
		return NewScene(m.Converted(conversion), target, transform, o, precision, messages)
	}
	if transform != nil {
		transform = raster.OneAtATime(transform) // The scene and the field both call it.
	}
	if conversion.Gain() < 0 {
		o.Coarsening = o.Coarsening.Opposite() // The highest ground has the least depth.
	}
	s, err := NewScene(m, target, transform, o, precision, messages)
	if err != nil {
		return nil, err
	}
	field := conversion.On(target, transform, precision)
	newRenderer := s.newRenderer
	s.newRenderer = func() Renderer { return converter{Renderer: newRenderer(), field: field} }
	return s, nil
}

// A converter converts the heights that another renderer makes.
type converter struct {
	Renderer
	field *datum.Field
}

func (c converter) Render(ctx context.Context, dst raster.Array) error {
	if err := c.Renderer.Render(ctx, dst); err != nil {
		return err
	}
	_, err := c.field.Convert(dst)
	return err
}

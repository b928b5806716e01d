package render

import (
	"context"
	"math"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/surface"
	"github.com/demshep/demshep/core/internal/warp"
)

// A blender coarsens heights where the ratio of cell sizes changes across the map. If a cell is averaged by the share
// a across and by the share d down, its height is
//
//	(1 − a)(1 − d)·point + a(1 − d)·mean across + d(1 − a)·mean down + a·d·mean over the area.
//
// Its slices have an element for each cell of a window, row after row.
type blender[T raster.Float] struct {
	scene *Scene
	// averagers give the means across, down and over the area.
	averagers [3]averager

	mesh       warp.Placement
	footprints []warp.Footprint
	weights    []blendWeights
	sums       []float64
	members    []int
}

// blendWeights are the four factors of the formula. All are 0 for a cell whose centre is off the source.
type blendWeights struct {
	point float64
	means [3]float64 // They are in the order of the averagers.
}

func newBlender[T raster.Float](s *Scene, evaluator *surface.Evaluator[T]) *blender[T] {
	return &blender[T]{
		scene: s,
		averagers: [...]averager{
			&lineAverager[T]{scene: s, evaluator: evaluator},
			&lineAverager[T]{scene: s, evaluator: evaluator, down: true},
			newAreaAverager(s),
		},
	}
}

// weigh sets the footprints and weights of a window's cells.
func (b *blender[T]) weigh(w raster.Rect) error {
	if err := b.mesh.Locate(b.scene.mapping, w); err != nil {
		return err
	}
	b.footprints = raster.Sized(b.footprints, w.Cells())
	b.weights = raster.Sized(b.weights, w.Cells())
	for k := range b.footprints {
		f, exists := b.scene.footprintAt(&b.mesh, w.X+k%w.Width, w.Y+k/w.Width)
		b.footprints[k] = f
		if !exists {
			b.weights[k] = blendWeights{}
			continue
		}
		across := b.scene.averaged(f.Across.Length())
		down := b.scene.averaged(f.Down.Length())
		b.weights[k] = blendWeights{
			point: (1 - across) * (1 - down),
			means: [...]float64{across * (1 - down), down * (1 - across), across * down},
		}
	}
	return nil
}

// blend takes the heights at the points that have a weight, and puts the cells' heights in their place.
func (b *blender[T]) blend(ctx context.Context, values []T) error {
	b.sums = raster.Sized(b.sums, len(values))
	for k, weights := range b.weights {
		switch {
		case weights == blendWeights{}:
			b.sums[k] = math.NaN()
		case weights.point > 0:
			b.sums[k] = weights.point * float64(values[k])
		default:
			b.sums[k] = 0
		}
	}
	for kind, averager := range b.averagers {
		b.members = b.members[:0]
		for k := range b.weights {
			if b.weights[k].means[kind] > 0 {
				b.members = append(b.members, k)
			}
		}
		add := func(k int, z float64) { b.sums[k] += b.weights[k].means[kind] * z }
		if err := averager.average(ctx, b.footprints, b.members, add); err != nil {
			return err
		}
	}
	for k, sum := range b.sums {
		values[k] = T(sum)
	}
	return nil
}

package scatter

import (
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// A reach tells how far a place is from the data, where lines and ghosts make that differ from its distance from
// the nodes. It holds the nodes without the ghosts, and more along each long piece of a line.
type reach struct{ *network }

const (
	// stepsInMaxDistance puts nodes so near each other that a distance of about the maximum is at most 0.2% too long.
	stepsInMaxDistance = 8
	// mostSteps bounds the nodes that are added, at about 400 MB.
	mostSteps = 4_000_000
)

// newReach takes a network that has no ghosts yet.
func newReach(ctx context.Context, finest *network, segments []segment, maxDistance float64) (*reach, error) {
	lengthOf := func(s segment) float64 { return math.Sqrt(s.to.minus(s.from.position).squaredLength()) }
	total := 0.0
	for _, s := range segments {
		total += math.Round(lengthOf(s)) // Whole numbers have the same sum in any order.
	}
	step := max(maxDistance/stepsInMaxDistance, total/mostSteps)

	var added []node
	for _, s := range segments {
		steps := math.Ceil(lengthOf(s) / step)
		for k := 1.0; k < steps; k++ {
			between := position{
				x: (s.from.x*(steps-k) + s.to.x*k) / steps,
				y: (s.from.y*(steps-k) + s.to.y*k) / steps,
			}
			added = append(added, node{position: between})
		}
	}
	if len(added) == 0 {
		return &reach{network: finest}, nil
	}
	nodes, _, err := sortAndMerge(ctx, slices.Concat(finest.nodes, added))
	if err != nil {
		return nil, err
	}
	n, err := triangulate(ctx, nodes)
	return &reach{network: n}, err
}

// isTooFar tells whether a spot, which lies at some distance from the nodes, is void for its distance from the data.
func (s *Surface) isTooFar(here spot, fromNodes float64) bool {
	if s.reach == nil {
		return fromNodes > s.maxDistance
	}
	nearest := s.reach.Nearest(here.point, indexNear(s.reach.nodes, here.position))
	return float64(delaunay.SquaredDistance(s.reach.Points[nearest], here.point)) > s.maxDistance*s.maxDistance
}

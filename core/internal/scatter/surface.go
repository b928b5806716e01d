package scatter

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/delaunay"
	"github.com/demshep/demshep/core/internal/raster"
)

// Options say how a surface is built. The zero value makes one that passes through the points and covers their hull.
type Options struct {
	// Turn is set if x is a longitude and y a latitude. Distances are then taken on the ground.
	Turn crs.Turn
	// Noise is the standard deviation of the points' errors in height, or 0. Lines keep their heights.
	Noise float64
	// NoOvershoot keeps the surface within the heights of the points around.
	NoOvershoot bool
	// MaxDistance, in the unit of y, voids what lies further from every point and line. 0 voids nothing.
	MaxDistance float64
	Threads     int
}

// A Surface is safe for concurrent use.
type Surface struct {
	// Repeats counts the points that were averaged into another at the same place.
	Repeats int

	frame       frame
	finest      *network
	levels      []level
	bounds      bounds
	maxDistance float64  // in frame units; infinite if there is none
	reach       *reach   // nil unless there are lines, and a maxDistance
	area        float64  // of the hull, in frame units
	middle      position // a place inside the hull
	spacing     float64  // in frame units
	evaluators  *sync.Pool
}

// New triangulates the input, of which it keeps nothing. Splines are fitted later, where they are needed.
func New(ctx context.Context, input Input, o Options) (*Surface, error) {
	s, segments, err := newWithoutGhosts(ctx, input, o)
	if err != nil {
		return nil, err
	}
	return s.completed(ctx, segments, o)
}

// newWithoutGhosts returns the surface through the input's own nodes, and the pieces of its lines.
func newWithoutGhosts(ctx context.Context, input Input, o Options) (*Surface, []segment, error) {
	if err := input.check(); err != nil {
		return nil, nil, err
	}
	s := &Surface{frame: newFrame(input, o.Turn), maxDistance: math.Inf(1), evaluators: new(sync.Pool)}
	if !raster.Finite(s.frame.scaleY) {
		return nil, nil, errNoArea()
	}
	segments, err := s.connect(ctx, input)
	if err != nil {
		return nil, nil, err
	}
	if o.Noise > 0 {
		s.finest.measureSlopes()
		if err := s.finest.denoise(ctx, o.Noise, s.onLines(segments), max(o.Threads, 1)); err != nil {
			return nil, nil, err
		}
	}
	return s, segments, s.prepare(ctx, segments, o)
}

// prepare works out all that follows from the finest network.
func (s *Surface) prepare(ctx context.Context, segments []segment, o Options) error {
	s.finest.measureSlopes()
	if err := ctx.Err(); err != nil {
		return err
	}
	s.bounds = newBounds(s.finest, segments, o.NoOvershoot)
	gap := gapAmongPoints
	if 2*len(segments) > len(s.finest.nodes) {
		gap = gapAmongLines
	}
	s.levels = newLevels(s.finest, gap)
	return ctx.Err()
}

// completed returns the surface with its ghosts, and with voids far from the data. It leaves this one as it is.
func (s Surface) completed(ctx context.Context, segments []segment, o Options) (_ *Surface, err error) {
	var ghosts []node
	if !o.NoOvershoot {
		ghosts, err = s.ghosts(ctx)
		if err != nil {
			return nil, err
		}
	}
	if o.MaxDistance > 0 {
		s.maxDistance = o.MaxDistance * s.frame.scaleY
	}
	if o.MaxDistance > 0 && len(segments) > 0 {
		s.reach, err = newReach(ctx, s.finest, segments, s.maxDistance)
	}
	if len(ghosts) == 0 || err != nil {
		return &s, err
	}
	nodes, _, err := sortAndMerge(ctx, slices.Concat(s.finest.nodes, ghosts))
	if err != nil {
		return nil, err
	}
	s.finest, segments, err = conform(ctx, nodes, segments)
	if err != nil {
		return nil, err
	}
	return &s, s.prepare(ctx, segments, o)
}

// connect makes the finest network, and returns the pieces of the lines in it.
func (s *Surface) connect(ctx context.Context, input Input) ([]segment, error) {
	nodes := make([]node, 0, input.Count())
	for _, p := range input.Points {
		nodes = append(nodes, s.frame.node(p))
	}
	nodes, repeats, err := sortAndMerge(ctx, nodes)
	if err != nil {
		return nil, err
	}
	s.Repeats = repeats
	if len(input.Lines) > 0 {
		// A closed line repeats its first vertex, and lines meet, so these repeats are not counted.
		for p := range (Input{Lines: input.Lines}).vertices() {
			nodes = append(nodes, s.frame.node(p))
		}
		nodes, _, err = sortAndMerge(ctx, nodes)
		if err != nil {
			return nil, err
		}
	}
	finest, segments, err := conform(ctx, nodes, segmentsOf(input, s.frame))
	if errors.Is(err, delaunay.ErrNoArea) {
		return nil, errNoArea()
	}
	if err != nil {
		return nil, err
	}
	s.finest = finest
	s.measureHull()
	// Points along a slanted line miss it by the rounding of their coordinates, such as a millimetre in a kilometre.
	const leastBreadth = 1e-5
	if s.area < leastBreadth*delaunay.Side*delaunay.Side {
		return nil, errNoArea()
	}
	return segments, nil
}

// measureHull finds the hull's area, a place inside it, and the nodes' spacing.
func (s *Surface) measureHull() {
	n := s.finest
	inner := 0
	for triangle := range n.Triangles() {
		if a, b, c := n.Corners(triangle); !n.IsOuter(triangle) {
			s.area += float64(delaunay.Turn(n.Points[a], n.Points[b], n.Points[c])) / 2
			inner++
		}
	}
	s.spacing = math.Sqrt(2 * s.area / float64(inner))
	s.middle = meanOf(n.nodes).position
}

// onLines tells for each node whether a line runs through it.
func (s *Surface) onLines(segments []segment) []bool {
	marks := make([]bool, len(s.finest.nodes))
	for _, piece := range segments {
		marks[indexNear(s.finest.nodes, piece.from.position)] = true
		marks[indexNear(s.finest.nodes, piece.to.position)] = true
	}
	return marks
}

// Bounds returns the extent of the points. Longitudes on both sides of 180° run on past it.
func (s *Surface) Bounds() raster.Bounds { return s.frame.bounds }

// Spacing returns the mean distance between nodes, in the unit of y. On a square grid it is the cell size.
func (s *Surface) Spacing() float64 { return s.spacing / s.frame.scaleY }

package scatter

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// A network is nodes with their triangles. Node i is vertex i.
type network struct {
	*delaunay.Triangulation
	nodes  []node
	slopes []slopeMoments // for each node
}

// triangulate takes nodes that are sorted and merged.
func triangulate(ctx context.Context, nodes []node) (*network, error) {
	points := make([]delaunay.Point, len(nodes))
	for i, n := range nodes {
		points[i] = n.rounded()
	}
	triangles, err := delaunay.New(ctx, points)
	if err != nil {
		return nil, err
	}
	return &network{Triangulation: triangles, nodes: nodes}, nil
}

// A level is the points as seen from a distance: their means over squares of one size. Level 0 has the points
// themselves. At distance d from the nearest point, the surface is that of the last level whose squares have a side
// of at most d / fadeEnd, and the next one fades in while its side goes from d / fadeStart to that.
type level struct {
	side float64 // of the squares, in frame units
	// wish is that of the level's splines. Its reach is the distance from the points at which the level ends.
	wish wish
	// network is built when it is first needed. Evenly scattered points leave no place that needs more than level 0.
	network func(ctx context.Context) (*network, error)
}

// These distances, in sides of a level's squares, are large enough that the means hide no detail which could be
// guessed there, and small enough that a place between two survey lines lies in about ten circumcircles.
const (
	fadeStart = 1.5
	fadeEnd   = 3.0
)

// thinning is the share of the nodes of the level before that a level may keep at most. It bounds the nodes of all
// levels together to about three times the points.
const thinning = 0.7

// leastLevelNodes stops the levels while their splines still have neighbours to choose from.
const leastLevelNodes = 12

// newLevels lists the levels over the network of the points themselves, whose splines have the given gap.
func newLevels(finest *network, gap float64) []level {
	levels := []level{{network: func(context.Context) (*network, error) { return finest, nil }}}
	squares := occupiedSquares(finest.nodes)
	nodesBefore := len(finest.nodes)
	for exponent, count := range squares {
		if count < leastLevelNodes {
			break
		}
		if float64(count) <= thinning*float64(nodesBefore) {
			levels = append(levels, level{side: math.Ldexp(1, exponent), network: meansOf(finest, exponent)})
			nodesBefore = count
		}
	}
	for i := range levels {
		levels[i].wish = wish{count: splineNodes, gap: gapAmongMeans, reach: math.Inf(1)}
		if i+1 < len(levels) {
			levels[i].wish.reach = fadeEnd * levels[i+1].side
		}
	}
	levels[0].wish.gap = gap
	return levels
}

// occupiedSquares counts, for each k, the squares of side 2^k that hold any of the sorted nodes.
func occupiedSquares(nodes []node) []int {
	counts := make([]int, bits.Len(delaunay.Side))
	for i := 1; i < len(nodes); i++ {
		p, q := nodes[i-1].rounded(), nodes[i].rounded()
		// Two nodes lie in different squares up to the highest bit in which they differ.
		counts[bits.Len32(uint32((p.X^q.X)|(p.Y^q.Y)))-1]++
	}
	total := 1
	for k := len(counts) - 1; k >= 0; k-- {
		total += counts[k]
		counts[k] = total
	}
	return counts
}

// meansOf returns the function that builds a level's network once. A build that was cancelled is tried again.
func meansOf(finest *network, exponent int) func(context.Context) (*network, error) {
	var mutex sync.Mutex
	var built *network
	return func(ctx context.Context) (*network, error) {
		mutex.Lock()
		defer mutex.Unlock()
		if built != nil {
			return built, nil
		}
		means, err := triangulate(ctx, meansOverSquares(finest, exponent))
		if err != nil {
			return nil, err
		}
		means.measureSlopes()
		built = means
		return built, nil
	}
}

// meansOverSquares returns a node for each occupied square of side 2^exponent. A square that holds corners of the hull
// keeps those instead, so that all levels cover the same ground.
func meansOverSquares(finest *network, exponent int) []node {
	corners := finest.HullCorners()
	slices.Sort(corners)
	var means []node
	for start := 0; start < len(finest.nodes); {
		end := endOfSquare(finest.nodes, start, exponent)
		if len(corners) == 0 || int(corners[0]) >= end {
			means = append(means, meanOf(finest.nodes[start:end]))
		}
		for len(corners) > 0 && int(corners[0]) < end {
			means = append(means, finest.nodes[corners[0]])
			corners = corners[1:]
		}
		start = end
	}
	return means
}

// levelsAt returns the level for a distance from the points, and the share that the next one has.
func levelsAt(levels []level, distance float64) (index int, shareOfNext float64) {
	for distance >= levels[index].wish.reach {
		index++
	}
	if index+1 == len(levels) {
		return index, 0
	}
	t := max((distance/levels[index+1].side-fadeStart)/(fadeEnd-fadeStart), 0)
	return index, t * t * (3 - 2*t) // This step has no slope at either end.
}

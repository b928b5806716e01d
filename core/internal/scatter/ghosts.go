package scatter

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// Within the top contour of a hill, or on a valley's floor, all the nodes around have one height, and splines through
// them stay nearly level. Ghosts on the middle line of such flats carry on the slope that leads up to the contour.
// With that slope s, the distance d from the contour and the room I up to the next level, a ghost rises by
//
//	fullest · I · tanh(slopeKept · s · d / (fullest · I))
//
// The two constants gave the least error on the training DEMs, and it changes little around them.
const (
	slopeKept = 0.9
	fullest   = 0.6
)

const (
	// ghostSpacing is how near two ghosts may lie, as a share of the first one's distance from the contour.
	ghostSpacing = 0.7
	// leastRise, as a share of the room, leaves the ghosts out of every small bend.
	leastRise = 0.02
)

// A flat is a triangle whose corners all lie on contours of one level, and from which the ground goes one way.
type flat struct {
	triangle int32
	centre   position // of its circumcircle, which lies on the middle line between the contours
	radius   float64
	room     float64 // up to the next level, or negative down to it
}

// ghosts returns the nodes that the surface needs within flats.
func (s *Surface) ghosts(ctx context.Context) ([]node, error) {
	n := s.finest
	flats := n.flats(s.bounds.ofCorners)
	if len(flats) == 0 {
		return nil, nil
	}
	slopes := n.slopesToOtherHeights()
	open := make(map[int32]flat, len(flats))
	for _, f := range flats {
		open[f.triangle] = f
	}
	// The widest come first, so that each summit has a ghost in its very middle.
	slices.SortStableFunc(flats, func(a, b flat) int { return cmp.Compare(b.radius, a.radius) })

	var ghosts []node
	e := s.NewEvaluator()
	for _, f := range flats {
		if _, isOpen := open[f.triangle]; !isOpen {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		here, inside := e.locate(0, f.centre)
		a, b, c := n.Corners(f.triangle)
		level := n.nodes[a].z
		// Where lines end or cross, a circle's centre may lie among other levels.
		if !inside || n.flatHeight(here) != level || n.roomOfFlat(s.bounds.ofCorners, here.triangle) != f.room {
			continue
		}
		n.closeAround(f, open)
		own, err := e.heightAt(ctx, here)
		if err != nil {
			return nil, err
		}
		slope := (slopes[a] + slopes[b] + slopes[c]) / 3
		share := fullest * math.Tanh(slopeKept*slope*f.radius/(fullest*math.Abs(f.room)))
		// Where the splines rise further by themselves, they know better.
		if share > leastRise && share > (own-level)/f.room {
			ghosts = append(ghosts, node{position: f.centre, z: level + share*f.room})
		}
	}
	return ghosts, nil
}

// flats lists the flat triangles, given the room of each corner, which may be nil.
func (n *network) flats(rooms []room) (flats []flat) {
	for triangle := range int32(len(rooms) / 3) {
		room := n.roomOfFlat(rooms, triangle)
		if room == 0 {
			continue
		}
		i, j, k := n.Corners(triangle)
		a := n.nodes[i].position
		ab, ac := n.nodes[j].minus(a), n.nodes[k].minus(a)
		// The centre is as far from each corner: 2 centre·ab = |ab|², and the same for ac.
		determinant := 2 * (ab.x*ac.y - ab.y*ac.x)
		offset := position{
			x: (ac.y*ab.squaredLength() - ab.y*ac.squaredLength()) / determinant,
			y: (ab.x*ac.squaredLength() - ac.x*ab.squaredLength()) / determinant,
		}
		if centre := (position{x: a.x + offset.x, y: a.y + offset.y}); centre.inSquare() {
			flats = append(flats, flat{
				triangle: triangle,
				centre:   centre,
				radius:   math.Sqrt(offset.squaredLength()),
				room:     room,
			})
		}
	}
	return flats
}

// roomOfFlat returns the room of a [flat], or 0 for a triangle that is none.
func (n *network) roomOfFlat(rooms []room, triangle int32) float64 {
	if n.IsOuter(triangle) {
		return 0
	}
	a, b, c := n.Corners(triangle)
	r := rooms[3*triangle]
	isLevel := n.nodes[a].z == n.nodes[b].z && n.nodes[a].z == n.nodes[c].z
	if !isLevel || rooms[3*triangle+1] != r || rooms[3*triangle+2] != r || r.below > 0 && r.above > 0 {
		return 0
	}
	return float64(r.above - r.below)
}

// closeAround takes a flat out of the open ones, with those that adjoin it and have their centres too near.
func (n *network) closeAround(f flat, open map[int32]flat) {
	reach := ghostSpacing * f.radius
	delete(open, f.triangle)
	for pending := []int32{f.triangle}; len(pending) > 0; pending = pending[1:] {
		for e := 3 * pending[0]; e < 3*pending[0]+3; e++ {
			next, isOpen := open[n.Twins[e]/3]
			if isOpen && next.room == f.room && next.centre.minus(f.centre).squaredLength() < reach*reach {
				delete(open, next.triangle)
				pending = append(pending, next.triangle)
			}
		}
	}
}

// slopesToOtherHeights returns, for each node, the slope toward the nearest one that has another height. That node is
// passed on along level edges, until no node finds a nearer one.
func (n *network) slopesToOtherHeights() []float64 {
	nearest := make([]int32, len(n.nodes))
	distances := slices.Repeat([]int64{math.MaxInt64}, len(n.nodes)) // squared
	queued := make([]bool, len(n.nodes))
	var queue []int32
	offer := func(vertex, other int32) {
		distance := delaunay.SquaredDistance(n.Points[vertex], n.Points[other])
		if distance >= distances[vertex] {
			return
		}
		nearest[vertex], distances[vertex] = other, distance
		if !queued[vertex] {
			queued[vertex] = true
			queue = append(queue, vertex)
		}
	}
	for e, vertex := range n.Starts {
		end := n.End(delaunay.Edge(e))
		if vertex != delaunay.Infinity && end != delaunay.Infinity && n.nodes[end].z != n.nodes[vertex].z {
			offer(vertex, end)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		vertex := queue[0]
		queued[vertex] = false
		for e := range n.Around(vertex) {
			if end := n.End(e); end != delaunay.Infinity && n.nodes[end].z == n.nodes[vertex].z {
				offer(end, nearest[vertex])
			}
		}
	}
	slopes := make([]float64, len(n.nodes))
	for vertex, other := range nearest {
		slopes[vertex] = math.Abs(n.nodes[other].z-n.nodes[vertex].z) / math.Sqrt(float64(distances[vertex]))
	}
	return slopes
}

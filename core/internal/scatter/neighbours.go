package scatter

import (
	"math"

	"github.com/demshep/demshep/core/internal/delaunay"
)

// A neighbourhood is the nodes of one spline.
type neighbourhood struct {
	vertices []int32 // the centre comes first
	spacing  float64 // the typical distance to the centre's own neighbours, in frame units
}

// A wish says which neighbourhood to gather.
type wish struct {
	count int
	// gap is how near a node may lie to one that was taken, as a share of the centre's longest edge. Two nearer
	// nodes with unlike heights would make a steep slope, which the spline would carry all along that edge.
	gap float64
	// reach is the most that an edge counts for, since the spline is not used further out.
	reach float64
}

// mostVisited bounds the work for one neighbourhood, where a vertex has thousands of edges or most are passed over.
const mostVisited = 96

// A gatherer finds neighbourhoods. It walks outward along edges, rather than take the nearest nodes: along a contour
// or a ship's track those all lie on one line, and say nothing of the slope across it.
type gatherer struct {
	taken []int32
	wave  []candidate // the vertices that lie the same count of edges from the centre

	visited [mostVisited]int32
	visits  int
	// marks has each visited vertex, plus one, at its last bits. Two seldom share those, and the first may then be
	// visited twice, which does no harm: it is not clear of itself.
	marks [1 << 10]int32
}

func (g *gatherer) markOf(vertex int32) *int32 { return &g.marks[int(uint32(vertex))%len(g.marks)] }

// visit notes a vertex unless it is marked. It is written so that it needs no branch, which no processor could guess.
func (g *gatherer) visit(vertex int32) {
	mark := g.markOf(vertex)
	isNew := 0
	if *mark != vertex+1 {
		isNew = 1
	}
	*mark = vertex + 1
	g.visited[g.visits] = vertex
	g.visits += isNew
}

func (g *gatherer) forgetVisits() {
	for _, vertex := range g.visited[:g.visits] {
		*g.markOf(vertex) = 0
	}
	g.visits = 0
}

// sortWave puts the nearest first. A wave is short, and insertion then beats the library's sort and its calls.
func (g *gatherer) sortWave() {
	wave := g.wave
	for i, next := range wave {
		for ; i > 0 && wave[i-1].distance > next.distance; i-- {
			wave[i] = wave[i-1]
		}
		wave[i] = next
	}
}

type candidate struct {
	vertex   int32
	distance float64 // squared, from the centre
}

// gather returns a neighbourhood that lasts until the next call.
func (g *gatherer) gather(n *network, centre int32, w wish) neighbourhood {
	g.taken = append(g.taken[:0], centre)
	g.forgetVisits()
	g.visit(centre)
	spacing, longest := g.firstWave(n, centre, w)
	leastSquared := w.gap * longest * w.gap * longest
	for len(g.wave) > 0 {
		g.sortWave()
		for _, next := range g.wave {
			if g.isClear(n, next.vertex, leastSquared) {
				g.taken = append(g.taken, next.vertex)
			}
			if len(g.taken) == w.count {
				return neighbourhood{vertices: g.taken, spacing: spacing}
			}
		}
		g.nextWave(n, centre)
	}
	return neighbourhood{vertices: g.taken, spacing: spacing}
}

// firstWave visits the centre's own neighbours, and returns the mean and the longest distance to them.
// Of a wide fan it takes an even share, so that all sides are heard.
func (g *gatherer) firstWave(n *network, centre int32, w wish) (spacing, longest float64) {
	g.wave = g.wave[:0]
	for vertex := range n.Neighbours(centre) {
		if vertex != delaunay.Infinity {
			distance := n.nodes[vertex].minus(n.nodes[centre].position).squaredLength()
			g.wave = append(g.wave, candidate{vertex: vertex, distance: distance})
			length := min(math.Sqrt(distance), w.reach)
			spacing += length
			longest = max(longest, length)
		}
	}
	count := len(g.wave)
	kept := min(count, w.count*2/3)
	for i := range kept {
		g.wave[i] = g.wave[i*count/kept]
		g.visit(g.wave[i].vertex)
	}
	g.wave = g.wave[:kept]
	return spacing / float64(count), longest
}

// nextWave replaces the wave by those of its neighbours that have not been visited.
func (g *gatherer) nextWave(n *network, centre int32) {
	const mostFromOneVertex = 12
	firstNew := g.visits
	for _, from := range g.wave {
		limit := min(g.visits+mostFromOneVertex, mostVisited)
		for vertex := range n.Neighbours(from.vertex) {
			if g.visits >= limit {
				break
			}
			if vertex != delaunay.Infinity {
				g.visit(vertex)
			}
		}
	}
	g.wave = g.wave[:0]
	for _, vertex := range g.visited[firstNew:g.visits] {
		distance := n.nodes[vertex].minus(n.nodes[centre].position).squaredLength()
		g.wave = append(g.wave, candidate{vertex: vertex, distance: distance})
	}
}

// isClear tells whether a vertex keeps its distance from all that were taken.
func (g *gatherer) isClear(n *network, vertex int32, leastSquared float64) bool {
	here := n.nodes[vertex].position
	for _, other := range g.taken {
		if n.nodes[other].minus(here).squaredLength() <= leastSquared {
			return false
		}
	}
	return true
}

package delaunay

// walk goes from an inner triangle toward p, always across an edge that has p on its far side. In a Delaunay
// triangulation that cannot go round in circles. It returns the last inner triangle, and whether it holds p. If it
// does not, exit is the edge of the hull beyond which p lies.
func (t *Triangulation) walk(p Point, triangle int32) (last int32, exit Edge, inside bool) {
	for {
		a, b, c := t.Corners(triangle)
		exit = 3 * triangle
		switch {
		case Turn(t.Points[a], t.Points[b], p) < 0:
		case Turn(t.Points[b], t.Points[c], p) < 0:
			exit++
		case Turn(t.Points[c], t.Points[a], p) < 0:
			exit += 2
		default:
			return triangle, 0, true
		}
		next := t.Twins[exit] / 3
		if t.IsOuter(next) {
			return triangle, exit, false
		}
		triangle = next
	}
}

// Locate returns the inner triangle that holds p. The search begins at the inner triangle start, and is quick if that
// is near, but the answer does not depend on it. If p lies outside the hull, the triangle is only a start for the
// next search.
func (t *Triangulation) Locate(p Point, start int32) (triangle int32, inside bool) {
	triangle, _, inside = t.walk(p, start)
	if !inside {
		return triangle, false
	}
	// Several triangles share a point on an edge or at a vertex, and all searches must agree on one.
	shared := triangle
	for e := 3 * triangle; e < 3*triangle+3; e++ {
		from := t.Points[t.Starts[e]]
		if from == p {
			return t.TriangleAt(t.Starts[e]), true
		}
		other := t.Twins[e] / 3
		if other < shared && Turn(from, t.Points[t.End(e)], p) == 0 && !t.IsOuter(other) {
			shared = other
		}
	}
	return shared, true
}

// Nearest returns a vertex that is as near to p as any. Every other vertex has a neighbour that is nearer than itself,
// so the search goes downhill from the vertex start.
func (t *Triangulation) Nearest(p Point, start int32) int32 {
	nearest := start
	least := SquaredDistance(t.Points[start], p)
	for {
		from := nearest
		for neighbour := range t.Neighbours(from) {
			if neighbour == Infinity {
				continue
			}
			if distance := SquaredDistance(t.Points[neighbour], p); distance < least {
				nearest, least = neighbour, distance
			}
		}
		if nearest == from {
			return nearest
		}
	}
}

package shepard

// Nodes are the heights of a rectangle of nodes, row after row.
type Nodes[T float32 | float64] struct {
	Z      []T
	Stride int
	X, Y   int // the node that Z[0] belongs to
}

// Index returns where a node is in Z.
func (n *Nodes[T]) Index(column, row int) int { return (row-n.Y)*n.Stride + column - n.X }

// alongRows sets rows[j·patchesX+a] to the n-th derivative, at the point's x, of the polynomial through the
// nodes that the a-th patch along x has in row j of the frame. It takes the nearest height
// off first, which keeps flat ground exactly flat, and returns that height.
func alongRows[T float32 | float64](p *Point, nodes *Nodes[T], n int, rows []float64) (base float64) {
	patchesX := len(p.x.starts)
	base = float64(nodes.Z[nodes.Index(p.x.first+p.x.nearest, p.y.first+p.y.nearest)])
	rises := p.line[:len(p.x.offset)]
	for j := range p.y.offset {
		heights := nodes.Z[nodes.Index(p.x.first, p.y.first+j):][:len(rises)]
		for i, z := range heights {
			rises[i] = float64(z) - base
		}
		row := rows[j*patchesX:][:patchesX]
		for a, start := range p.x.starts {
			own := rises[start:][:p.x.size]
			sum := 0.0
			for k, cardinal := range p.x.patch(n, a) {
				sum += cardinal * own[k]
			}
			row[a] = sum
		}
	}
	return base
}

// Value returns the surface at the point. nodes must cover the operator's halo.
func Value[T float32 | float64](p *Point, nodes *Nodes[T]) float64 {
	base := alongRows(p, nodes, 0, p.rows)
	patchesX := len(p.x.starts)
	total := 0.0
	for b, start := range p.y.starts {
		// The patches side by side share their cardinals along y, so they are weighed before those are applied.
		weights := p.weight[b*patchesX:][:patchesX]
		for k, cardinal := range p.y.patch(0, b) {
			sum := 0.0
			for a, value := range p.rows[(start+k)*patchesX:][:patchesX] {
				sum += weights[a] * value
			}
			total += cardinal * sum
		}
	}
	return base + total
}

// Derivatives returns the surface and its derivatives by the axes'
// coordinates. The point must have been moved with an order above 0.
func Derivatives[T float32 | float64](p *Point, nodes *Nodes[T]) Jet {
	patchesX := len(p.x.starts)
	count := patchesX * len(p.y.offset)
	p.rows = resize(p.rows, 3*count)
	values := p.rows[:count]
	slopes := p.rows[count : 2*count]
	bends := p.rows[2*count:]
	base := alongRows(p, nodes, 0, values)
	alongRows(p, nodes, 1, slopes)
	alongRows(p, nodes, 2, bends)

	var sum, patch Jet
	for b, start := range p.y.starts {
		cardinals := p.y.patch(0, b)
		cardinalSlopes := p.y.patch(1, b)
		cardinalBends := p.y.patch(2, b)
		for a := range patchesX {
			var v, x, y, xx, xy, yy float64 // These stay in registers, which the fields of a jet would not.
			for k, cardinal := range cardinals {
				i := (start+k)*patchesX + a
				v += cardinal * values[i]
				x += cardinal * slopes[i]
				xx += cardinal * bends[i]
				y += cardinalSlopes[k] * values[i]
				xy += cardinalSlopes[k] * slopes[i]
				yy += cardinalBends[k] * values[i]
			}
			patch = Jet{V: v, X: x, Y: y, XX: xx, XY: xy, YY: yy}
			sum.addProduct(&p.weightJet[b*patchesX+a], &patch)
		}
	}
	total := Jet{V: base}
	total.addProduct(&sum, &p.normaliser)
	return total
}

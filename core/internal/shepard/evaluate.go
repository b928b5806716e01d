package shepard

// Nodes are the heights of a rectangle of nodes, row after row.
type Nodes[T float32 | float64] struct {
	Z      []T
	Stride int
	X, Y   int // the node that Z[0] belongs to
}

// Index returns where a node is in Z.
func (n *Nodes[T]) Index(column, row int) int { return (row-n.Y)*n.Stride + column - n.X }

// alongRows evaluates the n-th derivative of each patch's polynomial along
// each row of nodes. It takes the nearest height off first, which keeps flat
// ground exactly flat, and returns that height.
func alongRows[T float32 | float64](p *Point, nodes *Nodes[T], n int, rows []float64) float64 {
	nx, size := len(p.x.starts), p.x.size
	base := float64(nodes.Z[nodes.Index(p.x.first+p.x.nearest, p.y.first+p.y.nearest)])
	line := p.line[:len(p.x.offset)]
	for j := range p.y.offset {
		for i, z := range nodes.Z[nodes.Index(p.x.first, p.y.first+j):][:len(line)] {
			line[i] = float64(z) - base
		}
		row := rows[j*nx:][:nx]
		for a, start := range p.x.starts {
			sum, z := 0.0, line[start:][:size]
			for k, l := range p.x.basis[n][a*size:][:size] {
				sum += l * z[k]
			}
			row[a] = sum
		}
	}
	return base
}

// Value returns the surface at the point. nodes must cover the operator's halo.
func Value[T float32 | float64](p *Point, nodes *Nodes[T]) float64 {
	base := alongRows(p, nodes, 0, p.rows)
	nx, total := len(p.x.starts), 0.0
	for b, start := range p.y.starts {
		weight := p.weight[b*nx:][:nx]
		for k, l := range p.y.basis[0][b*p.y.size:][:p.y.size] {
			sum := 0.0
			for a, v := range p.rows[(start+k)*nx:][:nx] {
				sum += weight[a] * v
			}
			total += l * sum
		}
	}
	return base + total
}

// Derivatives returns the surface and its derivatives by the axes'
// coordinates. The point must have been moved with an order above 0.
func Derivatives[T float32 | float64](p *Point, nodes *Nodes[T]) Jet {
	nx := len(p.x.starts)
	count := nx * len(p.y.offset)
	p.rows = resize(p.rows, 3*count)
	value, first, second := p.rows[:count], p.rows[count:2*count], p.rows[2*count:]
	base := alongRows(p, nodes, 0, value)
	alongRows(p, nodes, 1, first)
	alongRows(p, nodes, 2, second)
	var sum, patch Jet
	for b, start := range p.y.starts {
		l0, l1, l2 := p.y.basis[0][b*p.y.size:][:p.y.size], p.y.basis[1][b*p.y.size:][:p.y.size], p.y.basis[2][b*p.y.size:][:p.y.size]
		for a := range nx {
			var v, x, y, xx, xy, yy float64
			for k, l := range l0 {
				i := (start+k)*nx + a
				v, x, xx = v+l*value[i], x+l*first[i], xx+l*second[i]
				y, xy, yy = y+l1[k]*value[i], xy+l1[k]*first[i], yy+l2[k]*value[i]
			}
			patch.V, patch.X, patch.Y, patch.XX, patch.XY, patch.YY = v, x, y, xx, xy, yy
			sum.addProduct(&p.weightJet[b*nx+a], &patch)
		}
	}
	total := Jet{V: base}
	total.addProduct(&sum, &p.normaliser)
	return total
}

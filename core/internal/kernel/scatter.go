package kernel

import "math"

// Side is that of the block of nodes which [Scatter] weighs.
const Side = 8

// A Point is where to find a point's nodes, and the cubics that give its weights.
type Point struct {
	Base int32 // the node whose height is taken off first
	X, Y int32 // its parts of the tables
	U, V float32
}

// A Batch is points with the bounds of their indexes, which are found once for all the calls that weigh them.
type Batch struct {
	points                        []Point
	lowest, highest, lastX, lastY uint32
}

// NewBatch takes points that must not change while it is in use.
func NewBatch(points []Point) Batch {
	var lowest, highest, lastX, lastY uint32 = math.MaxUint32, 0, 0, 0
	for i := range points {
		p := &points[i]
		lowest, highest = min(lowest, uint32(p.Base)), max(highest, uint32(p.Base))
		lastX, lastY = max(lastX, uint32(p.X)), max(lastY, uint32(p.Y))
	}
	return Batch{points, lowest, highest, lastX, lastY}
}

// Terms are tables of cubics in a point's U and V. For each term in turn, a
// point's part of a table has four rows of [Side] coefficients, the highest power first.
type Terms struct {
	Count int
	X, Y  []float32
}

// Scatter adds to dst, for each point, with the block of nodes that starts corner after its base,
//
//	Σ over the terms k, columns a and rows b of X(k, a) · Y(k, b) · (z[Base + corner + b·stride + a] − z[Base]).
func Scatter(dst, z []float32, stride, corner int, terms Terms, batch Batch) {
	points := batch.points
	if len(points) == 0 || terms.Count == 0 {
		return
	}
	// Assembly checks no bounds, so these must.
	_, _, _ = z[int(batch.lowest)+corner], z[batch.highest], z[int(batch.highest)+corner+(Side-1)*(stride+1)]
	_, _, _ = terms.X[(int(batch.lastX)+1)*4*Side*terms.Count-1], terms.Y[(int(batch.lastY)+1)*4*Side*terms.Count-1], dst[len(points)-1]
	if scatterVector(dst, z, stride, corner, terms, points) {
		return
	}
	for i, p := range points {
		var rises [Side][Side]float32
		for b := range rises {
			for a, height := range z[int(p.Base)+corner+b*stride:][:Side] {
				rises[b][a] = height - z[p.Base]
			}
		}
		var sum float32
		for k := range terms.Count {
			x, y := cubics(terms.X[(int(p.X)*terms.Count+k)*4*Side:], p.U), cubics(terms.Y[(int(p.Y)*terms.Count+k)*4*Side:], p.V)
			for b := range rises {
				r := &rises[b]
				sum += y[b] * ((x[0]*r[0] + x[1]*r[1] + x[2]*r[2] + x[3]*r[3]) + (x[4]*r[4] + x[5]*r[5] + x[6]*r[6] + x[7]*r[7]))
			}
		}
		dst[i] += sum
	}
}

func cubics(table []float32, t float32) (values [Side]float32) {
	c := (*[4 * Side]float32)(table)
	for a := range values {
		values[a] = ((c[a]*t+c[Side+a])*t+c[2*Side+a])*t + c[3*Side+a]
	}
	return values
}

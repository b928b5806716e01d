package kernel

import "math"

// Side is the number of nodes along a side of the block that [Scatter] weighs.
const Side = 8

// A Point is where to find a point's nodes, and the cubics that give its weights.
// The assembly knows this layout; see gen/scatter.go.
type Point struct {
	Base int32   // the index of the node whose height is taken off first
	X, Y int32   // the point's parts of the tables in [Terms]
	U, V float32 // the arguments of the cubics in those parts
}

// A Batch is points with the bounds of their indexes, which are found once for all the calls that weigh them.
// The bounds are unsigned, so a negative index shows as one that is too large.
type Batch struct {
	points              []Point
	firstBase, lastBase uint32
	lastX, lastY        uint32
}

// NewBatch takes points that must not change while it is in use.
func NewBatch(points []Point) Batch {
	firstBase := uint32(math.MaxUint32)
	var lastBase, lastX, lastY uint32
	for i := range points {
		p := &points[i]
		firstBase = min(firstBase, uint32(p.Base))
		lastBase = max(lastBase, uint32(p.Base))
		lastX = max(lastX, uint32(p.X))
		lastY = max(lastY, uint32(p.Y))
	}
	return Batch{points: points, firstBase: firstBase, lastBase: lastBase, lastX: lastX, lastY: lastY}
}

// Terms are tables of cubics in a point's U and V. Term k of a part starts at (part·Count + k)·termSize.
// It has four rows, the highest power first, and each row has a coefficient for each of [Side] nodes.
type Terms struct {
	Count int
	X, Y  []float32
}

const termSize = 4 * Side

// Scatter adds to dst, for each point, with the block of nodes that starts corner after its base,
//
//	Σ over the terms k, columns a and rows b of X(k, a) · Y(k, b) · (z[Base + corner + b·stride + a] − z[Base]).
func Scatter(dst, z []float32, stride, corner int, terms Terms, batch Batch) {
	points := batch.points
	if len(points) == 0 || terms.Count == 0 {
		return
	}
	// Assembly checks no bounds, so these lines must.
	partSize := terms.Count * termSize
	_ = z[batch.lastBase]
	_ = z[int(batch.firstBase)+corner]
	_ = z[int(batch.lastBase)+corner+(Side-1)*(stride+1)]
	_ = terms.X[(int(batch.lastX)+1)*partSize-1]
	_ = terms.Y[(int(batch.lastY)+1)*partSize-1]
	_ = dst[len(points)-1]
	if Active != Go {
		x, y := &terms.X[0], &terms.Y[0]
		scatterVector(&dst[0], &z[0], stride, corner, x, y, terms.Count, &points[0].Base, len(points))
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
			x := cubics(terms.X[int(p.X)*partSize+k*termSize:], p.U)
			y := cubics(terms.Y[int(p.Y)*partSize+k*termSize:], p.V)
			for b := range rises {
				r := &rises[b]
				left := x[0]*r[0] + x[1]*r[1] + x[2]*r[2] + x[3]*r[3]
				right := x[4]*r[4] + x[5]*r[5] + x[6]*r[6] + x[7]*r[7]
				sum += y[b] * (left + right)
			}
		}
		dst[i] += sum
	}
}

// cubics evaluates the term at the start of a table, by Horner's rule.
func cubics(table []float32, t float32) (values [Side]float32) {
	c := (*[termSize]float32)(table)
	for a := range values {
		values[a] = ((c[a]*t+c[Side+a])*t+c[2*Side+a])*t + c[3*Side+a]
	}
	return values
}

package scatter

import "github.com/demshep/demshep/core/internal/kernel"

// splineNodes is where more nodes stop paying: 26 would lower the error by half a percent, at twice the cost.
const splineNodes = 20

// These are the gaps of a [wish]. The vertices of a line say less that is new than scattered points do, and the means
// of a coarser level are used only from afar, so their splines must look further.
const (
	gapAmongPoints = 0.15
	gapAmongLines  = 0.22
	gapAmongMeans  = 0.2
)

// A spline is the surface near one node, its centre. With x the offset from the centre after the stretch,
//
//	s(x) = constant + gradient·x + Σ weight_j φ(x - offset_j)
//
// which is the form in [system] with the terms gathered. The last term is the centre's own, at offset 0.
type spline struct {
	centre   position
	grain    symmetric
	constant float64
	gradient position
	count    int
	offsets  kernel.Radials
	weights  [kernel.MostCentres]float64
	name     splineName
}

func (s *spline) at(p position) float64 {
	x := s.grain.apply(p.minus(s.centre))
	return s.constant + (s.gradient.x*x.x + s.gradient.y*x.y + s.offsets.Sum(&s.weights, s.count, x.x, x.y))
}

// A fitter makes splines, and keeps the latest ones. It serves one goroutine.
type fitter struct {
	gatherer
	system   system
	solution solution

	splines []spline // Once there are mostKeptSplines, each new one takes the place of the oldest.
	fitted  int      // counts all so far
	// known holds, at the slot of a name, the index in splines at which it was last put.
	known [slotsOfNames]uint16
}

type splineName struct{ level, vertex int32 }

const (
	// mostKeptSplines is several times what a row of a tile uses, and takes 3.5 MB.
	mostKeptSplines = 1 << 12
	// slotsOfNames is so many that the vertices of one tile seldom share one. They follow each other along the curve.
	slotsOfNames = 1 << 16
)

func (n splineName) slot() uint32 {
	const betweenLevels = 40503 // This is the slots' count over the golden ratio, which keeps all levels apart.
	return (uint32(n.vertex) + betweenLevels*uint32(n.level)) % slotsOfNames
}

// splineOf returns the spline of a level's vertex. It lasts until the next call.
func (f *fitter) splineOf(name splineName, n *network, w wish) *spline {
	index := int(f.known[name.slot()])
	if index < len(f.splines) && f.splines[index].name == name {
		return &f.splines[index]
	}
	index = f.fitted % mostKeptSplines
	f.fitted++
	if index == len(f.splines) {
		f.splines = append(f.splines, spline{})
	}
	f.known[name.slot()] = uint16(index)
	fitted := &f.splines[index]
	fitted.name = name
	f.fit(fitted, n, name.vertex, w)
	if f.solution.collinear {
		// In a narrow corridor, the nodes that were passed over are all that tell the slope across it.
		w.gap = 0
		f.fit(fitted, n, name.vertex, w)
	}
	return fitted
}

func (f *fitter) fit(s *spline, n *network, vertex int32, w wish) {
	around := f.gather(n, vertex, w)
	s.centre = n.nodes[vertex].position
	s.grain = n.grainOf(around)
	f.system.load(n, around, s.grain)
	f.system.solve(0, &f.solution)

	s.gradient = f.solution.gradient
	s.constant = n.nodes[vertex].z
	own := f.system.count
	s.count = own + 1
	s.offsets = f.system.offsets
	s.offsets.X[own], s.offsets.Y[own] = 0, 0
	clear(s.weights[own:])
	for j, coefficient := range f.solution.coefficients[:own] {
		s.weights[own] += coefficient
		s.weights[j] = -coefficient
		s.constant += coefficient * f.system.matrix[j][j] / 2 // The diagonal is 2 (φ(x_j) - φ(0)).
	}
}

package scatter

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
// which is the form in [system] with the terms gathered. The first term is the centre's own, at offset 0.
type spline struct {
	centre   position
	grain    symmetric
	constant float64
	gradient position
	count    int
	terms    [mostNodes + 1]term
}

type term struct {
	offset position
	weight float64
}

func (s *spline) at(p position) float64 {
	x := s.grain.apply(p.minus(s.centre))
	sum := s.gradient.x*x.x + s.gradient.y*x.y
	for _, t := range s.terms[:s.count] {
		sum += t.weight * radial(x.minus(t.offset).squaredLength())
	}
	return s.constant + sum
}

// A fitter makes splines, and keeps the latest ones. It serves one goroutine.
type fitter struct {
	gatherer
	system   system
	solution solution

	splines []spline
	known   map[splineName]int32 // indexes into splines
}

type splineName struct{ level, vertex int32 }

// mostKeptSplines is several times what a row of a tile uses, and takes 5 MB.
const mostKeptSplines = 1 << 13

// splineOf returns the spline of a level's vertex. It lasts until the next call.
func (f *fitter) splineOf(name splineName, n *network, w wish) *spline {
	if index, found := f.known[name]; found {
		return &f.splines[index]
	}
	if f.known == nil {
		f.known = map[splineName]int32{}
	}
	if len(f.splines) == mostKeptSplines {
		f.splines = f.splines[:0]
		clear(f.known)
	}
	f.known[name] = int32(len(f.splines))
	f.splines = append(f.splines, spline{})
	fitted := &f.splines[len(f.splines)-1]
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
	s.count = f.system.count + 1
	s.terms[0] = term{}
	for j, coefficient := range f.solution.coefficients[:f.system.count] {
		s.terms[0].weight += coefficient
		s.terms[j+1] = term{offset: f.system.offsets[j], weight: -coefficient}
		s.constant += coefficient * f.system.matrix[j][j] / 2 // The diagonal is 2 (φ(x_j) - φ(0)).
	}
}

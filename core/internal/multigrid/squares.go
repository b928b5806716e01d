package multigrid

// A Place is the slots of a cell's neighbour above, of the cell itself and of its neighbour below.
// Add i to each to move i cells along a run.
type Place [3]int

// A Stencil has weights for the 3 x 3 cells around a place, by row and then by column.
type Stencil [3][3]float64

// AddSquare adds weight·(Σ stencil·values)² to the sum.
func (s *System) AddSquare(at Place, stencil *Stencil, weight float64) {
	l := &s.finest
	var above, own, below [3]float64 // These are the stencil's weights of the unknown cells alone.
	sum := s.weigh(at[0], &stencil[0], &above) + s.weigh(at[1], &stencil[1], &own) + s.weigh(at[2], &stencil[2], &below)

	// Each unknown cell gets its couplings to those before it. In its matrix row, the stencil's first column lies i
	// places before its own.
	for i := range 3 {
		if above[i] != 0 {
			share := weight * above[i]
			couplings := l.addTerm(at[0]+i-1, share*sum)
			couplings.addOwnRow(i, &above, share)
		}
		if own[i] != 0 {
			share := weight * own[i]
			couplings := l.addTerm(at[1]+i-1, share*sum)
			couplings.addRow(diagonal-side-i, &above, share)
			couplings.addOwnRow(i, &own, share)
		}
		if below[i] != 0 {
			share := weight * below[i]
			couplings := l.addTerm(at[2]+i-1, share*sum)
			couplings.addRow(diagonal-2*side-i, &above, share)
			couplings.addRow(diagonal-side-i, &own, share)
			couplings.addOwnRow(i, &below, share)
		}
	}
}

// weigh returns the weighted sum of the three values around a slot, and copies the weights of the unknown ones.
func (s *System) weigh(middle int, weights, ofUnknown *[3]float64) (sum float64) {
	values := (*[3]float64)(s.Values[middle-1:])
	numbers := (*[3]int32)(s.finest.numbers[middle-1:])
	for i, weight := range weights {
		if weight != 0 {
			sum += weight * values[i]
		}
		if numbers[i] != known {
			ofUnknown[i] = weight
		}
	}
	return sum
}

// addTerm takes a term of the present values from the right side of a slot's equation, and returns its couplings.
func (l *level) addTerm(slot int, term float64) *matrixRow {
	l.b[slot] -= term
	return &l.matrix[l.numbers[slot]]
}

// addRow adds a share of three weights to the couplings from a place on.
func (m *matrixRow) addRow(place int, weights *[3]float64, share float64) {
	m[place] += share * weights[0]
	m[place+1] += share * weights[1]
	m[place+2] += share * weights[2]
}

// addOwnRow adds a share of the weights up to the i-th, which is that of the cell itself.
func (m *matrixRow) addOwnRow(i int, weights *[3]float64, share float64) {
	for before := range i + 1 {
		m[diagonal-i+before] += share * weights[before]
	}
}

// AddDifference adds weight·(a − b)² to the sum. a is the value at a place, and b is that of its neighbour dx columns
// and dy rows on. It does the same as AddSquare would, in less time.
func (s *System) AddDifference(at Place, dx, dy int, weight float64) {
	earlier, later := at[1], at[1+dy]+dx
	distance := side*dy + dx
	if distance < 0 {
		earlier, later = later, earlier
		distance = -distance
	}
	l := &s.finest
	pull := weight * (s.Values[later] - s.Values[earlier])
	if s.Unknown(earlier) {
		l.b[earlier] += pull
		l.matrix[l.numbers[earlier]][diagonal] += weight
	}
	if s.Unknown(later) {
		l.b[later] -= pull
		l.matrix[l.numbers[later]][diagonal] += weight
	}
	if s.Unknown(earlier) && s.Unknown(later) {
		l.matrix[l.numbers[later]][diagonal-distance] -= weight
	}
}

// AddValue adds weight·a² to the sum, where a is the value at a place, which must be unknown.
func (s *System) AddValue(at Place, weight float64) {
	l := &s.finest
	l.b[at[1]] -= weight * s.Values[at[1]]
	l.matrix[l.numbers[at[1]]][diagonal] += weight
}

// AddDifferences does what AddDifference would for each neighbour that has a weight. The middle weight must be 0.
func (s *System) AddDifferences(at Place, weights *Stencil) {
	l := &s.finest
	var own matrixRow // It stands in for the couplings of a known cell, which has none.
	couplings := &own
	middle := s.Values[at[1]]
	inMiddle := l.numbers[at[1]] != known
	if inMiddle {
		couplings = &l.matrix[l.numbers[at[1]]]
	}
	var pulls, sum float64
	for j := range weights {
		for i, weight := range &weights[j] {
			if weight == 0 {
				continue
			}
			slot := at[j] + i - 1
			pull := weight * (s.Values[slot] - middle)
			pulls += pull
			sum += weight
			if l.numbers[slot] == known {
				continue
			}
			other := l.addTerm(slot, pull)
			other[diagonal] += weight
			// The later of the two cells holds their coupling.
			if distance := side*(j-1) + i - 1; distance < 0 {
				couplings[diagonal+distance] -= weight
			} else if inMiddle {
				other[diagonal-distance] -= weight
			}
		}
	}
	if inMiddle {
		l.b[at[1]] += pulls
		couplings[diagonal] += sum
	}
}

package core

import (
	"math"
	"slices"
	"sync"
)

// A warpMapping serves any target. It transforms a few points in each square of
// cells, and interpolates between them where that proves exact enough. The
// squares are tied to the map, not to a tile or to the target's corner.
type warpMapping struct {
	source    sourceLocator
	target    affine // from the corner of the squares
	shiftX    int    // target column 0, counted from that corner
	shiftY    int
	transform Transform
	mutex     *sync.Mutex
}

const (
	warpSquare = 64
	// warpTolerance is in source cells, at the points checked. The promise is 0.001 everywhere.
	warpTolerance = 2e-4
	warpSamples   = 5 // along each side of a square; the even ones make the fit, and the others check it
)

func newWarpMapping(source sourceLocator, target Grid, transform Transform, precision Type) *warpMapping {
	m := &warpMapping{source: source, target: target.affine(), transform: transform, mutex: new(sync.Mutex)}
	if m.target.upright() {
		anchor := func(origin *float64, size float64) int {
			cells := *origin / size
			if rounded := math.Round(cells*0x1p20) / 0x1p20; precision == Float32 || math.Abs(cells-rounded) < 1e-9 {
				cells = rounded // windows of one grid then agree, although their origins were rounded
			}
			if !(math.Abs(cells) < 0x1p30) {
				return 0
			}
			*origin = (cells - math.Floor(cells)) * size
			return int(math.Floor(cells))
		}
		m.shiftX, m.shiftY = anchor(&m.target[0], m.target[1]), anchor(&m.target[3], m.target[5])
	}
	return m
}

// exact turns positions in cells from the corner of the squares into positions in the source.
func (m *warpMapping) exact(x, y []float64) error {
	for i := range x {
		x[i], y[i] = m.target.apply(x[i], y[i])
	}
	if m.transform != nil && len(x) > 0 {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		if err := m.transform.Apply(x, y); err != nil {
			return err
		}
	}
	for i := range x {
		x[i], y[i] = m.source.locate(x[i], y[i])
	}
	return nil
}

func (m *warpMapping) locate(w Window, column, row []float64) error {
	w.X, w.Y = w.X+m.shiftX, w.Y+m.shiftY
	var squares []Window
	for y := floorDiv(w.Y, warpSquare) * warpSquare; y < w.bottom(); y += warpSquare {
		for x := floorDiv(w.X, warpSquare) * warpSquare; x < w.right(); x += warpSquare {
			squares = append(squares, Window{x, y, warpSquare, warpSquare})
		}
	}
	var x, y []float64
	for side := warpSquare; len(squares) > 0; side /= 2 {
		// A square of 4 has fewer cells than samples, so those are transformed one by one.
		samples, spacing := warpSamples, float64(side-1)/(warpSamples-1)
		if side < warpSamples {
			samples, spacing = side, 1
		}
		count := samples * samples
		x, y = sized(x, len(squares)*count), sized(y, len(squares)*count)
		for i := range x {
			s := squares[i/count]
			x[i], y[i] = float64(s.X)+0.5+spacing*float64(i%samples), float64(s.Y)+0.5+spacing*float64(i%count/samples)
		}
		if err := m.exact(x, y); err != nil {
			return err
		}
		var smaller []Window
		for k, s := range squares {
			xs, ys := x[k*count:][:count], y[k*count:][:count]
			if side < warpSamples {
				copyArray(Float64Block(w, column).Array().part(s.intersect(w)), Float64Block(s, xs).Array().part(s.intersect(w)))
				copyArray(Float64Block(w, row).Array().part(s.intersect(w)), Float64Block(s, ys).Array().part(s.intersect(w)))
			} else if biquadraticFits(xs) && biquadraticFits(ys) {
				interpolateSquare(xs, s, w, column)
				interpolateSquare(ys, s, w, row)
			} else {
				for quarter := range 4 {
					smaller = append(smaller, Window{s.X + quarter%2*side/2, s.Y + quarter/2*side/2, side / 2, side / 2})
				}
			}
		}
		squares = slices.DeleteFunc(smaller, func(s Window) bool { return s.intersect(w).empty() })
	}
	return nil
}

// parabola returns c such that c[0] + c[1]·t + c[2]·t² takes three values at t = 0, ½ and 1.
func parabola(first, middle, last float64) [3]float64 {
	return [3]float64{first, 4*(middle-first) - (last - first), 2*(last-first) - 4*(middle-first)}
}

// biquadraticRow returns the parabola across a square's samples, a share t of the way down.
func biquadraticRow(samples []float64, t float64) [3]float64 {
	var at [3]float64
	for i := range at {
		c := parabola(samples[2*i], samples[2*warpSamples+2*i], samples[4*warpSamples+2*i])
		at[i] = c[0] + t*(c[1]+t*c[2])
	}
	return parabola(at[0], at[1], at[2])
}

func biquadraticFits(samples []float64) bool {
	for j := range warpSamples {
		c := biquadraticRow(samples, float64(j)/(warpSamples-1))
		for i, v := range samples[j*warpSamples:][:warpSamples] {
			if t := float64(i) / (warpSamples - 1); !(math.Abs(c[0]+t*(c[1]+t*c[2])-v) <= warpTolerance) {
				return false
			}
		}
	}
	return true
}

// interpolateSquare fills the part of dst, which holds w, that the square covers.
func interpolateSquare(samples []float64, square, w Window, dst []float64) {
	part, unit := square.intersect(w), 1/float64(square.Width-1)
	var shares [warpSquare]float64
	for i := range part.Width {
		shares[i] = float64(part.X+i-square.X) * unit
	}
	for y := part.Y; y < part.bottom(); y++ {
		c := biquadraticRow(samples, float64(y-square.Y)*unit)
		c0, c1, c2, line := c[0], c[1], c[2], dst[(y-w.Y)*w.Width+part.X-w.X:][:part.Width]
		for i, t := range shares[:len(line)] {
			line[i] = c0 + t*(c1+t*c2)
		}
	}
}

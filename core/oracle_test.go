package core

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/shepard"
)

// An oracle is the paper's algorithm, literally: every patch, fitted by LU, at
// every point. Only its weights go through logarithms, since they overflow.
type oracle struct {
	patches        []oraclePatch
	power          float64
	scaleX, scaleY float64
}

type oraclePatch struct {
	x, y []float64
	shepard.Patch
}

// oracleGhosts is how many nodes the smooth oracle adds on each side.
const oracleGhosts = 14

func newOracle(x, y []float64, z [][]float64, classic bool, degree [2]int, power float64) *oracle {
	x, y, z = slices.Clone(x), slices.Clone(y), transposed(transposed(z))
	if y[0] > y[len(y)-1] {
		slices.Reverse(y)
		slices.Reverse(z)
	}
	if x[0] > x[len(x)-1] {
		slices.Reverse(x)
		for _, row := range z {
			slices.Reverse(row)
		}
	}
	o, step := &oracle{power: power, scaleX: 1, scaleY: 1}, degree
	if !classic {
		o.scaleX, o.scaleY = (x[len(x)-1]-x[0])/float64(len(x)-1), (y[len(y)-1]-y[0])/float64(len(y)-1)
		x, y, step = reflected(x), reflected(y), [2]int{1, 1}
		for range 2 {
			for j := range z {
				z[j] = reflected(z[j])
			}
			z = transposed(z)
		}
	}
	starts := func(nodes, degree, step int) (list []int) {
		for s := 0; s+degree < nodes-1; s += step {
			list = append(list, s)
		}
		return append(list, nodes-1-degree)
	}
	for _, j := range starts(len(y), degree[1], step[1]) {
		for _, i := range starts(len(x), degree[0], step[0]) {
			p := oraclePatch{x: x[i : i+degree[0]+1], y: y[j : j+degree[1]+1]}
			var heights []float64
			for l := range p.y {
				heights = append(heights, z[j+l][i:i+len(p.x)]...)
			}
			var err error
			p.Patch, err = shepard.FitPatch(p.x, p.y, heights)
			if err != nil {
				panic(err)
			}
			o.patches = append(o.patches, p)
		}
	}
	return o
}

func reflected(values []float64) []float64 {
	var at func(i int) float64
	last := len(values) - 1
	at = func(i int) float64 {
		switch {
		case i < 0:
			return 2*values[0] - at(-i)
		case i > last:
			return 2*values[last] - at(2*last-i)
		}
		return values[i]
	}
	wider := make([]float64, len(values)+2*oracleGhosts)
	for i := range wider {
		wider[i] = at(i - oracleGhosts)
	}
	return wider
}

func transposed(z [][]float64) [][]float64 {
	t := make([][]float64, len(z[0]))
	for i := range t {
		for _, row := range z {
			t[i] = append(t[i], row[i])
		}
	}
	return t
}

func polynomialAt(p shepard.Patch, columns int, x, y float64) (sum float64) {
	u, v := (x-p.CentreX)/p.ScaleX, (y-p.CentreY)/p.ScaleY
	for l := len(p.Coefficients)/columns - 1; l >= 0; l-- {
		row := 0.0
		for k := columns - 1; k >= 0; k-- {
			row = row*u + p.Coefficients[l*columns+k]
		}
		sum = sum*v + row
	}
	return sum
}

func (o *oracle) at(x, y float64) float64 {
	logs := make([]float64, len(o.patches))
	for n, p := range o.patches {
		product := 1.0
		for _, nodeY := range p.y {
			for _, nodeX := range p.x {
				dx, dy := (x-nodeX)/o.scaleX, (y-nodeY)/o.scaleY
				if dx == 0 && dy == 0 {
					return polynomialAt(p.Patch, len(p.x), x, y)
				}
				product *= dx*dx + dy*dy
			}
		}
		logs[n] = -o.power / 2 * math.Log(product)
	}
	var sum, total float64
	largest := slices.Max(logs)
	for n, p := range o.patches {
		w := math.Exp(logs[n] - largest)
		sum, total = sum+w*polynomialAt(p.Patch, len(p.x), x, y), total+w
	}
	return sum / total
}

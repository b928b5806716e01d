package core

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/demshep/demshep/core/internal/shepard"
)

func surfaceOn(t failer, x, y []float64, z func(i, j int) float64, words string) *Surface {
	t.Helper()
	s, err := NewSurface(newDEM(len(x), len(y), z).source(t), x, y, options(t, words))
	must(t, err)
	return s
}

func TestSurfaceMatchesTheReferenceValues(t *testing.T) {
	data := os.Getenv("DEMSHEP_TEST_DATA")
	if data == "" {
		t.Skip("DEMSHEP_TEST_DATA is not set")
	}
	text, err := os.ReadFile(filepath.Join(data, "reference", "values.json"))
	must(t, err)
	var file struct {
		Cases []struct {
			Name, Method string
			Degree       [2]int
			Power        float64
			X, Y         []float64
			Z, Points    [][]float64
		}
	}
	must(t, json.Unmarshal(text, &file))
	if len(file.Cases) == 0 {
		t.Fatal("no cases")
	}
	for _, c := range file.Cases {
		words := fmt.Sprintf("method=%s degree=%d,%d power=%g", c.Method, c.Degree[0], c.Degree[1], c.Power)
		s := surfaceOn(t, c.X, c.Y, func(i, j int) float64 { return c.Z[j][i] }, words)
		all := slices.Concat(c.Z...)
		relief, oracle := slices.Max(all)-slices.Min(all), newOracle(c.X, c.Y, c.Z, c.Method == "classic", c.Degree, c.Power)
		for _, p := range c.Points {
			near(t, sampleAt(t, s, Height, p[0], p[1]), p[2], 1e-7*relief, c.Name, p)
			near(t, oracle.at(p[0], p[1]), p[2], 1e-8*relief, "the oracle", c.Name, p)
		}
	}
}

func drawAxis(t *rapid.T, name string, least int) []float64 {
	nodes := []float64{rapid.Float64Range(-100, 100).Draw(t, name+"0")}
	spacing := rapid.SampledFrom([]float64{1, -1, 2, -1.5}).Draw(t, name+" spacing")
	jitter := rapid.SampledFrom([]float64{0, 0, 0.5, 2}).Draw(t, name+" jitter")
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, name+" seed"), 0))
	for range rapid.IntRange(least, 20).Draw(t, name+" cells") {
		nodes = append(nodes, nodes[len(nodes)-1]+spacing*(1+jitter*random.Float64()))
	}
	return nodes
}

// within returns a coordinate up to half a cell beyond the outer nodes.
func within(nodes []float64, random *rand.Rand) float64 {
	at := random.Float64()*float64(len(nodes)) - 0.5
	i := min(max(int(at), 0), len(nodes)-2)
	return nodes[i] + (at-float64(i))*(nodes[i+1]-nodes[i])
}

func TestSurfaceIsTheSumOverAllPatches(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		degree := [2]int{rapid.IntRange(1, 5).Draw(t, "r"), rapid.IntRange(1, 5).Draw(t, "s")}
		method, power := rapid.SampledFrom([]string{"smooth", "classic"}).Draw(t, "method"), rapid.SampledFrom([]float64{2, 3, 4, 5.5}).Draw(t, "power")
		if degree[0]*degree[1] < 4 {
			power += 2
		}
		x, y := drawAxis(t, "x", degree[0]), drawAxis(t, "y", degree[1])
		r := noise(len(x), len(y), 1, 500, 100)
		s := surfaceOn(t, x, y, r.at, fmt.Sprintf("method=%s degree=%d,%d power=%g", method, degree[0], degree[1], power))
		oracle, random := newOracle(x, y, r.rows(), method == "classic", degree, power), rand.New(rand.NewPCG(2, 0))
		for range 20 {
			px, py := within(x, random), within(y, random)
			near(t, sampleAt(t, s, Height, px, py), oracle.at(px, py), 1e-7*100, px, py)

			weights, err := s.Weights(px, py)
			must(t, err)
			sum := 0.0
			for _, w := range weights {
				sum += w.Weight
				if !(w.Weight >= 0) {
					t.Fatalf("weight %+v", w)
				}
			}
			near(t, sum, 1, 1e-13, "sum of weights")

			i, j := random.IntN(len(x)), random.IntN(len(y))
			near(t, sampleAt(t, s, Height, x[i], y[j]), r.at(i, j), 0, "node", i, j)
		}
	})
}

func evenly(n int) (nodes []float64) {
	for i := range n {
		nodes = append(nodes, float64(i)/float64(n-1))
	}
	return nodes
}

func TestPolynomialsOfThePatchDegreeAreReproduced(t *testing.T) {
	random, nodes := rand.New(rand.NewPCG(3, 0)), evenly(41)
	for r := 1; r <= 5; r++ {
		for s := 1; s <= 5; s++ {
			polynomial := shepard.Patch{CentreX: 0.4, CentreY: 0.6, ScaleX: 0.3, ScaleY: 0.3, Coefficients: noise(r+1, s+1, 4, -1, 2).z}
			f := func(x, y float64) float64 { return 3 + polynomialAt(polynomial, r+1, x, y) }
			for method, margin := range map[string]float64{"classic": -0.01, "smooth": 0.3} {
				surface := surfaceOn(t, nodes, nodes, func(i, j int) float64 { return f(nodes[i], nodes[j]) }, fmt.Sprintf("method=%s degree=%d,%d power=4", method, r, s))
				for range 30 {
					x, y := margin+(1-2*margin)*random.Float64(), margin+(1-2*margin)*random.Float64()
					near(t, sampleAt(t, surface, Height, x, y), f(x, y), 1e-10*max(1, math.Abs(f(x, y))), method, r, s)
				}
			}
		}
	}
}

func franke(x, y float64) float64 {
	x, y = 9*x, 9*y
	return 0.75*math.Exp(-((x-2)*(x-2)+(y-2)*(y-2))/4) + 0.75*math.Exp(-(x+1)*(x+1)/49-(y+1)/10) +
		0.5*math.Exp(-((x-7)*(x-7)+(y-3)*(y-3))/4) - 0.2*math.Exp(-(x-4)*(x-4)-(y-7)*(y-7))
}

func TestErrorOnFrankesFunctionFallsWithThePapersOrder(t *testing.T) {
	for _, degree := range [][2]int{{1, 1}, {2, 2}, {3, 3}, {3, 2}, {4, 4}, {5, 5}} {
		for method, margin := range map[string]float64{"classic": 0, "smooth": 0.15} {
			var rms [2]float64
			for k, n := range []int{61, 121} {
				nodes, at := evenly(n), evenly(67)
				for i := range at {
					at[i] = margin + at[i]*(1-2*margin)
				}
				s := surfaceOn(t, nodes, nodes, func(i, j int) float64 { return franke(nodes[i], nodes[j]) },
					fmt.Sprintf("method=%s degree=%d,%d power=4", method, degree[0], degree[1]))
				z := make([]float64, len(at)*len(at))
				must(t, s.SampleGrid(context.Background(), at, at, Height, Float64Block(Window{X: 0, Y: 0, Width: len(at), Height: len(at)}, z).Array(), Monitor{}))
				for n, v := range z {
					rms[k] = math.Hypot(rms[k], v-franke(at[n%len(at)], at[n/len(at)]))
				}
			}
			if order, want := math.Log2(rms[0]/rms[1]), float64(min(degree[0], degree[1])+1); !(order > want-0.25) {
				t.Errorf("%s %v: order %.2f, want %g", method, degree, order, want)
			}
		}
	}
}

func TestPatchesAndWeightsRebuildTheSurface(t *testing.T) {
	r := noise(9, 8, 5, 0, 50)
	for _, words := range []string{"method=smooth", "method=classic", "method=classic degree=3,2", "cells=mean"} {
		s := r.surface(t, words)
		for _, at := range [][2]float64{{500001, 4099999}, {500123, 4099877}, {500269, 4099761}} {
			weights, err := s.Weights(at[0], at[1])
			must(t, err)
			sum := 0.0
			for _, w := range weights {
				p, err := s.Patch(w.Column, w.Row)
				must(t, err)
				sum += w.Weight * polynomialAt(shepard.Patch{CentreX: p.CentreX, CentreY: p.CentreY, ScaleX: p.ScaleX, ScaleY: p.ScaleY, Coefficients: p.Coefficients}, len(p.X), at[0], at[1])
			}
			near(t, sum, sampleAt(t, s, Height, at[0], at[1]), 1e-9, words, at)
		}
	}
	s := r.surface(t, "method=classic")
	if columns, rows := s.PatchStarts(); !slices.Equal(columns, []int{0, 2, 4, 6}) || !slices.Equal(rows, []int{0, 1, 3, 5}) {
		t.Errorf("patches start at %v and %v; they should count from the smallest x and y", columns, rows)
	}
	_, err := s.Patch(1, 0)
	wantError(t, err, CodeUsage, "no patch starts at column 1")
}

func TestATooSmallPowerNamesTheSmallestThatWorks(t *testing.T) {
	source := planeDEM(9, 9).source(t)
	_, err := NewSurface(source, nil, nil, options(t, "power=0.5"))
	wantError(t, err, CodeUsage, "--power 0.5")
	var smallest float64
	_, err = fmt.Sscan(regexp.MustCompile(`[\d.]+$`).FindString(err.Error()), &smallest)
	must(t, err)
	_, err = NewSurface(source, nil, nil, options(t, fmt.Sprint("power=", smallest)))
	must(t, err)
	_, err = NewSurface(source, nil, nil, options(t, fmt.Sprint("power=", smallest-0.1)))
	wantError(t, err, CodeUsage)
}

func TestHugePowersNeitherOverflowNorBlur(t *testing.T) {
	r := planeDEM(12, 12)
	for _, words := range []string{"power=60 degree=5", "power=300", "method=classic power=100 degree=5"} {
		near(t, sampleAt(t, r.surface(t, words), Height, 500100, 4099900), plane(r.node(500100, 4099900)), 1e-9, words)
		near(t, sampleAt(t, r.surface(t, words), DzDx, 500100, 4099900), 1.0/3, 1e-9, words)
	}
}

func TestBadAxesAreRefused(t *testing.T) {
	source := planeDEM(3, 2).source(t)
	for phrase, x := range map[string][]float64{"has 2 coordinates": {0, 1}, "x[2] is 1": {0, 1, 1}, "x[1] is 5": {0, 5, -1}, "finite": {0, math.NaN(), 2}} {
		_, err := NewSurface(source, x, nil, Options{})
		wantError(t, err, CodeUsage, phrase)
	}
}

func TestPointsOutsideOrInVoidsAreEmpty(t *testing.T) {
	r := planeDEM(5, 5)
	r.z[12] = math.NaN()
	s := r.surface(t, "")
	for _, at := range [][2]float64{{499999.9, 4099990}, {500075, 4099925}, {math.NaN(), 4099990}, {math.Inf(1), 0}, {1e300, -1e300}} {
		near(t, sampleAt(t, s, Height, at[0], at[1]), math.NaN(), 0, at)
	}
	near(t, sampleAt(t, s, Height, 500150, 4099850), plane(4.5, 4.5), 1e-9, "the far corner")
}

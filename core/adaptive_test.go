package core

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

var adaptiveKinds = []string{"cells=auto", "cells=point", "cells=mean", "no-overshoot=true", "noise=2"}

// hills are smooth, with a little noise.
func hills(width, height int) dem {
	r := noise(width, height, 3, 0, 1)
	for n := range r.z {
		r.z[n] += 500 + 40*math.Sin(float64(n%width)/3)*math.Cos(float64(n/width)/4)
	}
	return r
}

func (r dem) mapped(change func(z float64) float64) dem {
	return dem{r.Grid, newDEM(r.Width, r.Height, func(i, j int) float64 { return change(r.at(i, j)) }).z}
}

// wantVoidsOf checks that a finer raster is void in the void cells of its source, and nowhere else.
func wantVoidsOf(t *testing.T, source, finer dem, what ...any) {
	t.Helper()
	factor := finer.Width / source.Width
	for n, z := range finer.z {
		if math.IsNaN(z) != math.IsNaN(source.at(n%finer.Width/factor, n/finer.Width/factor)) {
			t.Fatalf("%v: cell %d is %g, unlike its source's", what, n, z)
		}
	}
}

func TestAdaptiveKeepsPlanesAndVoidsUnderAnyMask(t *testing.T) {
	for _, kind := range adaptiveKinds {
		for _, share := range []float64{0.03, 0.3, 0.7} {
			r := planeDEM(30, 26).punched(5, share)
			out := r.resample(t, "method=adaptive factor=4 "+kind)
			for n, got := range out.z {
				near(t, got, plane(r.node(out.centre(n)))+0*r.at(n%out.Width/4, n/out.Width/4), 1e-6, kind, share, n)
			}
		}
	}
}

func TestAdaptivePassesThroughPointsAndKeepsMeans(t *testing.T) {
	for _, share := range []float64{0, 0.1} {
		r := hills(24, 20).punched(6, share)
		points, means := r.resample(t, "method=adaptive cells=point factor=5"), r.resample(t, "method=adaptive cells=mean factor=30")
		for n, want := range r.z {
			i, j := n%24, n/24
			near(t, points.at(5*i+2, 5*j+2), want, 1e-5, "point", n)
			tolerance := 0.005
			if share > 0 || min(i, j, 23-i, 19-j) == 0 {
				tolerance = 0.2 // of 13 m from cell to cell
			}
			near(t, blockMean(means, Window{X: 30 * i, Y: 30 * j, Width: 30, Height: 30}), want, tolerance, "mean", share, n)
		}
	}
}

func TestAdaptiveIsBlindToUnitsAndToTheOrderOfRowsAndColumns(t *testing.T) {
	for _, kind := range adaptiveKinds {
		for _, r := range []dem{hills(24, 20).punched(7, 0.05), hills(24, 20).mapped(func(z float64) float64 { return math.Round(z / 20) })} {
			words := "method=adaptive factor=4 north-up=true " + kind
			want := r.resample(t, words)
			inFeet := strings.Replace(words, "noise=2", fmt.Sprint("noise=", 2/0.3048), 1)
			feet := r.mapped(func(z float64) float64 { return z/0.3048 - 70 }).resample(t, inFeet)
			wantVoidsOf(t, r, want, kind)
			turned := r.mapped(func(z float64) float64 { return z })
			slices.Reverse(turned.z)
			turned.GeoTransform = [6]float64{500000 + 24*30, -30, 0, 4100000 - 20*30, 0, 30}
			turned = turned.resample(t, words)
			for n, z := range want.z {
				near(t, (feet.z[n]+70)*0.3048, z, 1e-3, "feet", kind, n)
				near(t, turned.z[n], z, 1e-6, "turned", kind, n)
			}
		}
	}
}

// cliff is 100 m high, and meets the border and a void.
func cliff(angle float64) dem {
	return newDEM(30, 30, func(i, j int) float64 {
		if i >= 12 && i < 17 && j >= 13 && j < 16 {
			return math.NaN()
		}
		return 50 + math.Copysign(50, (float64(i)-14.3)*math.Cos(angle)+(float64(j)-14.4)*math.Sin(angle))
	})
}

func TestCliffsStayInRangeAtBordersAndVoidsToo(t *testing.T) {
	// No nodes that keep the means of a staircase overshoot by less than 10, nor by less than 13 if the ground two
	// cells away stays level: see build/benchmarks/bench_cliffs.py.
	allowed := map[string]float64{"no-overshoot=true": 0, "method=adaptive no-overshoot=true": 1e-3,
		"method=adaptive": 10, "method=adaptive cells=point": 10, "method=adaptive cells=mean": 17}
	for words, overshoot := range allowed {
		worst := 0.0
		for degrees := 0.0; degrees < 360; degrees += 7.5 {
			source := cliff(degrees * math.Pi / 180)
			out := source.resample(t, "factor=6 "+words)
			wantVoidsOf(t, source, out, words, degrees)
			for _, z := range out.z {
				if math.Abs(z-50)-50 > worst {
					worst = math.Abs(z-50) - 50
				}
			}
		}
		if worst > overshoot {
			t.Errorf("%s overshoots by %.2f", words, worst)
		}
	}
}

func TestAdaptiveRemovesTerraces(t *testing.T) {
	ramp := func(column, row float64) float64 { return 200 + 0.17*column + 0.08*row }
	r := newDEM(40, 40, func(i, j int) float64 { return math.Round(ramp(float64(i), float64(j))) })
	missed := func(words string) (sum float64) {
		out := r.resample(t, "factor=3 "+words)
		for n, z := range out.z {
			sum += math.Abs(z - ramp(r.node(out.centre(n))))
		}
		return sum
	}
	if ratio := missed("method=adaptive") / missed(""); !(ratio <= 0.4) {
		t.Errorf("its error is %.2f of smooth's", ratio)
	}
}

func TestAdaptiveRastersAgreeWithPointsAndCloseAroundTheGlobe(t *testing.T) {
	r := hills(36, 18).punched(8, 0.03)
	r.GeoTransform, r.CRS = [6]float64{-180, 10, 0, 90, 0, -10}, degreesWKT
	shifted := newDEM(36, 18, func(i, j int) float64 { return r.at((i+18)%36, j) })
	shifted.GeoTransform, shifted.CRS = [6]float64{0, 10, 0, 90, 0, -10}, degreesWKT
	for _, kind := range adaptiveKinds {
		out, s := r.resample(t, "method=adaptive factor=2 "+kind), shifted.surface(t, "method=adaptive "+kind)
		wantVoidsOf(t, r, out, kind)
		for n := 0; n < len(out.z); n += 35 {
			x, y := out.centre(n)
			near(t, sampleAt(t, s, Height, x, y), out.z[n], 1e-4, kind, n)
		}
	}
}

func TestAdaptiveRefusesWhatDoesNotApply(t *testing.T) {
	r := hills(3, 3)
	_, err := NewSurface(r.source(t), nil, nil, options(t, "method=adaptive degree=2"))
	wantError(t, err, CodeUsage, "--degree", "adaptive")
	_, err = NewSurface(r.source(t), []float64{0, 1, 3}, nil, options(t, "method=adaptive"))
	wantError(t, err, CodeUsage, "evenly spaced", "--method smooth")
}

func TestAdaptiveKeepsWaterLevelTwoCellsOffTheShore(t *testing.T) {
	const level, factor = 412, 5
	shores := map[string]func(x, y float64) float64{
		"hills":    func(x, y float64) float64 { return 6*(x-20) + 25*math.Sin(y/3.1) + 9*math.Sin(x/1.3+y/1.7) },
		"terraces": func(x, y float64) float64 { return 0.2*(x-20) + 0.6*math.Sin(y/4) },
	}
	for name, shore := range shores {
		r := newDEM(40, 36, func(i, j int) float64 { return level + math.Round(max(shore(float64(i), float64(j)), 0)) })
		nearLand := func(i, j int) bool {
			for y := max(j-2, 0); y <= min(j+2, r.Height-1); y++ {
				for x := max(i-2, 0); x <= min(i+2, r.Width-1); x++ {
					if r.at(x, y) != level {
						return true
					}
				}
			}
			return false
		}
		for _, kind := range adaptiveKinds {
			out, open := r.resample(t, fmt.Sprint("method=adaptive type=Float32 factor=", factor, " ", kind)), 0
			for n, z := range out.z {
				if !nearLand(n%out.Width/factor, n/out.Width/factor) {
					near(t, z, level, 0, name, kind, n)
					open++
				}
			}
			if open < len(out.z)/5 {
				t.Fatalf("below %s, only %d cells are open water", name, open)
			}
		}
	}
}

func TestAdaptiveDoesNotRippleAlongDikesAndSteps(t *testing.T) {
	const tolerance = 0.002 // of a bank of 7.3
	profiles := map[string]func(across int) bool{
		"dike": func(across int) bool { return across == 10 },
		"road": func(across int) bool { return across >= 9 && across < 12 },
		"step": func(across int) bool { return across > 10 },
	}
	for name, raised := range profiles {
		for _, alongRows := range []bool{true, false} {
			turn := func(i, j int) (int, int) {
				if alongRows {
					return i, j
				}
				return j, i
			}
			r := newDEM(24, 24, func(i, j int) float64 {
				_, across := turn(i, j)
				if raised(across) {
					return 107.4 + 0.13*float64(across)
				}
				return 100.1 + 0.13*float64(across)
			})
			for _, kind := range adaptiveKinds {
				out := r.resample(t, "method=adaptive factor=6 "+kind)
				for across := range out.Width {
					for along := 66; along < 78; along++ {
						near(t, out.at(turn(along, across)), out.at(turn(66, across)), tolerance, name, kind, across)
					}
				}
			}
		}
	}
}

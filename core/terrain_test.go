package core

import (
	"math"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

const degrees = 180 / math.Pi

// onMap builds heights from map coordinates.
func onMap(geoTransform [6]float64, crs string, z func(x, y float64) float64) dem {
	r := newDEM(30, 30, func(int, int) float64 { return 0 })
	r.GeoTransform, r.CRS = geoTransform, crs
	for n := range r.z {
		r.z[n] = z(r.centre(n))
	}
	return r
}

func TestProductsOfAParaboloidHaveTheirClosedForms(t *testing.T) {
	const k = 0.002 // z = −k·r²/2, a dome
	want := map[Product]func(x, y, r float64) float64{
		DzDx:             func(x, _, _ float64) float64 { return -k * x },
		DzDy:             func(_, y, _ float64) float64 { return -k * y },
		Slope:            func(_, _, r float64) float64 { return degrees * math.Atan(k*r) },
		Aspect:           func(x, y, _ float64) float64 { return math.Mod(degrees*math.Atan2(x, y)+360, 360) },
		ProfileCurvature: func(_, _, r float64) float64 { return k / math.Pow(1+k*k*r*r, 1.5) },
		PlanCurvature:    func(_, _, r float64) float64 { return 1 / r },
		Hillshade: func(x, y, r float64) float64 {
			return 1 + 254*max(0, (math.Sqrt(0.5)-k*x/2+k*y/2)/math.Sqrt(1+k*k*r*r))
		},
	}
	for _, g := range [][6]float64{{40, 10, 0, 400, 0, -10}, {-400, 10, 0, -90, 0, 7}, {100, 6, -8, 50, 8, 6}} {
		r := onMap(g, metresWKT, func(x, y float64) float64 { return -k * (x*x + y*y) / 2 })
		for product, f := range want {
			for _, words := range []string{"", "factor=3", "size=131,67", "method=classic factor=2", "no-overshoot=true factor=0.8"} {
				out := r.resample(t, "type=Float64 product="+string(product)+" "+words)
				for n, got := range out.z {
					x, y := out.centre(n)
					if column, row := r.node(x, y); min(column, row, 29-column, 29-row) > 6 && math.Hypot(x, y) > 60 && math.Abs(x) > 1 {
						w := f(x, y, math.Hypot(x, y))
						near(t, got, w, 1e-5*math.Abs(w)+1e-7, product, g, words, n)
					}
				}
			}
		}
	}
}

func TestDerivativesAreThoseOfTheSurfaceWeightsIncluded(t *testing.T) {
	r := noise(16, 16, 20, 0, 60).punched(9, 0.1)
	r.GeoTransform = [6]float64{0, 30, 0, 0, 0, -20}
	for _, words := range []string{"", "method=classic", "power=3 degree=2", "no-overshoot=true", "cells=mean"} {
		s := r.surface(t, words)
		for n := range 150 {
			x, y := 1.3+float64(n)*3.17, -1.1-math.Mod(float64(n)*37.7, 317)
			if n%5 == 0 && words != "no-overshoot=true" {
				x, y = r.centre(n) // a node
			}
			const h = 1e-4
			slope := func(of Product, dx, dy float64) float64 {
				return (sampleAt(t, s, of, x+dx, y+dy) - sampleAt(t, s, of, x-dx, y-dy)) / (2 * h)
			}
			p, q := sampleAt(t, s, DzDx, x, y), sampleAt(t, s, DzDy, x, y)
			if math.IsNaN(p) || p == 0 && q == 0 {
				continue
			}
			near(t, p, slope(Height, h, 0), 1e-5, words, n)
			near(t, q, slope(Height, 0, h), 1e-5, words, n)
			xx, xy, yy, steepness := slope(DzDx, h, 0), slope(DzDx, 0, h), slope(DzDy, 0, h), p*p+q*q
			near(t, sampleAt(t, s, ProfileCurvature, x, y), -(xx*p*p+2*xy*p*q+yy*q*q)/(steepness*math.Pow(1+steepness, 1.5)), 1e-3, words, n)
			near(t, sampleAt(t, s, PlanCurvature, x, y)*math.Sqrt(steepness), -(xx*q*q-2*xy*p*q+yy*p*p)/steepness, 1e-3, words, n)
		}
	}
}

func TestFloat32CurvatureOfHighGroundIsNotNoise(t *testing.T) {
	r := noise(20, 20, 21, 8000, 4)
	narrow, err := NewArraySource(Info{Grid: r.Grid}, []Array{float32Copy(r)}, nil)
	must(t, err)
	for _, words := range []string{"product=profile-curvature factor=4", "product=slope factor=4", "product=dzdx size=131,137", "product=dzdy size=131,137"} {
		want := r.resample(t, words)
		atEachKernelLevel(t, func(t *testing.T) {
			for n, got := range rendered(t, narrow, options(t, words), nil).z {
				near(t, got, want.z[n], 2e-6+1e-4*math.Abs(want.z[n]), words, n)
			}
		})
	}
}

func float32Copy(r dem) Array {
	narrow := Float32Block(r.window(), make([]float32, len(r.z))).Array()
	raster.Copy(narrow, Float64Block(r.window(), r.z).Array())
	return narrow
}

func TestUnitsNeedNoScaleFlag(t *testing.T) {
	slopeOf := func(r dem, unit, words string) float64 {
		source, err := NewArraySource(Info{Grid: r.Grid, Band: Band{Unit: unit}}, []Array{Float64Block(r.window(), r.z).Array()}, nil)
		must(t, err)
		return rendered(t, source, options(t, "product=slope slope-unit=percent "+words), nil).at(15, 15)
	}
	ramp := onMap([6]float64{0, 10, 0, 0, 0, -10}, feetWKT, func(x, _ float64) float64 { return x })
	near(t, slopeOf(ramp, "", ""), 100, 1e-6, "feet both ways")
	near(t, slopeOf(ramp, "m", ""), 100/0.3048, 1e-6, "metres over feet")
	near(t, slopeOf(ramp, "m", "z-factor=2"), 200, 1e-6, "z-factor")
	ramp.CRS = `COMPD_CS["both",` + metresWKT + `,VERT_CS["height",VERT_DATUM["datum",2005],UNIT["US survey foot",0.304800609601219]]]`
	near(t, slopeOf(ramp, "", ""), 30.4800609601219, 1e-6, "a vertical CRS in feet")

	// On WGS 84 at 60° a degree is 55800.0 m of longitude and 111412.3 m of latitude.
	at60 := [6]float64{10, 0.001, 0, 60.0155, 0, -0.001}
	near(t, slopeOf(onMap(at60, degreesWKT, func(x, _ float64) float64 { return 55800 * (x - 10) }), "", ""), 100, 1e-3, "east")
	near(t, slopeOf(onMap(at60, degreesWKT, func(_, y float64) float64 { return 111412.3 * (y - 60) }), "", "src-nodata=none"), 100, 1e-3, "north")
}

func TestAspectCountsFromTheNorthOfTheOutput(t *testing.T) {
	r := onMap([6]float64{500000, 40, 0, 4100000, 0, -40}, metresWKT, func(_, y float64) float64 { return (4100000 - y) / 10 })
	sin, cos := math.Sincos(30 / degrees) // the output's north is the source's bearing 30°
	turned := bentProjector(func(x, y float64) (float64, float64) {
		u, v := x-500600, y-4099400
		return 500600 + 2*(cos*u+sin*v), 4099400 + 2*(cos*v-sin*u)
	})
	near(t, rendered(t, r.source(t), bentOptions(t, "product=aspect", 50), turned).at(14, 14), 330, 1e-5)
	near(t, rendered(t, r.source(t), bentOptions(t, "product=slope", 50), turned).at(14, 14), degrees*math.Atan(0.1), 1e-6, "the output's scale does not count")
}

func TestFlatGroundHasNoAspectAndNoCurvature(t *testing.T) {
	flat := noise(9, 9, 0, 412.3, 0)
	for product, want := range map[string]float64{"aspect": math.NaN(), "slope": 0, "plan-curvature": 0, "profile-curvature": 0} {
		for _, grid := range []string{"factor=2", "size=131,137"} {
			for n, got := range flat.resample(t, grid+" product="+product).z {
				near(t, got, want, 0, product, n)
			}
		}
	}
}

package core

import (
	"math"
	"testing"
)

// scarp is a gentle plain that rises by 60 m within two cells, along a slanting line.
func scarp(column, row float64) float64 {
	return 200 + 0.1*row + 30*math.Tanh(1.5*(column-30-0.3*row))
}

// noisyScarp has noise of about 2 m, correlated between neighbours, and is in whole metres.
func noisyScarp() dem {
	white := noise(61, 51, 4, 0, 1)
	mean, square := 0.0, 0.0
	for _, z := range white.z {
		mean += z / float64(len(white.z))
		square += z * z / float64(len(white.z))
	}
	deviation := math.Sqrt(square - mean*mean)
	return newDEM(60, 50, func(i, j int) float64 {
		four := white.at(i, j) + white.at(i+1, j) + white.at(i, j+1) + white.at(i+1, j+1)
		return math.Round(scarp(float64(i), float64(j)) + (four-4*mean)/deviation)
	})
}

// missed returns the mean errors of a raster of the scarp's ground: on the plains, and within two cells of the scarp.
func missed(source, out dem) (plains, slope float64) {
	var sums, counts [2]float64
	for n, z := range out.z {
		column, row := source.node(out.centre(n))
		part := 0
		if math.Abs(column-30-0.3*row) < 2 {
			part = 1
		}
		sums[part] += math.Abs(z - scarp(column, row))
		counts[part]++
	}
	return sums[0] / counts[0], sums[1] / counts[1]
}

func TestNoiseBeatsABlurOnPlainsAndOnScarpsAlike(t *testing.T) {
	r := noisyScarp()
	blurred := newDEM(r.Width, r.Height, func(i, j int) (mean float64) {
		for n := range 9 {
			mean += r.at(min(max(i+n%3-1, 0), r.Width-1), min(max(j+n/3-1, 0), r.Height-1)) / 9
		}
		return mean
	})
	for _, grid := range []string{"factor=3", "factor=1", "factor=0.5"} {
		blurOnPlains, blurOnScarp := missed(r, blurred.resample(t, grid))
		onPlains, onScarp := missed(r, r.resample(t, grid+" noise=2"))
		if !(onPlains < 0.85*blurOnPlains && onScarp < 0.85*blurOnScarp) {
			t.Errorf("%s: it errs by %.2f and %.2f, and a blur by %.2f and %.2f",
				grid, onPlains, onScarp, blurOnPlains, blurOnScarp)
		}
	}
	sameBits(t, r.resample(t, "noise=2").z, r.resample(t, "noise=2 method=adaptive factor=1").z, "no grid")
}

func TestSlightNoiseLeadsIntoThePlainMethod(t *testing.T) {
	const mostPerNoise = 20 // no height moves by more than this many times the noise
	r := noisyScarp()
	plain := r.resample(t, "method=adaptive factor=3")
	for text, level := range map[string]float64{"0": 0, "1e-4": 1e-4, "0.01": 0.01, "0.1": 0.1} {
		out := r.resample(t, "factor=3 noise="+text)
		wantVoidsOf(t, r, out, text)
		for n, z := range out.z {
			near(t, z, plain.z[n], mostPerNoise*level, text, n)
		}
	}
}

func TestNoiseRefusesOptionsThatKeepHeights(t *testing.T) {
	source := hills(3, 3).source(t)
	for _, words := range []string{
		"noise=4 method=smooth", "method=classic noise=4", "noise=4 cells=point", "noise=4 cells=mean",
		"noise=4 no-overshoot=true",
	} {
		_, err := NewSurface(source, nil, nil, options(t, words))
		wantError(t, err, CodeUsage, "--noise", "leave out")
	}
	var o Options
	wantError(t, o.Set("noise", "-1"), CodeUsage, "--noise", "from 0 up")
}

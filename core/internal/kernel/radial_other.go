//go:build !amd64

package kernel

func hasRadialVectors() bool { return false }

// These are never reached, since only x86-64 has the radial kernels in vectors.

func radialsAVX2(_ *[MostCentres]float64, _ *Radials, _ int, _, _, _ float64) {}

func radialSumAVX2(_ *[MostCentres]float64, _ *Radials, _ int, _, _, _ float64) float64 { return 0 }

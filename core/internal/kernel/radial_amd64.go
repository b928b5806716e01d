package kernel

func hasRadialVectors() bool { return Active != Go }

//go:noescape
func radialsAVX2(dst *[MostCentres]float64, centres *Radials, count int, x, y, core float64)

//go:noescape
func radialSumAVX2(weights *[MostCentres]float64, centres *Radials, count int, x, y, core float64) float64

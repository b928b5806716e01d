package core

import (
	"math"
	"strings"

	"github.com/demshep/demshep/core/internal/wkt"
)

// A terrain turns the surface's derivatives into slope and its kin.
type terrain struct {
	crs     wkt.CRS
	grid    affine
	zMetres float64 // metres in one unit of height
	percent bool
	// The unit vector towards the light.
	lightEast, lightNorth, lightUp float64
}

func newTerrain(m *model, o Options) *terrain {
	t := &terrain{crs: m.crs, grid: m.info.affine(), percent: o.percent}
	horizontal := m.crs.Unit
	if m.crs.Geographic {
		horizontal = 1
	}
	switch stated := metresIn(m.info.Unit); {
	case o.zFactor != 0:
		t.zMetres = o.zFactor * horizontal
	case m.crs.UnitName == "":
		t.zMetres = 1 // with map units unknown, the unit of heights tells nothing
	case stated != 0:
		t.zMetres = stated
	case m.crs.VerticalUnit != 0:
		t.zMetres = m.crs.VerticalUnit
	default:
		t.zMetres = horizontal
	}
	azimuth, altitude := o.sun()
	t.lightEast, t.lightNorth, t.lightUp = math.Sin(azimuth)*math.Cos(altitude), math.Cos(azimuth)*math.Cos(altitude), math.Sin(altitude)
	return t
}

// HeightMetres returns the metres in one unit of a source's heights. The
// option "z-factor" decides, or else the band's unit, the vertical CRS, or the
// horizontal unit of a projected CRS.
func HeightMetres(info Info, o Options) float64 {
	return newTerrain(&model{heightSource: &heightSource{info: info}, crs: wkt.Describe(info.CRS)}, o).zMetres
}

// metresIn returns 0 for a unit that it does not know.
func metresIn(unit string) float64 {
	switch strings.NewReplacer(" ", "", "_", "", "-", "", ".", "").Replace(strings.ToLower(unit)) {
	case "m", "metre", "metres", "meter", "meters":
		return 1
	case "ft", "foot", "feet", "internationalfoot", "internationalfeet":
		return 0.3048
	case "usft", "ftus", "footus", "ussurveyfoot", "ussurveyfeet":
		return 1200.0 / 3937
	case "km", "kilometre", "kilometres", "kilometer", "kilometers":
		return 1000
	case "dm", "decimetre", "decimetres", "decimeter", "decimeters":
		return 0.1
	case "cm", "centimetre", "centimetres", "centimeter", "centimeters":
		return 0.01
	case "mm", "millimetre", "millimetres", "millimeter", "millimeters":
		return 0.001
	}
	return 0
}

// A metric is the columns and rows crossed in one metre east and one metre north.
type metric struct{ columnEast, rowEast, columnNorth, rowNorth float64 }

// metricAt takes a position counted in cells from the source's corner.
func (t *terrain) metricAt(column, row float64) metric {
	_, y := t.grid.apply(column, row)
	east, north := t.crs.MetresPerUnit(y)
	det := t.grid.determinant()
	return metric{t.grid[5] / det / east, -t.grid[4] / det / east, -t.grid[2] / det / north, t.grid[1] / det / north}
}

// facing turns the metric so that north is the direction of a step in columns and rows.
func (m metric) facing(columns, rows float64) metric {
	det := m.columnEast*m.rowNorth - m.columnNorth*m.rowEast
	east, north := (columns*m.rowNorth-rows*m.columnNorth)/det, (rows*m.columnEast-columns*m.rowEast)/det
	length := math.Sqrt(east*east + north*north)
	if !(length > 0) {
		return m
	}
	sin, cos := east/length, north/length
	return metric{
		cos*m.columnEast - sin*m.columnNorth, cos*m.rowEast - sin*m.rowNorth,
		sin*m.columnEast + cos*m.columnNorth, sin*m.rowEast + cos*m.rowNorth,
	}
}

// derive fills out with a product. d holds the derivatives by column and row in the order x, y, xx, xy, yy.
func derive[T float](t *terrain, product Product, m metric, d *[5][]T, out []T) {
	const degrees = 180 / math.Pi
	ce, re, cn, rn := m.columnEast*t.zMetres, m.rowEast*t.zMetres, m.columnNorth*t.zMetres, m.rowNorth*t.zMetres
	byColumn, byRow := d[0][:len(out)], d[1][:len(out)]
	gradient := func(i int) (east, north float64) {
		return ce*float64(byColumn[i]) + re*float64(byRow[i]), cn*float64(byColumn[i]) + rn*float64(byRow[i])
	}
	switch product {
	case DzDx, DzDy:
		if product == DzDy {
			ce, re = cn, rn
		}
		for i := range out {
			p, _ := gradient(i)
			out[i] = T(p)
		}
	case Slope:
		for i := range out {
			if p, q := gradient(i); t.percent {
				out[i] = T(100 * math.Sqrt(p*p+q*q))
			} else {
				out[i] = T(degrees * math.Atan(math.Sqrt(p*p+q*q)))
			}
		}
	case Aspect:
		for i := range out {
			p, q := gradient(i)
			if out[i] = T(180 + degrees*math.Atan2(p, q)); p == 0 && q == 0 {
				out[i] = T(math.NaN())
			} else if out[i] >= 360 {
				out[i] = 0
			}
		}
	case Hillshade:
		for i := range out {
			p, q := gradient(i)
			out[i] = T(1 + 254*max(0, (t.lightUp-p*t.lightEast-q*t.lightNorth)/math.Sqrt(1+p*p+q*q)))
		}
	case ProfileCurvature, PlanCurvature:
		for i := range out {
			p, q := gradient(i)
			steepness := p*p + q*q
			// The second derivative is taken along the gradient for the profile, and across it for the plan.
			east, north, divisor := p, q, steepness*(1+steepness)*math.Sqrt(1+steepness)
			if product == PlanCurvature {
				east, north, divisor = -q, p, steepness*math.Sqrt(steepness)
			}
			c, r := east*m.columnEast+north*m.columnNorth, east*m.rowEast+north*m.rowNorth
			if out[i] = 0; steepness > 1e-24 {
				out[i] = T(-t.zMetres * (float64(d[2][i])*c*c + 2*float64(d[3][i])*c*r + float64(d[4][i])*r*r) / divisor)
			}
		}
	}
}

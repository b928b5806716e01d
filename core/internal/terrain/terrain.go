package terrain

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Terrain holds what the products need besides derivatives.
type Terrain struct {
	Ground  *raster.Ground
	zMetres float64 // metres in one unit of height
	percent bool
	// The unit vector towards the light.
	lightEast, lightNorth, lightUp float64
}

// New takes the ground of the surface's nodes, and the unit that the band states.
func New(ground *raster.Ground, unit string, o option.Settings) *Terrain {
	azimuth, altitude := o.Sun()
	return &Terrain{
		Ground: ground, zMetres: ground.CRS.HeightMetres(unit, o.ZFactor), percent: o.Percent,
		lightEast: math.Sin(azimuth) * math.Cos(altitude), lightNorth: math.Cos(azimuth) * math.Cos(altitude), lightUp: math.Sin(altitude),
	}
}

// Unit returns that of a product other than the height.
func Unit(o option.Settings) string {
	switch product := o.Product(); {
	case product == option.Slope && o.Percent:
		return "percent"
	case product == option.Slope || product == option.Aspect:
		return "degree"
	case option.Order(product) == 2:
		return "1/m"
	}
	return ""
}

// Derive fills out with a product.
func Derive[T raster.Float](t *Terrain, product option.Product, m raster.Metric, d *Derivatives[T], out []T) {
	const degrees = 180 / math.Pi
	ce, re, cn, rn := m.ColumnEast*t.zMetres, m.RowEast*t.zMetres, m.ColumnNorth*t.zMetres, m.RowNorth*t.zMetres
	byColumn, byRow := d.X[:len(out)], d.Y[:len(out)]
	gradient := func(i int) (east, north float64) {
		return ce*float64(byColumn[i]) + re*float64(byRow[i]), cn*float64(byColumn[i]) + rn*float64(byRow[i])
	}
	switch product {
	case option.DzDx, option.DzDy:
		if product == option.DzDy {
			ce, re = cn, rn
		}
		for i := range out {
			p, _ := gradient(i)
			out[i] = T(p)
		}
	case option.Slope:
		for i := range out {
			if p, q := gradient(i); t.percent {
				out[i] = T(100 * math.Sqrt(p*p+q*q))
			} else {
				out[i] = T(degrees * math.Atan(math.Sqrt(p*p+q*q)))
			}
		}
	case option.Aspect:
		for i := range out {
			p, q := gradient(i)
			out[i] = T(180 + degrees*math.Atan2(p, q))
			if p == 0 && q == 0 {
				out[i] = T(math.NaN())
			} else if out[i] >= 360 {
				out[i] = 0
			}
		}
	case option.Hillshade:
		if narrow, isNarrow := any(d).(*Derivatives[float32]); isNarrow {
			light := kernel.Light{ColumnEast: float32(ce), RowEast: float32(re), ColumnNorth: float32(cn), RowNorth: float32(rn),
				East: float32(t.lightEast), North: float32(t.lightNorth), Up: float32(t.lightUp)}
			kernel.Shade(any(out).([]float32), narrow.X, narrow.Y, light)
			return
		}
		for i := range out {
			p, q := gradient(i)
			out[i] = T(1 + 254*max(0, (t.lightUp-p*t.lightEast-q*t.lightNorth)/math.Sqrt(1+p*p+q*q)))
		}
	case option.ProfileCurvature, option.PlanCurvature:
		for i := range out {
			p, q := gradient(i)
			steepness := p*p + q*q
			// The second derivative is taken along the gradient for the profile, and across it for the plan.
			east, north, divisor := p, q, steepness*(1+steepness)*math.Sqrt(1+steepness)
			if product == option.PlanCurvature {
				east, north, divisor = -q, p, steepness*math.Sqrt(steepness)
			}
			c, r := east*m.ColumnEast+north*m.ColumnNorth, east*m.RowEast+north*m.RowNorth
			out[i] = 0
			if !(steepness <= 1e-24) {
				out[i] = T(-t.zMetres * (float64(d.XX[i])*c*c + 2*float64(d.XY[i])*c*r + float64(d.YY[i])*r*r) / divisor)
			}
		}
	}
}

package terrain

import (
	"math"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

const degreesInRadian = 180 / math.Pi

// A Terrain holds what the products need besides derivatives.
type Terrain struct {
	Ground *raster.Ground

	zMetres float64 // The metres in one unit of height.
	percent bool    // Slope is in percent, not in degrees.
	aspect  option.AspectStyle
	shader  shader
}

// New takes the ground of the surface's nodes, and the unit that the band states.
func New(ground *raster.Ground, unit string, o option.Settings) *Terrain {
	return &Terrain{
		Ground:  ground,
		zMetres: ground.CRS.HeightMetres(unit, o.ZFactor),
		percent: o.Percent,
		aspect:  o.Aspect,
		shader:  newShader(o),
	}
}

// ForHeightsTimes returns the terrain for the same ground, in heights that are all so many times larger.
func (t *Terrain) ForHeightsTimes(factor float64) *Terrain {
	scaled := *t
	scaled.zMetres /= factor
	return &scaled
}

// Survey measures the scale of the source's projection, if it has to be, on the caller's goroutine. Otherwise the first
// product would do so on a worker's.
func (t *Terrain) Survey() { t.Ground.Uniform() }

// Unit returns the unit of a product other than the height.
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

// gradients give the rise per metre at each of a run of points.
type gradients[T raster.Float] struct {
	byColumn, byRow []T
	// factors is the metric times the metres in a unit of height.
	factors raster.Metric
}

func newGradients[T raster.Float](d *Derivatives[T], count int, m raster.Metric, zMetres float64) gradients[T] {
	return gradients[T]{
		byColumn: d.X[:count],
		byRow:    d.Y[:count],
		factors: raster.Metric{
			ColumnEast:  m.ColumnEast * zMetres,
			RowEast:     m.RowEast * zMetres,
			ColumnNorth: m.ColumnNorth * zMetres,
			RowNorth:    m.RowNorth * zMetres,
		},
	}
}

// at returns p and q, the rise east and the rise north at point i.
func (g *gradients[T]) at(i int) (p, q float64) {
	byColumn, byRow := float64(g.byColumn[i]), float64(g.byRow[i])
	p = g.factors.ColumnEast*byColumn + g.factors.RowEast*byRow
	q = g.factors.ColumnNorth*byColumn + g.factors.RowNorth*byRow
	return p, q
}

// Derive fills out with a product, from the derivatives of as many points, which share the metric m.
func Derive[T raster.Float](t *Terrain, product option.Product, m raster.Metric, d *Derivatives[T], out []T) {
	zMetres := t.zMetres
	if product == option.Hillshade {
		zMetres *= t.shader.exaggeration
	}
	g := newGradients(d, len(out), m, zMetres)
	switch product {
	case option.DzDx:
		for i := range out {
			p, _ := g.at(i)
			out[i] = T(p)
		}
	case option.DzDy:
		for i := range out {
			_, q := g.at(i)
			out[i] = T(q)
		}
	case option.Slope:
		slopes(&g, t.percent, out)
	case option.Aspect:
		aspects(&g, t.aspect, out)
	case option.Hillshade:
		shade(&g, &t.shader, out)
	case option.ProfileCurvature, option.PlanCurvature:
		curvatures(&g, product, m, zMetres, d, out)
	case option.D2zDx2, option.D2zDxDy, option.D2zDy2:
		secondDerivatives(product, m, zMetres, d, out)
	}
}

func slopes[T raster.Float](g *gradients[T], percent bool, out []T) {
	for i := range out {
		p, q := g.at(i)
		rise := math.Sqrt(p*p + q*q)
		if percent {
			out[i] = T(100 * rise)
		} else {
			out[i] = T(degreesInRadian * math.Atan(rise))
		}
	}
}

// aspects gives the way that the ground faces, which is against the gradient, from 0 up to but without 360.
func aspects[T raster.Float](g *gradients[T], style option.AspectStyle, out []T) {
	flat := T(math.NaN())
	if style.ZeroForFlat {
		flat = 0
	}
	for i := range out {
		p, q := g.at(i)
		if p == 0 && q == 0 {
			out[i] = flat
			continue
		}
		if style.Trigonometric {
			p, q = q, p // Swapping the axes turns clockwise from north into anticlockwise from east.
		}
		out[i] = T(180 + degreesInRadian*math.Atan2(p, q))
		if out[i] >= 360 {
			out[i] = 0
		}
	}
}

// curvatures gives -vᵀHv / divisor, with H the second derivatives on the ground. For the profile, v is the gradient
// (p, q) and the divisor is (p² + q²)(1 + p² + q²)^1.5. For the plan, v is (-q, p) and the divisor is (p² + q²)^1.5.
func curvatures[T raster.Float](
	g *gradients[T], product option.Product, m raster.Metric, zMetres float64, d *Derivatives[T], out []T,
) {
	// Ground with a gradient under 1e-12 is flat but for rounding, and has no direction to bend in.
	const flatSteepness = 1e-24
	for i := range out {
		p, q := g.at(i)
		steepness := p*p + q*q
		if steepness <= flatSteepness {
			out[i] = 0
			continue
		}
		east, north := p, q
		divisor := steepness * (1 + steepness) * math.Sqrt(1+steepness)
		if product == option.PlanCurvature {
			east, north = -q, p
			divisor = steepness * math.Sqrt(steepness)
		}
		// The second derivatives are by column and row, so v is turned into those.
		columns := east*m.ColumnEast + north*m.ColumnNorth
		rows := east*m.RowEast + north*m.RowNorth
		bend := float64(d.XX[i])*columns*columns + 2*float64(d.XY[i])*columns*rows + float64(d.YY[i])*rows*rows
		out[i] = T(-zMetres * bend / divisor)
	}
}

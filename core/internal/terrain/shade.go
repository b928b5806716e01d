package terrain

import (
	"cmp"
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A hillshade runs from darkest to brightest, which leaves 0 for voids. All kinds of shading are gdaldem's.
const (
	darkest   = 1
	brightest = 255
)

const rightAngle = math.Pi / 2

// A light is the unit vector towards a sun.
type light struct{ east, north, up float64 }

// newLight takes angles in radians.
func newLight(azimuth, altitude float64) light {
	return light{
		east:  math.Sin(azimuth) * math.Cos(altitude),
		north: math.Cos(azimuth) * math.Cos(altitude),
		up:    math.Sin(altitude),
	}
}

// cosine returns the cosine of the angle between the light and the normal of ground with the gradient (p, q).
func (l light) cosine(p, q float64) float64 {
	return (l.up - p*l.east - q*l.north) / math.Sqrt(1+p*p+q*q)
}

// A shader turns a gradient into a shade.
type shader struct {
	shading      option.Shading
	exaggeration float64
	sun          light
	// towardsSun is the sun's direction on the ground, which it has even when it stands overhead.
	towardsSun light
	// fan has the directions on the ground of the four suns of a multidirectional shade.
	fan [4]light
	// level is the cosine of the suns' altitude.
	level float64
}

func newShader(o option.Settings) shader {
	azimuth, altitude := o.Sun()
	return shader{
		shading:      o.Shading,
		exaggeration: cmp.Or(o.Exaggeration, 1),
		sun:          newLight(azimuth, altitude),
		towardsSun:   newLight(azimuth, 0),
		fan: [...]light{
			newLight(azimuth-rightAngle, 0),
			newLight(azimuth-rightAngle/2, 0),
			newLight(azimuth, 0),
			newLight(azimuth+rightAngle/2, 0),
		},
		level: math.Cos(altitude),
	}
}

func shade[T raster.Float](g *gradients[T], s *shader, out []T) {
	if narrow, isNarrow := any(g).(*gradients[float32]); isNarrow && s.shading == option.Standard {
		kernel.Shade(any(out).([]float32), narrow.byColumn, narrow.byRow, kernel.Light{
			ColumnEast:  float32(g.factors.ColumnEast),
			RowEast:     float32(g.factors.RowEast),
			ColumnNorth: float32(g.factors.ColumnNorth),
			RowNorth:    float32(g.factors.RowNorth),
			East:        float32(s.sun.east),
			North:       float32(s.sun.north),
			Up:          float32(s.sun.up),
		})
		return
	}
	for i := range out {
		p, q := g.at(i)
		var brightness float64
		switch s.shading {
		case option.Standard:
			brightness = s.sun.cosine(p, q)
		case option.Multidirectional:
			brightness = s.multidirectional(p, q)
		case option.Combined:
			brightness = s.combined(p, q)
		case option.Igor:
			brightness = s.igor(p, q)
		}
		out[i] = T(darkest + (brightest-darkest)*max(0, brightness))
	}
}

// multidirectional mixes four suns that stand 45° apart, by default at 225°, 270°, 315° and 360°. Each is weighted by
// the square of the ground's fall towards it, so the sun that models a slope best counts most. The weights sum to
// 2(p² + q²).
func (s *shader) multidirectional(p, q float64) float64 {
	steepness := p*p + q*q
	if steepness == 0 {
		return s.sun.up
	}
	sum := 0.0
	for k := range s.fan {
		fall := -p*s.fan[k].east - q*s.fan[k].north
		lit := s.sun.up + s.level*fall
		// This is max(lit, 0), which is slow, without a branch, which would be hard to predict.
		sum += fall * fall * (lit + math.Abs(lit)) / 2
	}
	return sum / (2 * steepness * math.Sqrt(1+steepness))
}

// combined darkens by the angle to the sun times the slope, each as a share of a right angle. Flat ground is white.
func (s *shader) combined(p, q float64) float64 {
	toSun := math.Acos(min(max(s.sun.cosine(p, q), -1), 1))
	slope := math.Atan(math.Sqrt(p*p + q*q))
	return 1 - toSun*slope/(rightAngle*rightAngle)
}

// igor darkens by the slope, as a share of a right angle, times how far the ground faces away from the sun, as a
// share of a half turn. That is soft enough to lie under a map's other layers.
func (s *shader) igor(p, q float64) float64 {
	slope := math.Atan(math.Sqrt(p*p + q*q))
	along := -p*s.towardsSun.east - q*s.towardsSun.north
	across := p*s.towardsSun.north - q*s.towardsSun.east
	turnedAway := math.Abs(math.Atan2(across, along))
	return 1 - slope/rightAngle*turnedAway/math.Pi
}

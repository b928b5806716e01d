package crs

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Projected tells of a map projection, whose scale may differ from the ground's.
func (c CRS) Projected() bool { return c.root.is("PROJCS", "PROJCRS", "PROJECTEDCRS") }

// simplified gives a name one spelling in WKT 1 and WKT 2.
func simplified(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", " ")) }

func (c CRS) method() string { return simplified(c.root.find("PROJECTION", "METHOD").name()) }

// parameter returns the first of some parameters that the projection has: a length in metres, an angle in radians.
// defaultUnit serves for WKT 1, whose parameters state none.
func (c CRS) parameter(defaultUnit, fallback float64, names ...string) float64 {
	for _, p := range cmp.Or(c.root.child("CONVERSION"), c.root).all("PARAMETER") {
		if !slices.Contains(names, simplified(p.name())) {
			continue
		}
		if value, err := strconv.ParseFloat(p.value(1), 64); err == nil {
			return value * p.child("LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT").positive(1, defaultUnit)
		}
	}
	return fallback
}

func (c CRS) scaleFactor() float64 {
	return c.parameter(1, 1, "scale factor", "scale factor at natural origin")
}

// regionalMethods are parts of the names of projections that serve a zone or a country.
var regionalMethods = []string{
	"transverse mercator", "lambert conic", "lambert conformal", "oblique", "krovak", "cassini", "new zealand",
}

// Regional tells of a projection that is used for a zone or a country, across which its scale is all but true.
func (c CRS) Regional() bool {
	method := c.method()
	return slices.ContainsFunc(regionalMethods, func(family string) bool { return strings.Contains(method, family) })
}

// TransverseScale returns about how much a transverse Mercator projection enlarges the ground at x. On a sphere of
// radius a that is k₀·cosh(d/a), at the distance d from the central meridian. It is NaN for another projection.
func (c CRS) TransverseScale(x float64) float64 {
	if c.method() != "transverse mercator" {
		return math.NaN()
	}
	distance := x*c.Unit - c.parameter(c.Unit, 0, "false easting")
	return c.scaleFactor() * math.Cosh(distance/c.semiMajor)
}

// webMercator tells of the projection that treats latitudes on an ellipsoid as if they were on a sphere.
func (c CRS) webMercator() bool {
	method := c.method()
	return strings.Contains(method, "pseudo mercator") ||
		strings.Contains(method, "auxiliary sphere") ||
		strings.Contains(c.root.child("EXTENSION").value(1), "+a=6378137 +b=6378137")
}

// Mercator returns, for such a projection, the metres east and north that one unit spans at y. For another it is nil.
//
// On the map y = R·ψ, with the isometric latitude ψ = atanh(sin φ) − e·atanh(e·sin φ). That gives the latitude φ, and
// the length of its parallel over that of the map's equator gives the scale.
func (c CRS) Mercator() func(y float64) (east, north float64) {
	web := c.webMercator()
	if !c.Projected() || !web && !strings.HasPrefix(c.method(), "mercator") {
		return nil
	}
	mapEccSquared := c.eccSquared // of the figure that is projected
	if web || strings.Contains(c.method(), "spherical") {
		mapEccSquared = 0
	}
	e := math.Sqrt(mapEccSquared)
	trueParallel := c.parameter(degree, 0, "standard parallel 1", "latitude of 1st standard parallel")
	sin, cos := math.Sincos(trueParallel)
	radius := c.semiMajor * c.scaleFactor() * cos / math.Sqrt(1-mapEccSquared*sin*sin)
	equator := c.parameter(c.Unit, 0, "false northing")

	return func(y float64) (east, north float64) {
		const rounds = 4 // Each gains a factor of e², which is two digits on the Earth.
		isometric := (y*c.Unit - equator) / radius
		sin := math.Tanh(isometric)
		for round := 0; round < rounds && e > 0; round++ {
			sin = math.Tanh(isometric + e*math.Atanh(e*sin))
		}
		w := 1 - c.eccSquared*sin*sin
		east = c.Unit * c.semiMajor * math.Sqrt((1-sin*sin)/w) / radius
		// The two scales differ only where the projected figure is not the ground's.
		north = east * (1 - c.eccSquared) / w * (1 - mapEccSquared*sin*sin) / (1 - mapEccSquared)
		return east, north
	}
}

// Unprojected returns the CRS, in degrees east and north, that one in WKT 2 is a projection of.
func (c CRS) Unprojected() string {
	parts := []string{`"unprojected"`}
	for _, part := range c.root.child("BASEGEOGCRS", "BASEGEODCRS").all("DYNAMIC", "DATUM", "ENSEMBLE", "PRIMEM") {
		parts = append(parts, part.text)
	}
	parts = append(parts, `CS[ellipsoidal,2]`, `AXIS["longitude",east]`, `AXIS["latitude",north]`,
		`ANGLEUNIT["degree",0.0174532925199433]`)
	return "GEOGCRS[" + strings.Join(parts, ",") + "]"
}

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

func simplified(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", " ")) }

func (c CRS) method() string { return simplified(c.root.find("PROJECTION", "METHOD").name()) }

// parameter returns the first of these that the projection has: a length in metres, an angle in radians.
func (c CRS) parameter(defaultUnit, fallback float64, names ...string) float64 {
	for _, p := range cmp.Or(c.root.child("CONVERSION"), c.root).children {
		if p.is("PARAMETER") && len(p.values) > 1 && slices.Contains(names, simplified(p.name())) {
			if v, err := strconv.ParseFloat(p.values[1], 64); err == nil {
				return v * p.child("LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT").number(1, defaultUnit)
			}
		}
	}
	return fallback
}

// Regional tells of a projection that is used for a zone or a country, across which its scale is all but true.
func (c CRS) Regional() bool {
	return slices.ContainsFunc([]string{"transverse mercator", "lambert conic", "lambert conformal", "oblique", "krovak", "cassini", "new zealand"},
		func(family string) bool { return strings.Contains(c.method(), family) })
}

// TransverseScale returns about how much a transverse Mercator projection enlarges the ground at x. It is NaN for another.
func (c CRS) TransverseScale(x float64) float64 {
	if c.method() != "transverse mercator" {
		return math.NaN()
	}
	return c.parameter(1, 1, "scale factor", "scale factor at natural origin") * math.Cosh((x*c.Unit-c.parameter(c.Unit, 0, "false easting"))/c.semiMajor)
}

// Mercator returns, for such a projection, the metres east and north that one unit spans at y. For another it is nil.
func (c CRS) Mercator() func(y float64) (east, north float64) {
	method := c.method()
	web := strings.Contains(method, "pseudo mercator") || strings.Contains(method, "auxiliary sphere") || strings.Contains(c.root.child("EXTENSION").value(1), "+a=6378137 +b=6378137")
	if !c.Projected() || !web && !strings.HasPrefix(method, "mercator") {
		return nil
	}
	ecc := c.ecc // of the figure that is projected, which for Web Mercator is a sphere
	if web || strings.Contains(method, "spherical") {
		ecc = 0
	}
	sin, cos := math.Sincos(c.parameter(math.Pi/180, 0, "standard parallel 1", "latitude of 1st standard parallel"))
	radius := c.semiMajor * c.parameter(1, 1, "scale factor", "scale factor at natural origin") * cos / math.Sqrt(1-ecc*sin*sin)
	equator, e := c.parameter(c.Unit, 0, "false northing"), math.Sqrt(ecc)
	return func(y float64) (east, north float64) {
		isometric := (y*c.Unit - equator) / radius
		sin := math.Tanh(isometric)
		for i := 0; i < 4 && e > 0; i++ {
			sin = math.Tanh(isometric + e*math.Atanh(e*sin))
		}
		w := 1 - c.ecc*sin*sin
		east = c.Unit * c.semiMajor * math.Sqrt((1-sin*sin)/w) / radius
		return east, east * (1 - c.ecc) / w * (1 - ecc*sin*sin) / (1 - ecc)
	}
}

// Unprojected returns the CRS, in degrees east and north, that one in WKT 2 is a projection of.
func (c CRS) Unprojected() string {
	parts := []string{`"unprojected"`}
	if base := c.root.child("BASEGEOGCRS", "BASEGEODCRS"); base != nil {
		for _, part := range base.children {
			if part.is("DYNAMIC", "DATUM", "ENSEMBLE", "PRIMEM") {
				parts = append(parts, part.text)
			}
		}
	}
	return "GEOGCRS[" + strings.Join(parts, ",") + `,CS[ellipsoidal,2],AXIS["longitude",east],AXIS["latitude",north],ANGLEUNIT["degree",0.0174532925199433]]`
}

// InSpace returns where a longitude and a latitude in degrees lie, in metres from the ellipsoid's centre.
func (c CRS) InSpace(longitude, latitude float64) [3]float64 {
	sinLon, cosLon := math.Sincos(longitude * math.Pi / 180)
	sin, cos := math.Sincos(latitude * math.Pi / 180)
	primeVertical := c.semiMajor / math.Sqrt(1-c.ecc*sin*sin)
	return [3]float64{primeVertical * cos * cosLon, primeVertical * cos * sinLon, primeVertical * (1 - c.ecc) * sin}
}

// Radius returns the ellipsoid's equatorial one, in metres.
func (c CRS) Radius() float64 { return c.semiMajor }

// Degrees is the CRS of axes that say that they are longitudes and latitudes, and no more.
const Degrees = `GEOGCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]],` +
	`CS[ellipsoidal,2],AXIS["latitude",north],AXIS["longitude",east],ANGLEUNIT["degree",0.0174532925199433],ID["EPSG",4326]]`

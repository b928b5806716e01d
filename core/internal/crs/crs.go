package crs

import (
	"math"
	"strings"
)

// A CRS is what demshep knows of a coordinate reference system.
type CRS struct {
	Name       string
	Geographic bool
	UnitName   string  // of x and y; empty if unknown
	Unit       float64 // metres in one unit, or radians if Geographic

	Horizontal string // the WKT, without the vertical CRS if it is compound
	Heights    Heights

	Datum   string // the name of the horizontal datum
	Dynamic bool   // points move in the datum, so their coordinates have an epoch
	// East and North are the directions, in x and y, that the axes give those names.
	East, North Direction

	root *node // of the horizontal part; nil if the text is no WKT
	// The ellipsoid has this equatorial radius in metres, and this square of its eccentricity.
	semiMajor, eccSquared float64
}

const (
	degree = math.Pi / 180
	// earthRadius is the equatorial radius of WGS 84, in metres. It serves where a CRS gives none.
	earthRadius = 6378137
)

// Describe reads WKT. Text that is empty or not WKT gives plain map units.
func Describe(text string) CRS {
	c := CRS{Unit: 1, Horizontal: text, East: Direction{X: 1}, North: Direction{Y: 1}}
	root := parse(text)
	if root == nil {
		return c
	}
	if root.is("COMPD_CS", "COMPOUNDCRS") && len(root.children) > 1 {
		c.Heights = heightsOfCompound(root.children[1])
		root = root.children[0]
		c.Horizontal = root.text
	}
	// A bound CRS wraps the one that counts, together with a way to WGS 84.
	if source := root.child("SOURCECRS"); source != nil && len(source.children) > 0 {
		root = source.children[0]
	}
	c.root = root
	c.Name = root.name()
	c.readDatum()
	c.readUnit()
	c.readCompass()
	if !c.Heights.Stated() {
		c.Heights = c.heightsOfAxis()
	}
	return c
}

func (c *CRS) readDatum() {
	c.Datum = c.root.find("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE").name()
	c.Dynamic = c.root.find("DYNAMIC") != nil || strings.Contains(c.Datum, "World Geodetic System 1984")

	ellipsoid := c.root.find("SPHEROID", "ELLIPSOID")
	c.semiMajor = ellipsoid.positive(1, earthRadius) * ellipsoid.child("LENGTHUNIT").positive(1, 1)
	// With the flattening f, e² = (2 − f)·f. WKT gives 1/f, or 0 for a sphere.
	if inverseFlattening := ellipsoid.positive(2, 0); inverseFlattening != 0 {
		c.eccSquared = (2 - 1/inverseFlattening) / inverseFlattening
	}
}

func (c *CRS) readUnit() {
	geodetic := c.root.is("GEODCRS", "GEODETICCRS") && c.root.child("CS").name() == "ellipsoidal"
	c.Geographic = geodetic || c.root.is("GEOGCS", "GEOGCRS", "GEOGRAPHICCRS")
	unit := c.root.unit()
	c.UnitName = unit.name()
	c.Unit = unit.positive(1, 1)
	// WKT rounds the size of a degree, and has many names for it.
	const rounding = 1e-9
	if c.Geographic && math.Abs(c.Unit/degree-1) < rounding {
		c.UnitName, c.Unit = "degree", degree
	}
}

// MetresPerUnit returns the ground length of one unit of x and of y, at y. Both are NaN at a pole, which has no east.
// At the latitude φ, with w = 1 − e²·sin²φ, a radian spans a·cos φ / √w eastward and a·(1 − e²) / w^1.5 northward.
func (c CRS) MetresPerUnit(y float64) (east, north float64) {
	if !c.Geographic {
		return c.Unit, c.Unit
	}
	const atPole = 1e-10
	sin, cos := math.Sincos(y * c.Unit)
	if cos < atPole {
		return math.NaN(), math.NaN()
	}
	w := 1 - c.eccSquared*sin*sin
	primeVertical := c.semiMajor / math.Sqrt(w)
	east = primeVertical * cos * c.Unit
	north = primeVertical * (1 - c.eccSquared) / w * c.Unit
	return east, north
}

// InSpace returns where a longitude and a latitude in degrees lie, in metres from the ellipsoid's centre.
func (c CRS) InSpace(longitude, latitude float64) [3]float64 {
	sinLon, cosLon := math.Sincos(longitude * math.Pi / 180)
	sin, cos := math.Sincos(latitude * math.Pi / 180)
	primeVertical := c.semiMajor / math.Sqrt(1-c.eccSquared*sin*sin)
	return [3]float64{
		primeVertical * cos * cosLon,
		primeVertical * cos * sinLon,
		primeVertical * (1 - c.eccSquared) * sin,
	}
}

// Radius returns the ellipsoid's equatorial radius, in metres.
func (c CRS) Radius() float64 { return c.semiMajor }

// Degrees is the CRS of axes that say that they are longitudes and latitudes, and no more.
const Degrees = `GEOGCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]],` +
	`CS[ellipsoidal,2],AXIS["latitude",north],AXIS["longitude",east],ANGLEUNIT["degree",0.0174532925199433],` +
	`ID["EPSG",4326]]`

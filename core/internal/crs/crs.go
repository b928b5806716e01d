package crs

import (
	"fmt"
	"math"
	"strings"
)

// A CRS is what demshep knows of a coordinate reference system.
type CRS struct {
	Name       string
	Geographic bool
	UnitName   string  // of x and y; empty if unknown
	Unit       float64 // metres in one unit, or radians if Geographic

	Horizontal    string  // the WKT without its vertical part
	Vertical      string  // the WKT of the vertical part, or empty
	VerticalName  string  // its name
	VerticalDatum string  // the name of its datum
	VerticalUnit  float64 // metres in one unit of height, or 0 if unknown
	// Ellipsoidal tells of a 3D CRS, whose third axis is the height above its ellipsoid.
	Ellipsoidal bool

	Datum   string // the name of the horizontal one
	Dynamic bool   // points move in it, so their coordinates have an epoch
	// East and North are the directions, in x and y, that the axes give those names.
	East, North Direction

	root           *node   // of the horizontal part
	semiMajor, ecc float64 // ecc is the eccentricity squared
}

// Describe reads WKT. Text that is empty or not WKT gives plain map units.
func Describe(text string) CRS {
	crs := CRS{Unit: 1, Horizontal: text, East: Direction{X: 1}, North: Direction{Y: 1}}
	root := parse(text)
	horizontal := root
	if root.is("COMPD_CS", "COMPOUNDCRS") && len(root.children) > 1 {
		horizontal = root.children[0]
		crs.Horizontal = horizontal.text
		if v := root.children[1].find("VERT_CS", "VERTCRS", "VERTICALCRS"); v != nil {
			crs.Vertical, crs.VerticalName, crs.VerticalUnit = root.children[1].text, v.name(), v.unit().number(1, 0)
			crs.VerticalDatum = v.find("VERT_DATUM", "VDATUM", "VERTICALDATUM", "ENSEMBLE").name()
		}
	}
	if source := horizontal.child("SOURCECRS"); source != nil && len(source.children) > 0 {
		horizontal = source.children[0]
	}
	if horizontal == nil {
		return crs
	}
	crs.Name, crs.root = horizontal.name(), horizontal
	crs.Datum = horizontal.find("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE").name()
	crs.Dynamic = horizontal.find("DYNAMIC") != nil || strings.Contains(crs.Datum, "World Geodetic System 1984")
	crs.Geographic = horizontal.is("GEOGCS", "GEOGCRS", "GEOGRAPHICCRS") ||
		horizontal.is("GEODCRS", "GEODETICCRS") && horizontal.child("CS").name() == "ellipsoidal"
	crs.UnitName, crs.Unit = horizontal.unit().name(), horizontal.unit().number(1, 1)
	if crs.Geographic && math.Abs(crs.Unit*180/math.Pi-1) < 1e-9 {
		crs.UnitName, crs.Unit = "degree", math.Pi/180
	}
	crs.readAxes(horizontal)
	ellipsoid := horizontal.find("SPHEROID", "ELLIPSOID")
	crs.semiMajor = ellipsoid.number(1, 6378137) * ellipsoid.child("LENGTHUNIT").number(1, 1)
	if inverseFlattening := ellipsoid.number(2, 0); inverseFlattening != 0 {
		crs.ecc = (2 - 1/inverseFlattening) / inverseFlattening
	}
	return crs
}

// MetresPerUnit returns the ground length of one unit of x and of y, at y.
func (c CRS) MetresPerUnit(y float64) (east, north float64) {
	if !c.Geographic {
		return c.Unit, c.Unit
	}
	sin, cos := math.Sincos(y * c.Unit)
	if cos < 1e-10 {
		return math.NaN(), math.NaN() // a pole has no east
	}
	w := 1 - c.ecc*sin*sin
	primeVertical := c.semiMajor / math.Sqrt(w)
	return primeVertical * cos * c.Unit, primeVertical * (1 - c.ecc) / w * c.Unit
}

// Compound joins the horizontal part of one CRS to the vertical part of another. Both must be WKT 2.
func Compound(horizontal, vertical CRS) string {
	return fmt.Sprintf(`COMPOUNDCRS["%s + %s",%s,%s]`, horizontal.Name, vertical.VerticalName, horizontal.Horizontal, vertical.Vertical)
}

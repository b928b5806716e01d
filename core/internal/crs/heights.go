package crs

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Heights is the vertical part of a CRS: what its heights are measured from, in which unit, and which way. A CRS
// has one in either of two forms:
//
//   - A compound CRS, such as EPSG:25830+5782, holds a vertical CRS. Its heights lie above a geoid or a sea level.
//   - A 3D CRS, such as EPSG:4979, has a third axis. Its heights lie above the ellipsoid of its own datum.
//
// Any other CRS has the zero value, which says nothing of the heights.
type Heights struct {
	Name  string  // for messages
	Datum string  // the name of the vertical datum, or of the horizontal one if Ellipsoidal
	Unit  float64 // the metres in one unit of height
	// Ellipsoidal tells of a 3D CRS.
	Ellipsoidal bool
	// Down tells that the values are depths, which grow downward.
	Down bool
	// Grids names the geoid files that the CRS is tied to, as by PROJ's +geoidgrids. It is empty for most.
	Grids string
	// WKT is the vertical CRS of a compound one. It is empty if Ellipsoidal.
	WKT string
}

// Stated tells whether the CRS says anything of its heights.
func (h Heights) Stated() bool { return h.Unit != 0 }

// OnlyNamed tells of a vertical CRS that has a name but no datum, as a survey's tide level often does. Nothing ties it
// to any other.
func (h Heights) OnlyNamed() bool {
	return datumKey(h.Datum) == "unknown" && !h.Ellipsoidal && h.Grids == ""
}

// SameReference tells whether two kinds of height are measured from the same surface. Their units and directions may
// differ. Heights that are not stated match only each other.
func (h Heights) SameReference(other Heights) bool {
	if h.OnlyNamed() && h.Name != other.Name {
		return false
	}
	return h.Ellipsoidal == other.Ellipsoidal && h.Grids == other.Grids && datumKey(h.Datum) == datumKey(other.Datum)
}

// Same tells whether a number means the same height in both.
func (h Heights) Same(other Heights) bool {
	const rounding = 1e-9 // This still tells the two kinds of foot apart.
	return h.SameReference(other) && h.Down == other.Down && math.Abs(h.Unit-other.Unit) <= rounding
}

// datumKey gives the spellings of a datum's name in the dialects of WKT one form.
func datumKey(name string) string { return strings.TrimSuffix(simplified(name), " ensemble") }

// heightsOfCompound reads the second part of a compound CRS, which may be a time or something else that is no height.
func heightsOfCompound(part *node) Heights {
	vertical := part.find("VERT_CS", "VERTCRS", "VERTICALCRS")
	if vertical == nil {
		return Heights{}
	}
	datum := vertical.find("VERT_DATUM", "VDATUM", "VERTICALDATUM", "ENSEMBLE")
	h := Heights{
		Name:  vertical.name(),
		Datum: datum.name(),
		Unit:  vertical.unit().positive(1, 1),
		Down:  strings.EqualFold(vertical.child("AXIS").value(1), "down"),
		Grids: cmp.Or(part.find("PARAMETERFILE").value(1), datum.child("EXTENSION").value(1)),
		WKT:   part.text,
	}
	if h.Grids != "" && h.Name == "unknown" {
		h.Name = "heights above the geoid " + h.Grids
	}
	return h
}

// heightsOfAxis reads the third axis of a CRS that is not compound, if it has one.
func (c CRS) heightsOfAxis() Heights {
	axes := c.root.all("AXIS")
	if len(axes) != 3 {
		return Heights{}
	}
	direction := strings.ToLower(axes[2].value(1))
	if direction != "up" && direction != "down" {
		return Heights{}
	}
	unit := cmp.Or(axes[2].child("LENGTHUNIT", "UNIT"), c.root.child("LENGTHUNIT"))
	h := c.Ellipsoid()
	h.Unit = unit.positive(1, 1)
	h.Down = direction == "down"
	return h
}

// Ellipsoid returns the heights that PROJ gives a CRS without a vertical part: metres above its ellipsoid.
func (c CRS) Ellipsoid() Heights {
	return Heights{Name: "ellipsoidal heights of " + c.Name, Datum: c.Datum, Unit: 1, Ellipsoidal: true}
}

// Flat returns the WKT 2 of the CRS in two dimensions. Unlike Horizontal, it also drops the third axis of a 3D CRS.
func (c CRS) Flat() string {
	if !c.Heights.Ellipsoidal {
		return c.Horizontal
	}
	// The codes go too, since they are those of the 3D CRS and of its base.
	base := c.root.child("BASEGEOGCRS", "BASEGEODCRS")
	dropped := slices.Concat(c.root.all("AXIS")[2:], c.root.all("ID"), base.all("ID"))
	flat := c.root.text
	for _, part := range dropped {
		if before, after, found := strings.Cut(flat, part.text); found {
			flat = strings.TrimSuffix(strings.TrimSpace(before), ",") + after
		}
	}
	if system := c.root.child("CS"); system != nil {
		flat = strings.Replace(flat, system.text, "CS["+system.name()+",2]", 1)
	}
	return strings.Replace(c.Horizontal, c.root.text, flat, 1)
}

// Compound joins the horizontal part of one CRS to the vertical CRS of another. Both must be WKT 2.
func Compound(horizontal, vertical CRS) string { return WithVertical(horizontal, vertical.Heights.WKT) }

// WithVertical joins the horizontal part of a CRS to a vertical CRS. Both must be WKT 2.
func WithVertical(horizontal CRS, vertical string) string {
	name := horizontal.Name + " + " + heightsOfCompound(parse(vertical)).Name
	return fmt.Sprintf(`COMPOUNDCRS["%s",%s,%s]`, name, horizontal.Flat(), vertical)
}

// IsVertical tells whether WKT is a vertical CRS alone, such as EPSG:5773.
func IsVertical(text string) bool { return parse(text).is("VERT_CS", "VERTCRS", "VERTICALCRS") }

var (
	// verticalStep finds the steps of a PROJ operation, in either of its notations, that exist to change heights.
	verticalStep = regexp.MustCompile(`(?i)vgridshift|geoidgrids|vertoffset|\b(zoff|dh|s33)=|` +
		`GravityRelatedHeight|Vertical Offset|Change of Vertical Unit|Height Depth Reversal`)
	heightUnits = regexp.MustCompile(`\bz_(?:in|out)=(\S+)`)
)

// ShiftsHeights tells whether a PROJ operation is meant to change heights, and not only positions.
func ShiftsHeights(operation string) bool {
	for step := range strings.SplitSeq(operation, "step") {
		// Pipelines often convert from metres to metres.
		units := heightUnits.FindAllStringSubmatch(step, 2)
		if len(units) == 2 && units[0][1] != units[1][1] {
			return true
		}
	}
	return verticalStep.MatchString(operation)
}

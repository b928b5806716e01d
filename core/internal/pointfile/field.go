package pointfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/text"
)

// These words stand in [Request.Fields] for no field.
const (
	geometryWord  = "geometry" // the vertices' own Z
	automaticWord = "auto"     // whatever would be chosen without a name
)

// inGeometry is the column of heights that are the vertices' own Z.
const inGeometry = -1

// heightNames add to the names in tables those that contours, GPS tracks and surveys have.
var heightNames = slices.Concat(text.HeightNames, []string{
	"ele", "heights", "elevations", "contour", "level", "rl", "zvalue", "zlevel", "hohe", "quota", "hoogte",
})

// otherNumber matches the names of numbers that are no heights: those that count or classify, and measures of shape.
var otherNumber = regexp.MustCompile(`^$|(id|no|nr|num|number|code|class|type|index|count|length|leng|area)$|` +
	`^(n|pt|name|cat|layer|paperspace|time|year|date|intensity|tessellate|extrude|visibility|draworder)$`)

// An offer is the places in which a layer may have its heights.
type offer struct {
	name     string
	columns  []column
	hasZ     bool // its geometry does
	mayHaveZ bool // its geometry may, which shows only when it is read
	numbered bool // its columns may be named by their numbers
}

// A column is a field of a layer, or a column of a table that holds no coordinate.
type column struct {
	index   int
	name    string
	numeric bool
}

// A source is where the heights of a layer are taken from.
type source struct {
	offer  offer
	column int    // an index, or inGeometry
	name   string // of the column
	chosen bool   // by demshep, and not by the user
}

// chooseSource takes the field that the request names for the file at hand, if the layer has it.
func (r *reader) chooseSource(o offer) (source, error) {
	r.offeredFields = append(r.offeredFields, o.choices()...)
	if named, found := o.find(r.field); found {
		r.usedField = true
		return named, nil
	}
	leftToChoose := r.field == "" || strings.EqualFold(r.field, automaticWord)
	r.usedField = r.usedField || leftToChoose
	// A field that is named for all inputs may be that of another.
	mayBeElsewhere := len(r.Fields) == 1 && (len(r.Names) > 1 || len(r.Request.Layers) > 0)
	if !leftToChoose && !mayBeElsewhere {
		return source{}, job.Errorf(job.CodeInput, "%s has no field %q; choose a --z-field from: %s",
			o.name, r.field, listed(o.choices()))
	}
	return o.choose()
}

// choices lists what --z-field may name.
func (o offer) choices() (names []string) {
	if o.hasZ || o.mayHaveZ {
		names = append(names, geometryWord)
	}
	for _, c := range o.columns {
		if c.numeric || isHeightName(c.name) {
			names = append(names, c.name)
		}
	}
	return names
}

// find looks a name up: as it is spelled, in any case, as a column's number, and as a word for the geometry.
func (o offer) find(name string) (_ source, found bool) {
	if name == "" {
		return source{}, false
	}
	for _, matches := range []func(column) bool{
		func(c column) bool { return c.name == name },
		func(c column) bool { return strings.EqualFold(text.Tidy(c.name), name) },
		func(c column) bool { return o.numbered && strconv.Itoa(c.index+1) == name },
	} {
		if i := slices.IndexFunc(o.columns, matches); i >= 0 {
			return source{offer: o, column: o.columns[i].index, name: o.columns[i].name}, true
		}
	}
	meansGeometry := strings.EqualFold(name, geometryWord) || strings.EqualFold(name, "z")
	return source{offer: o, column: inGeometry}, meansGeometry && (o.hasZ || o.mayHaveZ)
}

// choose takes the one field that is named for heights; or else Z; or else the one field of numbers.
func (o offer) choose() (source, error) {
	var named, numeric []column
	for _, c := range o.columns {
		if isHeightName(c.name) {
			named = append(named, c)
		} else if c.numeric && !otherNumber.MatchString(text.Essence(c.name)) {
			numeric = append(numeric, c)
		}
	}
	candidates := named
	if len(named) == 0 && !o.hasZ {
		candidates = numeric
	}
	switch {
	case len(candidates) == 1:
		return source{offer: o, column: candidates[0].index, name: candidates[0].name, chosen: true}, nil
	case len(named) == 0 && (o.hasZ || o.mayHaveZ):
		return source{offer: o, column: inGeometry, chosen: true}, nil
	case len(o.choices()) == 0:
		return source{}, job.Errorf(job.CodeInput, "%s has no heights: neither Z nor a field of numbers. Give a file "+
			"that has them; or, if they are stored as text, name their field with --z-field", o.name)
	}
	return source{}, o.errUnclear("it is not clear which holds the heights")
}

func (o offer) errUnclear(cause string) error {
	return job.Errorf(job.CodeInput, "in %s %s; choose a --z-field from: %s", o.name, cause, listed(o.choices()))
}

func isHeightName(name string) bool { return slices.Contains(heightNames, text.Essence(name)) }

// checkAgreement refuses a field that demshep chose, where a vertex has another height of its own.
func (s source) checkAgreement(z, fieldHeight float64) error {
	// Fields are often rounded to whole metres. A Z of 0 is what a flat file gets when it is saved in three dimensions.
	const rounding = 0.5
	if !s.chosen || z == 0 || math.IsNaN(z) || math.Abs(z-fieldHeight) <= rounding {
		return nil
	}
	s.offer.hasZ = true
	return s.offer.errUnclear("the geometry's Z and the field " + strconv.Quote(s.name) + " differ")
}

// tell says where the heights came from, unless that is plain.
func (s source) tell(m job.Monitor) {
	switch {
	case s.column == inGeometry:
	case text.Essence(s.name) == "depth":
		job.Warn(m, "the column %q of %s is gridded as it is, so the result holds depths where that does",
			s.name, s.offer.name)
	case s.chosen && !isHeightName(s.name) && len(s.offer.columns) > 1:
		job.Note(m, "the heights of %s are taken from %q; choose another with --z-field", s.offer.name, s.name)
	}
}

// unit returns the unit that the field's name gives, as in "Height (ft)", or nothing.
func (s source) unit() string { return crs.UnitName(crs.MetresIn(text.UnitIn(s.name))) }

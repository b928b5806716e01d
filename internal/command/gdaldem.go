package command

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
)

const (
	noColours = "demshep writes no colours; resample the DEM, and give that to gdaldem color-relief"
	ownScales = "demshep measures distances on the ground by itself; leave it out, " +
		"and give the unit of the heights with --z-factor if the file does not"
)

var gdaldem = program{name: "gdaldem", flags: map[string]foreignFlag{
	"-az":               {values: 1, option: "azimuth"},
	"-azimuth":          {values: 1, option: "azimuth"},
	"-alt":              {values: 1, option: "altitude"},
	"-altitude":         {values: 1, option: "altitude"},
	"-p":                {option: "slope-unit", fixed: "percent"},
	"-multidirectional": {option: "shading", fixed: "multidirectional"},
	"-combined":         {option: "shading", fixed: "combined"},
	"-igor":             {option: "shading", fixed: "igor"},
	"-trigonometric":    {option: "trigonometric"},
	"-zero_for_flat":    {option: "zero-for-flat"},
	"-z":                {values: 1, rewrite: setExaggeration},
	"-zfactor":          {values: 1, rewrite: setExaggeration},
	"-s":                {values: 1, rewrite: setScale},
	"-scale":            {values: 1, rewrite: setScale},
	"-alg":              {values: 1, rewrite: setAlgorithm},
	"-compute_edges":    {}, // demshep always does.

	"-xscale":              {refusal: ownScales},
	"-yscale":              {refusal: ownScales},
	"-alpha":               {refusal: noColours},
	"-exact_color_entry":   {refusal: noColours},
	"-nearest_color_entry": {refusal: noColours},
}}

// otherModes are those of gdaldem that name no product of demshep.
var otherModes = map[string]string{
	"color-relief": noColours,
	"tri":          "it describes cells, not a surface; use gdaldem, or --product slope",
	"tpi":          "it describes cells, not a surface; use gdaldem, or --product profile-curvature",
	"roughness":    "it describes cells, not a surface; use gdaldem, or --product slope",
}

// scaling holds gdaldem's -z and -s, or 0 where they are not given. It multiplies heights by z / s.
type scaling struct{ z, s float64 }

func setExaggeration(t *translation, values []string) (err error) {
	t.scaling.z, err = positiveNumber(values[0])
	return err
}

func setScale(t *translation, values []string) (err error) {
	t.scaling.s, err = positiveNumber(values[0])
	return err
}

func positiveNumber(text string) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) || number <= 0 {
		return 0, fmt.Errorf("takes a number above 0, not %q", text)
	}
	return number, nil
}

func setAlgorithm(t *translation, values []string) error {
	t.note("-alg %s is taken to mean the derivatives of demshep's own surface; see --method", values[0])
	return nil
}

func (t *translation) finishGDALDEM() error {
	if err := t.takeMode(); err != nil {
		return err
	}
	return t.takeScaling()
}

// takeMode reads the first operand as the product, unless --product has named one.
func (t *translation) takeMode() error {
	if len(t.operands) == 0 || t.has("product") {
		return nil
	}
	mode := t.words[t.operands[0]]
	if reason, other := otherModes[strings.ToLower(mode)]; other {
		return fmt.Errorf("gdaldem's %s does not apply: %s", mode, reason)
	}
	if new(core.Options).Set("product", mode) == nil {
		t.words[t.operands[0]] = "--product=" + mode
	}
	return nil
}

// gdaldem knows no CRS, so its users convert degrees with -s or -z. These bounds tell that use from others.
const (
	metresInADegree = 111120 // as gdaldem's manual gives it
	// People also give the length of a degree of longitude where they are, which is 0.3 of that at 72°.
	leastDegree = 0.3 * metresInADegree
	mostDegree  = 1.02 * metresInADegree
	// Heights in millimetres over metres have z / s = 1e-3. Anything far below that is meant for degrees.
	leastUnitRatio = 2e-4
)

// takeScaling turns -z and -s into options. demshep converts degrees by itself, in each row by that row's scale.
func (t *translation) takeScaling() error {
	if t.scaling == (scaling{}) {
		return nil
	}
	z := cmp.Or(t.scaling.z, 1)
	s := cmp.Or(t.scaling.s, 1)
	switch {
	case s >= leastDegree && s <= mostDegree:
		t.note("-s %g is not needed: demshep measures distances on the ground, also in degrees", s)
		if z != 1 {
			t.setFirst("exaggeration", exactly(z))
		}
	case z/s < leastUnitRatio:
		return fmt.Errorf("gdaldem's -z and -s multiply heights by %.3g, which seems meant for a DEM in degrees; "+
			"demshep converts those by itself, so leave them out, and give --z-factor 0.3048 for heights in feet "+
			"or --exaggeration for a stronger hillshade", z/s)
	default:
		t.setFirst("z-factor", exactly(z/s))
	}
	return nil
}

func exactly(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

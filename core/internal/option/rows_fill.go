package option

import (
	"cmp"
	"os"
	"slices"
	"strconv"

	"github.com/demshep/demshep/core/internal/raster"
)

// defaultVoidWidth keeps the fill of the largest void within about a gigabyte and a half.
const defaultVoidWidth = 2000

// Fill says which voids are filled.
type Fill struct {
	Voids          bool
	MaxWidth       int // It is 0 for the default.
	Border         bool
	Within, CutOut string // They name polygons.

	// No option sets the rest. OnlyCut stops after the polygons have been cut out, which shows the voids to fill.
	OnlyCut bool
	// MosaicCRS is set for a sheet of a mosaic. Polygons that name no CRS are in this one, and not in the sheet's.
	MosaicCRS string
}

// Widest returns the most columns or rows that a void may span to be filled.
func (f Fill) Widest() int { return cmp.Or(f.MaxWidth, defaultVoidWidth) }

// CutAlone returns settings that cut out the same polygons, and fill nothing.
func (f Fill) CutAlone() Fill { return Fill{CutOut: f.CutOut, MosaicCRS: f.MosaicCRS} }

// Files returns the names of the polygons that are files.
func (f Fill) Files() []string {
	return slices.DeleteFunc([]string{f.Within, f.CutOut}, func(name string) bool {
		_, err := os.Stat(name)
		return err != nil
	})
}

// fillOptions say which voids are filled before anything else is done with the heights.
var fillOptions = Table[Settings]{
	{
		Option: Option{
			Name:    "fill-voids",
			Label:   "Fill voids first",
			Kind:    KindSwitch,
			Default: "false",
			Help:    "fill the input's enclosed voids first, with heights that are inferred from the ground around",
		},
		Set: func(o *Settings, v *Value) { o.Fill.Voids = v.Boolean() },
	},
	{
		Option: Option{
			Name:    "max-void-width",
			Label:   "Widest void to fill, in cells",
			Kind:    KindInteger,
			Value:   "CELLS",
			Default: strconv.Itoa(defaultVoidWidth),
			Help:    "leave a void that spans more columns or more rows than this",
		},
		Set: func(o *Settings, v *Value) { o.Fill.MaxWidth = v.Integers(1, 1, 1, raster.MaxSide)[0] },
	},
	{
		Option: Option{
			Name:    "fill-border",
			Label:   "Also fill voids at the border",
			Kind:    KindSwitch,
			Default: "false",
			Help:    "also fill voids that touch the input's border, which are usually sea or unsurveyed",
		},
		Set: func(o *Settings, v *Value) { o.Fill.Border = v.Boolean() },
	},
	{
		Option: Option{
			Name:  "fill-within",
			Label: "Fill only within polygons",
			Kind:  KindPolygons,
			Value: "POLYGONS",
			Help:  "fill only the cells whose centres lie inside these polygons: a vector file, GeoJSON or WKT",
		},
		Set: func(o *Settings, v *Value) { o.Fill.Within = v.Text() },
	},
	{
		Option: Option{
			Name:  "cut-out",
			Label: "Cut out and fill polygons",
			Kind:  KindPolygons,
			Value: "POLYGONS",
			Help:  "void the cells inside these polygons before filling, to take out a bridge or a cloud",
		},
		Set: func(o *Settings, v *Value) { o.Fill.CutOut = v.Text() },
	},
}

func (o Settings) checkFill() error {
	f := o.Fill
	if !f.Voids && (f.Widest() != defaultVoidWidth || f.Border || f.Within != "" || f.CutOut != "") {
		return usage("--max-void-width, --fill-border, --fill-within and --cut-out say which voids to fill; " +
			"add --fill-voids")
	}
	return nil
}

package assess

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
)

const maxFactor = 64

// ownOptions are the options that only comparing and assessing have.
var ownOptions = option.Table[Options]{
	{
		Option: core.Option{
			Name:  "truth",
			Group: "source",
			Label: "Finer survey of part of the ground",
			Kind:  option.KindRaster,
			Value: "FINE",
			Help: "rank the methods, and a few levels of --noise, against this finer survey of some of the same ground, " +
				"in place of a round trip",
		},
		Set: func(o *Options, v *option.Value) { o.truth = v.FileName() },
	},
	{
		Option: core.Option{
			Name:  "level",
			Group: "source",
			Label: "Constant level, in place of the other DEM",
			Kind:  option.KindNumber,
			Value: "H",
			Help:  "compare with this constant height in place of OTHER, as for a lake's volume or a levelled site",
		},
		Set: func(o *Options, v *option.Value) { o.level = &v.Numbers(1, 1)[0] },
	},
	{
		Option: core.Option{
			Name:    "factor",
			Group:   "grid",
			Label:   "Times coarser",
			Kind:    option.KindIntegers,
			Value:   "F[,F...]",
			Default: "4,8",
			Help:    "how many times to coarsen the reference",
		},
		Set: func(o *Options, v *option.Value) {
			o.factors = nil
			count := strings.Count(v.Raw, ",") + 1
			for _, factor := range v.Integers(count, count, 2, maxFactor) {
				if !slices.Contains(o.factors, factor) {
					o.factors = append(o.factors, factor)
				}
			}
		},
	},
	{
		Option: core.Option{
			Name:    "coarsen",
			Group:   "grid",
			Label:   "How to coarsen",
			Kind:    option.KindChoice,
			Value:   "HOW",
			Choices: []string{"mean", "point"},
			Default: "mean",
			Help: "whether a coarse cell is the mean of its fine cells or one of them; " +
				"choose what the DEMs that you resample hold",
		},
		Set: func(o *Options, v *option.Value) { o.points = v.Choice() == "point" },
	},
	{
		Option: core.Option{
			Name:  "border",
			Group: "grid",
			Label: "Coarse cells along the frame that are not scored",
			Kind:  option.KindInteger,
			Value: "N",
			Help:  "coarse cells along the frame that are not scored (5, or fewer on a small raster); 0 scores them all",
		},
		Set: func(o *Options, v *option.Value) { o.border = &v.Integers(1, 1, 0, core.MaxSide/maxFactor)[0] },
	},
	{
		Option: core.Option{
			Name:    "with-grass",
			Group:   "surface",
			Label:   "Add GRASS's v.surf.bspline",
			Kind:    option.KindSwitch,
			Default: "false",
			Help:    "add v.surf.bspline of an installed GRASS GIS, which is slow",
		},
		Set: func(o *Options, v *option.Value) { o.withGrass = v.Boolean() },
	},
	{
		Option: core.Option{
			Name:  "contour-interval",
			Group: "terrain",
			Label: "Height between contours",
			Kind:  option.KindNumber,
			Value: "H",
			Help:  "height between contours, in the reference's unit (a round value near 1/100 of the relief)",
		},
		Set: func(o *Options, v *option.Value) { o.interval = v.Positive(1, 1)[0] },
	},
	{
		Option: core.Option{
			Name:  "threshold",
			Group: "terrain",
			Label: "Least change that counts",
			Kind:  option.KindNumber,
			Value: "T",
			Help: "volumes leave out the cells that differ by this height or less (none), and the report maps " +
				"the others (a round value near the 95th percentile)",
		},
		Set: func(o *Options, v *option.Value) {
			o.threshold = v.Numbers(1, 1)[0]
			v.Require(o.threshold >= 0, "a number from 0 up")
		},
	},
	{
		Option: core.Option{
			Name:  "json",
			Group: "output",
			Label: "Figures as JSON",
			Kind:  option.KindOutput,
			Value: "FILE",
			Help:  "write the figures as JSON; to the command, - means print them in place of the table",
		},
		Set: func(o *Options, v *option.Value) { o.json = v.FileName() },
	},
	{
		Option: core.Option{
			Name:  "report",
			Group: "output",
			Label: "Report",
			Kind:  option.KindOutput,
			Value: "FILE.html",
			Help:  "write a self-contained page with tables and maps",
		},
		Set: func(o *Options, v *option.Value) { o.report = v.FileName() },
	},
	{
		Option: core.Option{
			Name:  "difference",
			Group: "output",
			Label: "Difference",
			Kind:  option.KindOutput,
			Value: "FILE.tif",
			Help:  "write the other DEM minus the reference, as a GeoTIFF",
		},
		Set: func(o *Options, v *option.Value) {
			ending := strings.ToLower(filepath.Ext(v.Raw))
			v.Require(ending == ".tif" || ending == ".tiff", "the name of a GeoTIFF, ending in .tif")
			o.difference = v.Raw
		},
	},
}

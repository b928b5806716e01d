package assess

import (
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
)

// A method is one way to resample.
type method struct {
	name  string // in the JSON, for good
	about string // for the report
	flags string // choose it in demshep resample; a peer's method has none
}

const (
	plainMethod = "smooth"
	grassMethod = "grass-bspline"
	// pointMethod can win only where cells are spot heights, so round trips by means leave it out.
	pointMethod = "adaptive-point"
	// noisePrefix and a level name the adaptive method with that much noise.
	noisePrefix = "noise-"
)

var methods = []method{
	own(plainMethod, "--method smooth"),
	own("smooth-mean", "--method smooth --cells mean"),
	own("classic", "--method classic"),
	own("adaptive", "--method adaptive"),
	own("adaptive-mean", "--method adaptive --cells mean"),
	own(pointMethod, "--method adaptive --cells point"),
	{name: "cubicspline", about: "GDAL; Cubic B-Spline in QGIS"},
	{name: "cubic", about: "GDAL cubic convolution"},
	{name: "lanczos", about: "GDAL windowed sinc"},
	{name: "bilinear", about: "GDAL bilinear"},
	{name: grassMethod, about: "GRASS v.surf.bspline, bicubic"},
}

func own(name, flags string) method { return method{name: name, about: flags, flags: flags} }

func withNoise(level float64) method {
	return methodNamed(noisePrefix + strconv.FormatFloat(level, 'f', -1, 64))
}

func methodNamed(name string) method {
	if level, found := strings.CutPrefix(name, noisePrefix); found {
		return own(name, "--method adaptive --noise "+level)
	}
	return methods[slices.IndexFunc(methods, func(m method) bool { return m.name == name })]
}

// isOwn tells one of demshep's methods from a peer's.
func (m method) isOwn() bool { return m.flags != "" }

// options adds the flags of one of demshep's methods to some options.
func (m method) options(o core.Options) core.Options {
	return withOptions(o, strings.Fields(strings.ReplaceAll(m.flags, "--", ""))...)
}

package assess

import (
	"fmt"
	"math"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/wkt"
)

// gridTolerance is how far apart, in cells, the corners of one grid may be in two files. Text formats round them.
const gridTolerance = 1e-3

// checkSameGrid refuses a raster whose cells are not the reference's, and warns of what it has to assume.
func (j *job) checkSameGrid(other core.Info) error {
	refuse := func(format string, args ...any) error {
		return core.Errorf(core.CodeInput, "%s is not on the grid of %s: %s; resample it onto that grid first, with --like %[2]s",
			other.Name, j.name(), fmt.Sprintf(format, args...))
	}
	if other.Width != j.grid.Width || other.Height != j.grid.Height {
		return refuse("it has %d x %d cells, not %d x %d", other.Width, other.Height, j.grid.Width, j.grid.Height)
	}
	mine, theirs := wkt.Describe(j.grid.CRS), wkt.Describe(other.CRS)
	x, y := corners(other.Grid)
	switch {
	case j.grid.CRS == "" && other.CRS != "":
		j.warn(fmt.Sprintf("%s has no CRS, and is taken to be in that of %s", j.name(), other.Name))
		j.grid.CRS = other.CRS
	case j.grid.CRS != "" && other.CRS == "":
		j.warn(fmt.Sprintf("%s has no CRS, and is taken to be in that of %s", other.Name, j.name()))
	case mine.Horizontal != theirs.Horizontal && !j.sameCRS(mine, theirs):
		// Formats spell one CRS in many ways, so what counts is where the corners land.
		if err := j.convert(theirs, mine, x, y); err != nil || !(j.apart(x, y) <= gridTolerance) {
			return refuse("its CRS, %q, does not put its cells where %q puts the reference's", theirs.Name, mine.Name)
		}
		if mine.Name != theirs.Name {
			j.warn(fmt.Sprintf("%s is in %q and %s in %q, between which GDAL finds no shift here", j.name(), mine.Name, other.Name, theirs.Name))
		}
	}
	if apart := j.apart(x, y); !(apart <= gridTolerance) {
		return refuse("its corners lie up to %.4g cells away", apart)
	}
	if mine.Vertical != "" && theirs.Vertical != "" && mine.VerticalDatum != theirs.VerticalDatum {
		j.warn(fmt.Sprintf("%s has heights in %q but %s has them in %q; they are compared as they are, so the bias includes the shift between the two",
			j.name(), mine.VerticalName, other.Name, theirs.VerticalName))
	}
	return nil
}

func (j *job) sameCRS(a, b wkt.CRS) bool {
	same, err := j.host.SameCRS(a.Horizontal, b.Horizontal)
	return same && err == nil
}

func (j *job) convert(from, to wkt.CRS, x, y []float64) error {
	transform, err := j.host.NewTransform(from.Horizontal, to.Horizontal)
	if err != nil {
		return err
	}
	defer transform.Close()
	return transform.Apply(x, y)
}

func corners(grid core.Grid) (x, y []float64) {
	g := placed(grid).GeoTransform
	for corner := range 4 {
		column, row := float64(corner%2*grid.Width), float64(corner/2*grid.Height)
		x, y = append(x, g[0]+column*g[1]+row*g[2]), append(y, g[3]+column*g[4]+row*g[5])
	}
	return x, y
}

// apart returns how many cells the farthest of four corners lies from the reference's.
func (j *job) apart(x, y []float64) (distance float64) {
	ownX, ownY := corners(j.grid)
	for i := range ownX {
		distance = max(distance, math.Hypot(x[i]-ownX[i], y[i]-ownY[i]))
	}
	g := placed(j.grid).GeoTransform
	return distance / min(math.Hypot(g[1], g[4]), math.Hypot(g[2], g[5]))
}

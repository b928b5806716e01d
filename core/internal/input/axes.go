package input

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// GDAL's grid for a netCDF is replaced if it lies between so many cells from the fitted one. Nearer, it is right.
// Further, it is in other terms, such as metres for kilometres.
const leastMisplacement, mostMisplacement = 0.002, 1

// placeByAxes holds a netCDF's grid to its coordinates. GDAL looks at only a few of them, so it takes some uneven
// axes for even, and some rounded ones for uneven.
func (o *Opener) placeByAxes(name string, d *raster.Description) error {
	if d.Driver != "netCDF" {
		return nil
	}
	file := name
	if parts := raster.FilesIn(name); strings.HasPrefix(strings.ToUpper(name), "NETCDF:") && len(parts) > 1 {
		file = parts[1]
	}
	x, xInDegrees := o.readAxis(file, d.Metadata, d.Width, xAxis)
	y, yInDegrees := o.readAxis(file, d.Metadata, d.Height, yAxis)
	if d.CRS == "" && xInDegrees && yInDegrees {
		d.CRS = crs.Degrees
		o.Messages.Note("%s has axes in degrees and no CRS, and is taken to be in WGS 84; for another, give --src-crs",
			name)
	}
	if len(x) < 2 || len(y) < 2 {
		return nil
	}
	if xInDegrees {
		for i := 1; i < len(x); i++ {
			x[i] = crs.Turn(360).Near(x[i], x[i-1])
		}
	}
	// GDAL turns the rows over if they run north, and also whenever it finds no grid.
	if y[0] < y[len(y)-1] || !raster.Georeferenced(d.Grid) {
		slices.Reverse(y)
	}
	var fitted raster.Affine
	var xEven, yEven bool
	fitted.X, fitted.XPerColumn, xEven = raster.FitAxis(x)
	fitted.Y, fitted.YPerRow, yEven = raster.FitAxis(y)
	if !xEven || !yEven {
		return job.Errorf(job.CodeInput, "the coordinates of %s are not evenly spaced, so it is no regular grid; "+
			"read it in Python with demshep.Surface(z, x=, y=), which takes uneven axes", name)
	}
	off := misplacement(d.Grid, fitted)
	if !raster.Georeferenced(d.Grid) || off > leastMisplacement && off < mostMisplacement {
		d.GeoTransform = fitted.GeoTransform()
	}
	return nil
}

// misplacement returns how many cells the first and the last corner of a grid lie from where they should, at most.
func misplacement(grid raster.Grid, right raster.Affine) float64 {
	width, height := float64(grid.Width), float64(grid.Height)
	own := raster.AffineOf(grid)
	left, top := own.Locate(right.X, right.Y)
	lastColumn, lastRow := own.Locate(right.Apply(width, height))
	return max(math.Abs(left), math.Abs(top), math.Abs(lastColumn-width), math.Abs(lastRow-height))
}

// An axisKind is the ways in which a netCDF variable says that it is an axis.
type axisKind struct {
	names         []string // the first is also the value of its attribute "axis"
	standardNames []string
	compass       string // the letter that follows "degrees_" in its unit
}

var (
	xAxis = axisKind{
		names:         []string{"x", "lon", "longitude"},
		standardNames: []string{"longitude", "projection_x_coordinate", "grid_longitude"},
		compass:       "e",
	}
	yAxis = axisKind{
		names:         []string{"y", "lat", "latitude"},
		standardNames: []string{"latitude", "projection_y_coordinate", "grid_latitude"},
		compass:       "n",
	}
)

// inDegrees tells whether a variable's unit is that of this kind of axis. The metadata has keys such as "lon#units".
func (kind axisKind) inDegrees(metadata map[string]string, variable string) bool {
	rest, found := strings.CutPrefix(strings.ToLower(metadata[variable+"#units"]), "degree")
	return found && strings.HasPrefix(strings.TrimLeft(rest, "s_"), kind.compass)
}

// candidates lists the variables that say that they are this kind of axis, and then its usual names.
func (kind axisKind) candidates(metadata map[string]string) []string {
	var variables []string
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		variable, _, _ := strings.Cut(key, "#")
		byAxis := strings.EqualFold(metadata[variable+"#axis"], kind.names[0])
		byName := slices.Contains(kind.standardNames, metadata[variable+"#standard_name"])
		if byAxis || byName || kind.inDegrees(metadata, variable) {
			variables = append(variables, variable)
		}
	}
	return slices.Concat(slices.Compact(variables), kind.names)
}

// readAxis returns nil if no variable of that kind has so many values.
func (o *Opener) readAxis(file string, metadata map[string]string, count int, kind axisKind) ([]float64, bool) {
	for _, variable := range kind.candidates(metadata) {
		if values := o.readVariable(file, variable, count); values != nil {
			return values, kind.inDegrees(metadata, variable)
		}
	}
	return nil, false
}

// readVariable returns the unpacked values of a netCDF variable, or nil unless it is a row of so many.
func (o *Opener) readVariable(file, variable string, count int) []float64 {
	row, err := o.openByHost(fmt.Sprintf(`NETCDF:"%s":%s`, file, variable), nil)
	if err != nil {
		return nil
	}
	defer row.Close()
	if row.Width != count || row.Height != 1 || len(row.Bands) != 1 {
		return nil
	}
	values := make([]float64, count)
	if row.Read(1, raster.BlockOf(raster.Whole(row.Grid), values)) != nil {
		return nil
	}
	for i, stored := range values {
		values[i] = stored*cmp.Or(row.Bands[0].Scale, 1) + row.Bands[0].Offset
	}
	return values
}

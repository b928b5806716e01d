package input

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/ghost"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// placeByAxes holds a netCDF's grid to its coordinates. GDAL looks at only a few
// of them, so it takes some uneven axes for even, and some rounded ones for uneven.
func placeByAxes(host raster.Host, name string, d *raster.Description, messages *job.Messages) error {
	if d.Driver != "netCDF" || len(d.Bands) == 0 {
		return nil
	}
	file := name
	if parts := raster.FilesIn(name); strings.HasPrefix(strings.ToUpper(name), "NETCDF:") && len(parts) > 1 {
		file = parts[1]
	}
	x, inDegreesX := readAxis(host, file, d.Metadata, d.Width, xAxis)
	y, inDegreesY := readAxis(host, file, d.Metadata, d.Height, yAxis)
	if d.CRS == "" && inDegreesX && inDegreesY {
		d.CRS = crs.Degrees
		messages.Note("%s has axes in degrees and no CRS, and is taken to be in WGS 84; for another, give --src-crs", name)
	}
	if len(x) < 2 || len(y) < 2 {
		return nil
	}
	for i := 1; i < len(x) && inDegreesX; i++ {
		x[i] = crs.Turn(360).Near(x[i], x[i-1])
	}
	// GDAL turns the rows over if they run north, and also whenever it finds no grid.
	if y[0] < y[len(y)-1] || !raster.Georeferenced(d.Grid) {
		slices.Reverse(y)
	}
	var fitted raster.Affine
	var evenX, evenY bool
	fitted.X, fitted.XPerColumn, evenX = fitAxis(x)
	fitted.Y, fitted.YPerRow, evenY = fitAxis(y)
	if !evenX || !evenY {
		return job.Errorf(job.CodeInput, "the coordinates of %s are not evenly spaced, so it is no regular grid; "+
			"read it in Python with demshep.Surface(z, x=, y=), which takes uneven axes", name)
	}
	// GDAL's grid stays where it is right, and where it is in other terms, such as metres for kilometres.
	column, row := raster.AffineOf(d.Grid).Locate(fitted.X, fitted.Y)
	lastColumn, lastRow := raster.AffineOf(d.Grid).Locate(fitted.Apply(float64(d.Width), float64(d.Height)))
	off := max(math.Abs(column), math.Abs(row), math.Abs(lastColumn-float64(d.Width)), math.Abs(lastRow-float64(d.Height)))
	if !raster.Georeferenced(d.Grid) || off > 0.002 && off < 1 {
		d.GeoTransform = fitted.GeoTransform()
	}
	return nil
}

// An axisKind is the ways in which a variable says that it is an axis.
type axisKind struct {
	names, standardNames []string
	degrees              string
}

var (
	xAxis = axisKind{[]string{"x", "lon", "longitude"}, []string{"longitude", "projection_x_coordinate", "grid_longitude"}, "e"}
	yAxis = axisKind{[]string{"y", "lat", "latitude"}, []string{"latitude", "projection_y_coordinate", "grid_latitude"}, "n"}
)

// readAxis returns nil if no variable of that kind has so many values. The metadata has keys such as "lon#units".
func readAxis(host raster.Host, file string, metadata map[string]string, count int, kind axisKind) (values []float64, inDegrees bool) {
	degrees := func(variable string) bool {
		rest, found := strings.CutPrefix(strings.ToLower(metadata[variable+"#units"]), "degree")
		return found && strings.HasPrefix(strings.TrimLeft(rest, "s_"), kind.degrees)
	}
	var candidates []string
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		variable, _, _ := strings.Cut(key, "#")
		if strings.EqualFold(metadata[variable+"#axis"], kind.names[0]) || slices.Contains(kind.standardNames, metadata[variable+"#standard_name"]) || degrees(variable) {
			candidates = append(candidates, variable)
		}
	}
	for _, variable := range slices.Concat(slices.Compact(candidates), kind.names) {
		dataset, d, err := described(host.Open(fmt.Sprintf(`NETCDF:"%s":%s`, file, variable)))
		if err != nil {
			continue
		}
		values = make([]float64, count)
		fits := d.Width == count && d.Height == 1 && len(d.Bands) == 1 && dataset.Read(1, raster.BlockOf(raster.Whole(d.Grid), values)) == nil
		if dataset.Close() == nil && fits {
			for i, v := range values {
				values[i] = v*cmp.Or(d.Bands[0].Scale, 1) + d.Bands[0].Offset
			}
			return values, degrees(variable)
		}
	}
	return nil, false
}

// fitAxis returns the edge and the step of the even axis nearest to some centres, and whether they are on it but for rounding.
func fitAxis(centres []float64) (edge, step float64, even bool) {
	n := float64(len(centres))
	var line ghost.Plane
	rounding, single := 0.0, true
	for i, v := range centres {
		line.Add(1, float64(i)-n/2, 0, v-centres[0])
		rounding, single = max(rounding, math.Abs(v)*0x1p-23), single && float64(float32(v)) == v
	}
	step, _, _ = line.Gradient()
	first := centres[0] + line.AtOrigin(step, 0) - step*n/2
	allowed := 0.02 * math.Abs(step)
	if single {
		allowed += rounding
	}
	for i, v := range centres {
		if !(math.Abs(first+float64(i)*step-v) <= allowed) {
			return 0, 0, false
		}
	}
	return first - step/2, step, step != 0
}

package output

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/internal/vector"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// A VectorHost lends a GDAL for vector files.
type VectorHost interface {
	rowwise.Host
	VectorDrivers() []raster.Driver
}

// A VectorFormat is GDAL's name for a driver that writes vector files.
type VectorFormat string

// These formats need more than their name.
const (
	CSV       VectorFormat = "CSV"
	shapefile VectorFormat = "ESRI Shapefile"
	ods       VectorFormat = "ODS"
	xlsx      VectorFormat = "XLSX"
)

// usualVectorFormats settles extensions that several drivers claim, or that none does.
var usualVectorFormats = map[string]VectorFormat{
	"": CSV, ".csv": CSV, ".tsv": CSV, ".txt": CSV,
	".json": "GeoJSON", ".geojson": "GeoJSON", ".gpkg": "GPKG", ".shp": shapefile, ".sqlite": "SQLite",
}

// layerOptions keep what a driver would lose by default: geometry, accents, the order of rows, or the case of names.
var layerOptions = map[VectorFormat][]string{
	CSV:          {"GEOMETRY=AS_WKT", "GEOMETRY_NAME=WKT"},
	shapefile:    {"ENCODING=UTF-8"},
	"FlatGeobuf": {"SPATIAL_INDEX=NO"},
	"SQLite":     {"LAUNDER=NO"},
}

// IsSheet tells a spreadsheet, which has no geometry.
func (f VectorFormat) IsSheet() bool { return f == ods || f == xlsx }

// namesCRS tells a format that holds only the code of a CRS, and nothing for one without a code.
func (f VectorFormat) namesCRS() bool { return f == "GeoJSON" || f == "GML" }

// LongestName returns the most characters in the name of a field, or 0 if the format has no such limit.
func (f VectorFormat) LongestName() int {
	const inDBase = 10
	if f == shapefile {
		return inDBase
	}
	return 0
}

// ChooseVectorFormat goes by the name that the user gave, or else by the path's extension.
func ChooseVectorFormat(host VectorHost, path, format string) (VectorFormat, error) {
	name := cmp.Or(format, string(usualVectorFormats[endingOf(path)]))
	if strings.EqualFold(name, string(CSV)) {
		return CSV, nil
	}
	drivers := host.VectorDrivers()
	driver, found := findDriver(drivers, name, path)
	inMemory := slices.Contains([]string{"Memory", "MEM"}, driver.Name)
	switch {
	case found && driver.Writes && !inMemory:
		return VectorFormat(driver.Name), nil
	case len(drivers) == 0:
		return "", job.Errorf(job.CodeUsage, "%s would be a vector file, and this program lends demshep no vector "+
			"formats; use CSV", path)
	case format != "":
		return "", job.Errorf(job.CodeUsage, "--format %q is not a vector format that this GDAL writes; CSV, GPKG "+
			"and GeoJSON are usual", format)
	}
	return "", job.Errorf(job.CodeUsage, "the extension of %s names no vector format that GDAL writes; use one such "+
		"as .csv or .gpkg, or give --format", path)
}

// A VectorFile is a vector file of one layer that has been staged. Call Create, Write for each row, and Close.
// Its errors are worded for the user. [Batch.Discard] closes it if the job did not.
type VectorFile struct {
	Format VectorFormat
	// KeepFormulas lets GDAL make a formula of text such as "of:=1+1" in an ODS sheet.
	KeepFormulas bool
	// Interrupted, unless nil, is asked for each row that Close reads back. An error from it ends the reading.
	Interrupted func() error

	host     VectorHost
	staging  *Staging
	writer   rowwise.Writer // nil unless the file is open
	rows     int
	crs      string
	hasLines bool
}

// StageVector checks that a vector file may be written. Its layer is named as the file is.
func (b *Batch) StageVector(host VectorHost, path string, format VectorFormat) (*VectorFile, error) {
	others := contentsOf(b.Host, path).besides(stemOf(filepath.Base(path)))
	s, err := b.stageOver(path, others, "choose another name")
	if err != nil {
		return nil, err
	}
	s.retireCompanions()
	f := &VectorFile{Format: format, host: host, staging: s}
	s.abandon = func() {
		if f.writer != nil {
			_ = f.writer.Close() // the job has failed already
			f.writer = nil
		}
	}
	return f, nil
}

// Create starts the layer. It fills in the plan's driver, name and creation options.
func (f *VectorFile) Create(plan rowwise.LayerPlan) error {
	plan.Driver = string(f.Format)
	plan.Name = stemOf(filepath.Base(f.staging.name))
	plan.Options = slices.Concat(layerOptions[f.Format], plan.Options)
	if f.Format.namesCRS() {
		plan.CRS = crs.Describe(plan.CRS).Horizontal // A compound CRS seldom has a code.
	}
	f.crs = plan.CRS
	f.hasLines = plan.Geometry.Flat() == vector.LineString
	writer, err := f.host.CreateVector(f.staging.Path(), plan)
	if err != nil {
		return f.failure(err)
	}
	f.writer = writer
	return nil
}

// Write implements [rowwise.Writer].
func (f *VectorFile) Write(row rowwise.Row, added []float64) error {
	f.rows++
	return f.failure(f.writer.Write(row, added))
}

// Close completes the file in its hidden folder, and checks it. [Batch.Commit] publishes it.
func (f *VectorFile) Close() error {
	err := f.writer.Close()
	f.writer = nil
	if err == nil {
		err = checkRoom(filepath.Dir(f.staging.Path()), "")
	}
	if err == nil && f.Format == ods && !f.KeepFormulas {
		err = formulasToText(f.staging.Path(), f.staging.Scratch("text.ods"))
	}
	if err == nil {
		err = f.verify()
	}
	return f.failure(err)
}

func (f *VectorFile) failure(err error) error {
	return f.staging.FailureWith(err,
		"check the free disk space, and that the format can hold these columns, as .csv and .gpkg can")
}

// verify reads the file back, because some drivers report neither a full disk nor a row that they drop.
func (f *VectorFile) verify() error {
	if f.rows == 0 {
		return nil
	}
	written, err := f.host.OpenVector(f.staging.Path())
	if err != nil {
		return err
	}
	defer written.Close()
	f.warnOfLostCRS(written.Layers())
	found, err := f.countRows(written)
	if err == nil && found < f.rows { // a spreadsheet's header may come back as one more
		err = fmt.Errorf("it holds %d of the %d rows", found, f.rows)
	}
	return err
}

// warnOfLostCRS tells of projected coordinates that a reader would take for degrees, or could not place.
func (f *VectorFile) warnOfLostCRS(layers []rowwise.Layer) {
	meant := crs.Describe(f.crs)
	if f.Format.namesCRS() && meant.Projected() && len(layers) > 0 && !crs.Describe(layers[0].CRS).Projected() {
		job.Warn(f.staging.batch.Monitor, "%s cannot state the CRS %q, which has no code, so programs will misplace "+
			"it; write .gpkg, or use a CRS with an EPSG code", f.staging.name, meant.Name)
	}
}

func (f *VectorFile) countRows(file rowwise.Vector) (int, error) {
	if len(file.Layers()) == 0 {
		return 0, nil
	}
	// A GPX file always has a layer of waypoints first, and holds lines as routes.
	isRoutes := func(layer rowwise.Layer) bool { return layer.Name == "routes" && f.Format == "GPX" && f.hasLines }
	file.Select(max(slices.IndexFunc(file.Layers(), isRoutes), 0))
	for count := 0; ; count++ {
		row, err := file.Next()
		if err == io.EOF {
			return count, nil
		}
		if err == nil && f.Interrupted != nil {
			err = f.Interrupted()
		}
		if err != nil {
			return count, err
		}
		file.Release(row.Number)
	}
}

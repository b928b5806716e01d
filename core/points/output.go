package points

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/output"
)

const (
	textFormat = "CSV"
	shapefile  = "ESRI Shapefile"
)

// usualDrivers settles extensions that several drivers claim, or that none does.
var usualDrivers = map[string]string{
	"": textFormat, "csv": textFormat, "tsv": textFormat, "txt": textFormat,
	"json": "GeoJSON", "geojson": "GeoJSON", "gpkg": "GPKG", "shp": shapefile, "sqlite": "SQLite",
}

// layerOptions keep what a driver would lose by default: accents, the order of the rows, the case of names, or fields.
var layerOptions = map[string][]string{
	shapefile:    {"ENCODING=UTF-8"},
	"FlatGeobuf": {"SPATIAL_INDEX=NO"},
	"SQLite":     {"LAUNDER=NO"},
}

// sheetDrivers have no geometry.
var sheetDrivers = []string{"XLSX", "ODS"}

func (j Job) toStdout() bool { return j.Output == "" || j.Output == "-" }

func (j Job) chooseFormat(host Host) (string, error) {
	name := j.Format
	if name == "" && !j.toStdout() {
		name = usualDrivers[extension(j.Output)]
	}
	switch {
	case strings.EqualFold(name, textFormat), name == "" && j.toStdout():
		return textFormat, nil
	case j.toStdout():
		return "", core.Errorf(core.CodeUsage, "standard output takes only CSV; name an output file for --format %s", name)
	case len(host.VectorDrivers()) == 0 && (name != "" || slices.Contains(commonVectorExtensions, extension(j.Output))):
		return "", textOnly(j.Output)
	}
	for _, d := range host.VectorDrivers() {
		if d.Writes && d.Name != "Memory" && (strings.EqualFold(d.Name, name) || name == "" && slices.Contains(d.Extensions, extension(j.Output))) {
			return d.Name, nil
		}
	}
	if j.Format != "" {
		return "", core.Errorf(core.CodeUsage, "--format %q is not a vector format that this GDAL writes; CSV, GPKG and GeoJSON are usual", j.Format)
	}
	return "", core.Errorf(core.CodeUsage, "the extension of %s names no vector format that GDAL writes; use one such as .csv or .gpkg, or give --format", j.Output)
}

// A destination is where the rows go. A file is not there until commit.
type destination struct {
	Writer
	name    string
	staging *output.Staging // nil for standard output
	guard   formulaGuard
	closed  bool
	// verify checks the staged file, and may be nil.
	verify func(rows int) error
}

// failure words an error under the name that the user knows.
func (o *destination) failure(err error) error {
	switch {
	case err == nil:
		return nil
	case o.staging == nil:
		return core.Errorf(core.CodeIO, "standard output could not be written (%w); check the free disk space", err)
	}
	return o.staging.FailureWith(err, "check the free disk space, and that the format can hold these columns, as .csv and .gpkg can")
}

type closingWriter struct {
	Writer
	file io.Closer
}

func (w closingWriter) Close() error { return errors.Join(w.Writer.Close(), w.file.Close()) }

func (o *destination) startText(j Job, t *table, products []core.Product, digits int) error {
	s := t.style
	switch {
	case extension(j.Output) == "tsv":
		s.delimiter = '\t'
	case s.delimiter == ' ' && s.decimal == ',': // spaces cannot show an empty cell
		s.delimiter = ';'
	case s.delimiter == ' ':
		s.delimiter = ','
	}
	added := func(taken []string) []string { return ColumnNames(products, taken, 0) }
	if o.staging == nil {
		s.marked = false
		o.Writer = newTextWriter(j.Stdout, t, s, added, digits, &o.guard)
		return nil
	}
	file, err := os.Create(o.staging.Path())
	if err == nil {
		o.Writer = closingWriter{newTextWriter(file, t, s, added, digits, &o.guard), file}
	}
	return o.failure(err)
}

// A cellWriter makes features of rows that are not copies of any.
type cellWriter struct {
	Writer
	table *table
}

func (w cellWriter) Write(row Row, added []float64) error {
	plain := func(v float64) string {
		if row.Shape != Point {
			return ""
		}
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	if p := w.table.coordinates; p != nil && p.x != p.y {
		row.Cells[p.x], row.Cells[p.y] = plain(row.X), plain(row.Y)
	}
	return w.Writer.Write(row, added)
}

// A sheetWriter puts a feature's coordinates before the added values, since a spreadsheet has no geometry.
type sheetWriter struct{ Writer }

func (w sheetWriter) Write(row Row, added []float64) error {
	return w.Writer.Write(row, append([]float64{row.X, row.Y}, added...))
}

// startLayer takes the CRS in which the points were read.
func (o *destination) startLayer(host Host, driver string, t *table, products []core.Product, system string) error {
	base := filepath.Base(o.name)
	plan := LayerPlan{Driver: driver, Name: strings.TrimSuffix(base, filepath.Ext(base)), Options: layerOptions[driver], CRS: system}
	sheet, longest := slices.Contains(sheetDrivers, driver), 0
	if driver == shapefile {
		longest = 10
	}
	plan.Points = !sheet
	taken := t.columns
	if t.copies && (sheet || t.coordinates == nil || t.layer.Shape != NoShape) {
		plan.Copy = t.vector
	} else {
		// Formats with fields need a name for each, and no name twice.
		for i, name := range t.columns {
			if name == "" {
				name = fmt.Sprint("column_", i+1)
			}
			plan.Columns = append(plan.Columns, freeName(name, plan.Columns, 0))
		}
		if p := t.coordinates; p.x != p.y {
			plan.Numeric = []int{p.x, p.y}
		}
		taken = plan.Columns
	}
	if sheet && t.coordinates == nil {
		plan.Added = []string{freeName("x", taken, 0), freeName("y", taken, 0)}
	}
	plan.Added = append(plan.Added, ColumnNames(products, taken, longest)...)
	writer, err := host.CreateVector(o.staging.Path(), plan)
	if err != nil {
		return o.failure(err)
	}
	o.Writer = writer
	if plan.Copy == nil {
		o.Writer = cellWriter{writer, t}
	} else if sheet && t.coordinates == nil {
		o.Writer = sheetWriter{writer}
	}
	o.verify = func(rows int) error { return verifyLayer(host, o.staging.Path(), rows) }
	return nil
}

// verifyLayer reads a file back, because some drivers report neither a full disk nor a row that they drop.
func verifyLayer(host Host, path string, rows int) error {
	if rows == 0 {
		return nil
	}
	vector, err := host.OpenVector(path)
	if err != nil {
		return err
	}
	defer vector.Close()
	found := 0
	if len(vector.Layers()) > 0 {
		vector.Select(0)
		for _, err = vector.Next(); err == nil; _, err = vector.Next() {
			found++
			vector.Release(found)
		}
	}
	switch {
	case err != nil && err != io.EOF:
		return err
	case found < rows: // a spreadsheet's header may come back as one more
		return fmt.Errorf("it holds %d of the %d rows", found, rows)
	}
	return nil
}

func (o *destination) commit(rows int) error {
	o.closed = true
	err := o.Close()
	if err == nil && o.verify != nil {
		err = o.verify(rows)
	}
	if err != nil || o.staging == nil {
		return o.failure(err)
	}
	return o.staging.Commit()
}

// discard leaves nothing of a file that was not committed.
func (o *destination) discard() {
	if o.staging == nil {
		return
	}
	if o.Writer != nil && !o.closed {
		_ = o.Close() // the job has failed already
	}
	o.staging.Discard()
}

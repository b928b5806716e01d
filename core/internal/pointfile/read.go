package pointfile

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/scatter"
	"github.com/demshep/demshep/core/internal/table"
	"github.com/demshep/demshep/core/internal/watch"
)

// A Request says what to read. Only Names is needed.
type Request struct {
	Names []string // "-" reads delimited text from Stdin
	Stdin io.Reader

	// Fields name where the heights are: one for all files that have it, or one for each file.
	Fields  []string
	Layers  []string // those to read of a file that has several, or [AllLayers]
	Where   string   // an SQL condition on the features of vector files
	Columns string   // of a table's coordinates, as [table.Request] takes them
	// HeightColumn names the heights of tables, in place of Fields.
	HeightColumn string
	Encoding     string
	// Geographic tells that degrees are expected, for a table that has both those and projected coordinates.
	Geographic bool
	Nodata     Nodata
}

// A Layer is the heights of one table, or of one layer of a vector file.
type Layer struct {
	Name string // for messages
	scatter.Input
	CRS     string // WKT, or empty
	Degrees bool   // a table's columns are named for longitude and latitude
	Unit    string // of the heights, if their field's name gives one
	LeftOut int    // counts the features that have no height or no place
}

// Contents are what the files of a request hold.
type Contents struct {
	Layers []Layer
	Files  []string // all that were read
}

// A reader serves one request.
type reader struct {
	Request
	Contents
	ctx     context.Context
	host    table.Host
	monitor job.Monitor // its progress runs from 0 to 1 for each file

	field    string // what Fields says of the file at hand, or nothing
	vertices int    // in the layers that are finished
	// These tell which of the request's choices have found a use.
	usedField, usedWhere, usedColumns bool
	usedLayers                        []string
	offeredFields, offeredLayers      []string
}

// Read reads all the files of a request.
func Read(ctx context.Context, host table.Host, request Request, m job.Monitor) (Contents, error) {
	if count := len(request.Fields); count > 1 && count != len(request.Names) {
		return Contents{}, job.Errorf(job.CodeUsage, "--z-field names %d fields for %d inputs; give one for all, "+
			"or one for each", count, len(request.Names))
	}
	r := &reader{Request: request, ctx: ctx, host: host}
	var watched watch.Files
	watched.Add(request.Names...)
	for i, name := range request.Names {
		share := 1 / float64(len(request.Names))
		r.monitor = job.Part(m, float64(i)*share, float64(i+1)*share)
		if len(request.Fields) > 0 {
			r.field = request.Fields[min(i, len(request.Fields)-1)]
		}
		if err := r.readFile(name); err != nil {
			return Contents{}, err
		}
	}
	if err := watched.Check(); err != nil {
		return Contents{}, err
	}
	return r.Contents, r.checkAllWasUsed()
}

// readFile reads text itself, and asks the host for any other format.
func (r *reader) readFile(name string) error {
	if ending := strings.ToLower(filepath.Ext(name)); ending == ".las" || ending == ".laz" {
		return job.Errorf(job.CodeInput, "%s is a point cloud, which demshep does not read; save its ground points "+
			"as x, y and z first, as the manual's page on grid does with laspy", name)
	}
	if table.IsText(name) {
		return r.readTable(name, "")
	}
	layers := r.listLayers(name)
	defer closeAll(layers)
	if len(layers) == 0 {
		return r.readTable(name, "") // It is text under an unusual name, or the table says what is wrong with it.
	}
	chosen, err := r.chooseLayers(name, layers)
	if err != nil {
		return err
	}
	for _, layer := range chosen {
		if err := r.readLayer(layer); err != nil {
			return err
		}
	}
	return nil
}

// checkAllWasUsed refuses an option that applied to no file, since it is likely to hold a slip.
func (r *reader) checkAllWasUsed() error {
	for _, name := range r.Request.Layers {
		if name != AllLayers && !slices.Contains(r.usedLayers, name) {
			return job.Errorf(job.CodeInput, "no input has the layer %q; leave out --layer, or choose from: %s",
				name, listed(r.offeredLayers))
		}
	}
	switch {
	case len(r.Fields) == 1 && !r.usedField:
		return job.Errorf(job.CodeInput, "no input has the field %q; choose a --z-field from: %s",
			r.field, listed(r.offeredFields))
	case r.Where != "" && !r.usedWhere:
		return job.Errorf(job.CodeUsage, "--where chooses among the features of vector files, and no input is one; "+
			"leave it out")
	case r.Columns != "" && !r.usedColumns:
		return job.Errorf(job.CodeUsage, "--columns is for tables, and every input has geometry of its own; "+
			"leave it out, and name the heights with --z-field")
	}
	return nil
}

// listed joins names for a message, without repeats.
func listed(names []string) string {
	var distinct []string
	for _, name := range names {
		if !slices.Contains(distinct, name) {
			distinct = append(distinct, name)
		}
	}
	if len(distinct) == 0 {
		return "(there are none)"
	}
	return strings.Join(distinct, ", ")
}

// A collector gathers the features of one layer. A missing height is NaN until the layer is finished.
type collector struct {
	Layer
	source   source
	isCAD    bool
	unplaced int // counts the features without coordinates
	vertices int
	shapes   geometry.Shapes // of the feature at hand
}

// addShapes adds the feature in c.shapes. The rings of a polygon count as lines, as the shore of a lake does.
// fieldHeight is NaN if the feature's field is empty.
func (c *collector) addShapes(fieldHeight float64) error {
	lines := c.shapes.Lines
	for _, polygon := range c.shapes.Polygons {
		lines = append(lines, polygon...)
	}
	if len(lines)+len(c.shapes.Points) == 0 {
		c.unplaced++
	}
	if err := c.giveHeights(c.shapes.Points, fieldHeight); err != nil {
		return err
	}
	c.Points = append(c.Points, c.shapes.Points...)
	for _, line := range lines {
		if err := c.giveHeights(line, fieldHeight); err != nil {
			return err
		}
		c.Lines = append(c.Lines, line)
	}
	return nil
}

// giveHeights puts the field's height in place of the vertices' own, if the heights come from a field.
func (c *collector) giveHeights(vertices []geometry.Point, fieldHeight float64) error {
	c.vertices += len(vertices)
	if c.source.column == inGeometry {
		return nil
	}
	for i, p := range vertices {
		if err := c.source.checkAgreement(p.Z, fieldHeight); err != nil {
			return err
		}
		vertices[i].Z = fieldHeight
	}
	return nil
}

// goOn tells the progress, and fails if the job was cancelled or has too many points.
func (r *reader) goOn(c *collector, done float64) error {
	job.Progress(r.monitor, done)
	if err := r.ctx.Err(); err != nil {
		return err
	}
	return scatter.CheckCount(r.vertices + c.vertices)
}

// finish leaves out what has no height, and keeps the layer.
func (r *reader) finish(c *collector) error {
	if err := r.settleZeros(c); err != nil {
		return err
	}
	c.LeftOut = DropVoids(&c.Layer, r.Nodata, r.monitor) + c.unplaced
	if c.unplaced > 0 {
		job.Warn(r.monitor, "%s has no coordinates in %s; left out", c.Name, Counted(c.unplaced, "feature"))
	}
	if c.Count() == 0 {
		advice := "check the file, and --z-field"
		if r.Where != "" {
			advice = "check --where, and --z-field"
		}
		return job.Errorf(job.CodeInput, "%s holds no point or line with a height; %s", c.Name, advice)
	}
	c.source.tell(r.monitor)
	c.Unit = c.source.unit()
	r.vertices += c.vertices
	r.Contents.Layers = append(r.Contents.Layers, c.Layer)
	return scatter.CheckCount(r.vertices)
}

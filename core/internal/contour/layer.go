package contour

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/output"
	"github.com/demshep/demshep/core/internal/profile"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/internal/vector"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// These are the fields of a line. The second is not plain "index", which is a keyword of SQL.
const (
	heightField = "height"
	indexField  = "is_index"
)

// These formats take no fields of ours. A drawing's lines are 3D, and lie in two of its layers. The routes of a GPS
// receiver are named by their heights.
const (
	dxf output.VectorFormat = "DXF"
	gpx output.VectorFormat = "GPX"
)

// ownField names the one field that is written in those formats.
var ownField = map[output.VectorFormat]string{dxf: "Layer", gpx: "name"}

// ChooseFormat returns the format of the output at a path.
func (s Settings) ChooseFormat(host output.VectorHost, path string) (output.VectorFormat, error) {
	format, err := output.ChooseVectorFormat(host, path, s.format)
	switch {
	case err != nil:
		return "", err
	case path == "-":
		return "", job.Errorf(job.CodeUsage, "contours go to a file, not to standard output; name one such as out.gpkg")
	case format.IsSheet():
		return "", job.Errorf(job.CodeUsage, "a spreadsheet cannot hold lines; write .gpkg, or .csv for their WKT")
	case format.LongestName() > 0 && utf8.RuneCountInString(s.field) > format.LongestName():
		return "", job.Errorf(job.CodeUsage, "--field %s has more than the %d letters that this format holds; "+
			"choose a shorter name, or write .gpkg", s.field, format.LongestName())
	}
	return format, nil
}

// A layer puts lines on the map, and writes those that are long enough.
type layer struct {
	ctx    context.Context
	file   *output.VectorFile
	levels levels
	affine raster.Affine
	withZ  bool
	// isShort takes a line on the lattice and on the map.
	isShort func(points []point, line geometry.Line) bool

	line     geometry.Line
	counts   Counts
	tooShort int
}

func (j *Job) startLayer(ctx context.Context, file *output.VectorFile) (*layer, error) {
	if file.Format == gpx && !crs.Describe(j.Lattice.CRS).Geographic {
		return nil, job.Errorf(job.CodeUsage, "GPX holds only longitudes and latitudes; add --dst-crs EPSG:4326")
	}
	l := &layer{
		ctx:     ctx,
		file:    file,
		levels:  j.levels,
		affine:  raster.AffineOf(j.Lattice.Grid),
		withZ:   j.Settings.withZ || file.Format == dxf,
		isShort: j.shortness(),
		counts:  Counts{Interval: j.levels.interval},
	}
	plan := rowwise.LayerPlan{
		Columns:  []string{cmp.Or(j.Settings.field, heightField), indexField},
		Numeric:  []int{0},
		Flags:    []int{1},
		Geometry: vector.LineString,
		CRS:      j.Lattice.CRS,
	}
	if j.levels.unit != 1 {
		plan.CRS = crs.Describe(plan.CRS).Flat() // Its vertical part would name the wrong unit.
	}
	if l.withZ {
		plan.Geometry = plan.Geometry.WithZ()
	}
	if name, hasOwn := ownField[file.Format]; hasOwn {
		plan.Columns, plan.Numeric, plan.Flags = []string{name}, nil, nil
	}
	return l, file.Create(plan)
}

// shortness returns the test for lines that are left out.
func (j *Job) shortness() func(points []point, line geometry.Line) bool {
	least := j.Settings.minLength
	switch {
	case least == nil:
		// Such a speck is a third of a cell wide, and mostly touches a node that lies exactly at the level.
		return func(points []point, _ geometry.Line) bool {
			length := func(k int) float64 { return math.Hypot(points[k+1].x-points[k].x, points[k+1].y-points[k].y) }
			return isLoop(points) && fallsShort(len(points)-1, length, float64(j.fineness.samples))
		}
	case least.OnGround:
		ruler := profile.NewRuler(j.Lattice.CRS, raster.BoundsOf(j.Lattice.Grid), j.Projector, j.Messages)
		return func(_ []point, line geometry.Line) bool {
			length := func(k int) float64 { return ruler.Length(line[k : k+2]) }
			return fallsShort(len(line)-1, length, least.Value)
		}
	}
	return func(_ []point, line geometry.Line) bool {
		length := func(k int) float64 { return math.Hypot(line[k+1].X-line[k].X, line[k+1].Y-line[k].Y) }
		return fallsShort(len(line)-1, length, least.Value)
	}
}

// isLoop tells whether a line comes back to its start, or to the straight stretch of border on which it started.
func isLoop(points []point) bool {
	first, last := points[0], points[len(points)-1]
	onOneEdge := func(a, b float64) bool { return a == b && a-math.Floor(a) == 0.5 }
	return first == last || onOneEdge(first.x, last.x) || onOneEdge(first.y, last.y)
}

// fallsShort tells whether the lengths of so many segments add up to less than least. It measures no more than it must.
func fallsShort(segments int, length func(k int) float64, least float64) bool {
	sum := 0.0
	for k := 0; k < segments && sum < least; k++ {
		sum += length(k)
	}
	return sum < least
}

func (l *layer) write(p piece) error {
	if err := l.ctx.Err(); err != nil {
		return err
	}
	height := l.levels.height(p.level)
	l.line = l.line[:0]
	for _, at := range p.points {
		x, y := l.affine.Apply(at.x+0.5, at.y+0.5)
		l.line = append(l.line, geometry.Point{X: x, Y: y, Z: height})
	}
	if l.isShort(p.points, l.line) {
		l.tooShort++
		return nil
	}
	// The higher ground is on the right where the first row is at the top, and a grid may be a mirror image of that.
	if l.affine.Determinant() > 0 {
		slices.Reverse(l.line)
	}
	l.counts.Lines++
	l.counts.Vertices += len(l.line)
	return l.file.Write(rowwise.Row{
		Number:   l.counts.Lines,
		Cells:    l.cells(height, l.levels.isIndex(p.level)),
		Shape:    rowwise.OtherShape,
		Geometry: geometry.AppendLineWKB(nil, l.line, l.withZ),
	}, nil)
}

func (l *layer) cells(height float64, isIndex bool) []string {
	flag, drawingLayer := "0", "contour"
	if isIndex {
		flag, drawingLayer = "1", "index_contour"
	}
	if l.file.Format == dxf {
		return []string{drawingLayer}
	}
	return []string{strconv.FormatFloat(height, 'f', -1, 64), flag}
}

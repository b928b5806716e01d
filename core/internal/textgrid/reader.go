package textgrid

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/text"
)

// A Reader opens the text grids of one job, and keeps their cells until it is closed. Any goroutine may use it.
type Reader struct {
	Host     raster.Host // only reads CRSs
	Messages *job.Messages
	// Interrupted returns an error once the job is to stop. It must not be nil.
	Interrupted func() error

	grids   sync.Map // of *grid, by name and options
	systems sync.Map // of WKT, by the text of a .prj file
	store   store
}

var extensions = []string{".asc", ".xyz", ".csv", ".tsv", ".psv", ".txt", ".dat", ".pts"}

// Likely tells whether a name is one that text grids usually have.
func Likely(name string) bool {
	return slices.Contains(extensions, filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")))
}

// Open takes GDAL's open options, as KEY=VALUE. It returns nil and no error for a file that is no such grid, or that
// is neither on disk nor in a zip or gzip file there.
func (r *Reader) Open(name string, options []string) (raster.Dataset, error) {
	key := fmt.Sprintf("%q %q", name, options)
	if known, found := r.grids.Load(key); found {
		return known.(*grid), nil
	}
	g := &grid{reader: r, name: name, cells: cells{store: &r.store, cellType: raster.Float32}}
	head := g.readHead()
	if err := r.Interrupted(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(head.lines, marksOtherFormat) {
		return nil, nil
	}

	var err error
	if header, found := findHeader(head.lines); found {
		g.applyOptions(options)
		err = g.openHeaded(header, head)
	} else if table, found := findTable(head, Likely(name)); found {
		g.applyOptions(options)
		err = g.openTable(table, head.lines)
	} else {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	g.band.Type = g.cells.cellType
	g.readSidecars()
	r.grids.Store(key, g)
	return g, nil
}

// Close drops the cells of all the grids.
func (r *Reader) Close() {
	r.grids.Clear()
	r.store.close()
}

// otherFormats finds the lines by which Surfer, ZMap, GXF and ISG grids are known. GDAL reads those, and their rows of
// numbers must not be taken for points.
var otherFormats = regexp.MustCompile(`^(DSAA\s*$|@[^,]*,\s*GRID\s*,|#POINTS\s*$|begin_of_head)`)

func marksOtherFormat(line text.Line) bool { return otherFormats.MatchString(line.Text) }

// applyOptions follows the open options that GDAL has for these formats.
func (g *grid) applyOptions(options []string) {
	for _, option := range options {
		switch strings.ToUpper(option) {
		case "DATATYPE=FLOAT64":
			g.cells.cellType = raster.Float64
		case "COLUMN_ORDER=YXZ":
			g.yFirst = true
		case "DATATYPE=FLOAT32", "DATATYPE=INT32", "COLUMN_ORDER=XYZ", "COLUMN_ORDER=AUTO":
			// These change no height.
		default:
			g.reader.Messages.Warn("the open option %s means nothing for the text grid %s, and is ignored",
				option, g.name)
		}
	}
}

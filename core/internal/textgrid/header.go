package textgrid

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/text"
)

// An entry is a line of an Esri or GRASS header.
type entry struct {
	key, value string
	line       int
}

// A header is that of an Esri or GRASS grid.
type header struct {
	entries []entry // in the file's order
	strange []entry // the lines among them whose key is not known
	lines   int     // how many of the file's lines it takes, with any title above it
}

var (
	headerLine = regexp.MustCompile(`(?i)^["']?(ncols|nrows|[xy]ll_?(?:corner|center|centre)|cell_?size|dx|dy|` +
		`nodata[_ ]?value|no_?data|north|south|east|west|rows|cols|null|type|multiplier|proj|zone)\b` +
		`["']?,?([":=;|\s]*)(.+?)[";,|\s]*(?:\s#.*)?$`)
	// strangeLine is a word and a value, such as "byteorder LSBFIRST".
	strangeLine = regexp.MustCompile(`^([A-Za-z_]{4,})[:=\s]+(\S+)$`)
)

// synonyms give the keys of both kinds of header one spelling.
var synonyms = strings.NewReplacer(
	"ncols", "cols", "nrows", "rows", "centre", "center", "nodatavalue", "null", "nodata", "null")

// parseEntry reads a line that has a known key.
func parseEntry(line text.Line) (e entry, found bool) {
	part := headerLine.FindStringSubmatch(text.Tidy(line.Text))
	if part == nil {
		return entry{}, false
	}
	key := strings.NewReplacer("_", "", " ", "").Replace(strings.ToLower(part[1]))
	separator, value := part[2], part[3]
	// A row of heights may start with a void that is spelled like one of these keys.
	switch {
	case key == "null" && !strings.Contains(separator, ":"):
		return entry{}, false
	case key == "nodata" && (strings.ContainsAny(value, " \t;|") || strings.Count(value, ",") > 1):
		return entry{}, false
	}
	return entry{key: synonyms.Replace(key), value: value, line: line.Number}, true
}

// findHeader takes the lines from the first known key up to the first row of heights.
func findHeader(lines []text.Line) (h header, found bool) {
	for i, line := range lines {
		if e, known := parseEntry(line); known {
			h.entries = append(h.entries, e)
			h.lines = i + 1
			continue
		}
		tidy := text.Tidy(line.Text)
		if len(h.entries) == 0 || strings.Trim(tidy, text.Delimiters) == "" || isComment(tidy) {
			continue
		}
		part := strangeLine.FindStringSubmatch(tidy)
		if part == nil || part[1] == h.get("null").value {
			break
		}
		if _, _, isVoid := parseCell(part[1], '.'); isVoid {
			break
		}
		h.strange = append(h.strange, entry{key: part[1], value: part[2], line: line.Number})
		h.lines = i + 1
	}
	return h, h.has("cols") && h.has("rows")
}

// get returns the first entry with a key, or one whose line is 0.
func (h header) get(key string) entry {
	for _, e := range h.entries {
		if e.key == key {
			return e
		}
	}
	return entry{}
}

func (h header) has(key string) bool { return h.get(key).line != 0 }

// A headerReader turns entries into numbers. It keeps the first fault, so that its callers can be plain formulas.
type headerReader struct {
	header
	grid    *grid
	decimal byte
	err     error
}

func (r *headerReader) fail(key, format string, args ...any) {
	r.err = cmp.Or(r.err, r.grid.fault(r.get(key).line, format, args...))
}

func (r *headerReader) number(key string) float64 {
	written := r.get(key).value
	value, _, ok := parseCell(written, r.decimal)
	if !ok {
		value = parseDegrees(written)
	}
	if !r.has(key) {
		r.fail("rows", "is in a header that lacks %s; add it", key)
	} else if !raster.Finite(value) {
		r.fail(key, "gives %s for %s, which is not a number; correct it", text.Excerpt(written), key)
	}
	return value
}

// count returns the number of rows or columns.
func (r *headerReader) count(key string) int {
	value := r.number(key)
	if value != math.Floor(value) || value < 1 || value > raster.MaxSide {
		r.fail(key, "gives %g %s, but there must be a whole number of them, from 1 to %d; correct it",
			value, key, raster.MaxSide)
		return 1
	}
	return int(value)
}

// checkRepeats refuses a key that is given twice with different values.
func (r *headerReader) checkRepeats() {
	for _, e := range r.entries {
		if first := r.get(e.key); first.value != e.value {
			r.fail(e.key, "gives %s, and line %d gives another; remove one of them", e.key, e.line)
		}
	}
}

// placeGRASS reads the four edges of a grid with so many cells.
func (r *headerReader) placeGRASS(columns, rows int) raster.Affine {
	west := r.number("west")
	east := r.number("east")
	south := r.number("south")
	north := r.number("north")
	if east <= west && strings.HasSuffix(r.get("east").value, "W") {
		east += 360 // The grid lies across 180°.
	}
	if east <= west || north <= south {
		r.fail("north", "is in a header whose north is not above its south, or whose east is not beyond its west; "+
			"correct it")
	}
	return raster.Affine{
		X:          west,
		XPerColumn: (east - west) / float64(columns),
		Y:          north,
		YPerRow:    -(north - south) / float64(rows),
	}
}

// placeEsri reads the lower left corner and the cell size of a grid with so many rows.
func (r *headerReader) placeEsri(rows int) raster.Affine {
	keyX, keyY := "cellsize", "cellsize"
	if r.has("dx") && (r.has("dy") || !r.has("cellsize")) {
		keyX, keyY = "dx", "dy"
	}
	dx := r.number(keyX)
	dy := r.number(keyY)
	if dx <= 0 || dy <= 0 {
		r.fail(keyX, "gives a cell size that is not above 0; correct it")
	}
	if r.has("cellsize") && r.number("cellsize") != dx {
		r.fail("cellsize", "gives a cellsize that differs from dx; remove one of them")
	}
	west := r.edge("x", dx)
	south := r.edge("y", dy)
	return raster.Affine{X: west, XPerColumn: dx, Y: south + float64(rows)*dy, YPerRow: -dy}
}

// edge returns the lower edge of the grid along the axis "x" or "y".
func (r *headerReader) edge(axis string, cellSize float64) float64 {
	corner, centre := axis+"llcorner", axis+"llcenter"
	if !r.has(centre) {
		return r.number(corner)
	}
	edge := r.number(centre) - cellSize/2
	if r.has(corner) && math.Abs(r.number(corner)-edge) > offNode*cellSize {
		r.fail(centre, "gives %s, which is not half a cell from %s; remove one of them", centre, corner)
	}
	return edge
}

var degrees = regexp.MustCompile(`^(\d+(?:\.\d*)?)(?::(\d+)(?::(\d+\.?\d*))?)?([NSEW])$`)

// parseDegrees reads GRASS's 45:30:10N, and gives NaN for anything else.
func parseDegrees(cell string) (value float64) {
	part := degrees.FindStringSubmatch(cell)
	if part == nil {
		return math.NaN()
	}
	for i, perDegree := range []float64{1, 60, 3600} {
		count, _ := strconv.ParseFloat(part[1+i], 64) // A part that is left out is 0.
		value += count / perDegree
	}
	if part[4] == "S" || part[4] == "W" {
		return -value
	}
	return value
}

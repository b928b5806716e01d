package textgrid

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// The grid of these tests is a plane with two voids. It has more rows than the head of a file has lines.
const (
	columns, rows = 4, 260
	esri          = "ncols 4\nnrows 260\nxllcorner 500000\nyllcorner 4092200\ncellsize 30\n"
	grass         = "north: 4100000\nsouth: 4092200\neast: 500120\nwest: 500000\nrows: 260\ncols: 4\n"
)

func plane(x, y float64) float64 { return 1000.25 + (x-500015)/3 + (4099985-y)/6 }

func centre(cell int) (x, y float64) {
	return float64(500015 + 30*(cell%columns)), float64(4099985 - 30*(cell/columns))
}

func isVoid(cell int) bool { return cell == 0 || cell == 22 }

// heightRows spells the plane as the body of an ASCII grid.
func heightRows(void, delimiter, format string) string {
	var body strings.Builder
	for cell := range columns * rows {
		if isVoid(cell) {
			body.WriteString(void)
		} else {
			fmt.Fprintf(&body, format, plane(centre(cell)))
		}
		if cell%columns == columns-1 {
			body.WriteString("\n")
		} else {
			body.WriteString(delimiter)
		}
	}
	return body.String()
}

// pointRows spells the plane as a table. The format gets x, y, z and the number of the row.
func pointRows(format string) string {
	var table strings.Builder
	for cell := range columns * rows {
		if x, y := centre(cell); !isVoid(cell) {
			fmt.Fprintf(&table, format+"\n", x, y, plane(x, y), cell)
		}
	}
	return table.String()
}

var (
	plainBody = heightRows("NA", " ", "%.2f")
	xyz       = pointRows("%.0[1]f %.0[2]f %.2[3]f")
	yxz       = pointRows("%.0[2]f,%.0[1]f,%.2[3]f")
)

func replace(text, old, with string) string { return strings.ReplaceAll(text, old, with) }

func shuffled(table string) string {
	lines := strings.SplitAfter(table, "\n")
	random := rand.New(rand.NewPCG(1, 2))
	random.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	return strings.Join(lines, "")
}

// A result is all that comes of reading a file.
type result struct {
	raster.Description
	heights  []float64
	warnings string
	err      error
}

func newReader(t testing.TB) *Reader {
	reader := &Reader{Messages: new(job.Messages), Interrupted: func() error { return nil }}
	t.Cleanup(reader.Close)
	return reader
}

func save(t testing.TB, content string) string {
	name := filepath.Join(t.TempDir(), "dem.txt")
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return name
}

// read returns the first cells of a grid, which for most is all of them.
func read(reader *Reader, name string, options ...string) (r result) {
	dataset, err := reader.Open(name, options)
	if dataset == nil {
		return result{err: errors.Join(err, errors.New("no grid"))}
	}
	r.Description = dataset.Describe()
	window := raster.Whole(r.Grid).Intersect(raster.Rect{Width: 300, Height: 300})
	r.heights = make([]float64, window.Cells())
	r.err = dataset.Read(1, raster.BlockOf(window, r.heights))
	reader.Messages.Deliver(job.Monitor{Warning: func(message string) { r.warnings += message }})
	return r
}

func (r result) checkPlane(t *testing.T, name string) {
	t.Helper()
	if r.err != nil || r.Width != columns || r.Height != rows {
		t.Errorf("%s: %d x %d, %v", name, r.Width, r.Height, r.err)
		return
	}
	voids := 0
	for cell, z := range r.heights {
		x, y := raster.AffineOf(r.Grid).Apply(float64(cell%columns)+0.5, float64(cell/columns)+0.5)
		if nodata := r.Bands[0].Nodata; math.IsNaN(z) || nodata != nil && z == *nodata {
			voids++
		} else if z != plane(x, y) {
			t.Errorf("%s: %g at %g, %g", name, z, x, y)
			return
		}
	}
	if voids != 2 {
		t.Errorf("%s: %d voids", name, voids)
	}
}

func TestEachFormGivesThePlaneWithoutAWarning(t *testing.T) {
	comments := strings.Repeat("# a long licence\n", 300)
	for name, content := range map[string]string{
		"star":               grass + heightRows("*", " ", "%.2f"),
		"word for null":      grass + "null: none-here\n" + heightRows("none-here", " ", "%.2f"),
		"declared":           strings.ToUpper(esri) + "NODATA_value -1\n" + heightRows("-1", " ", "%.2f"),
		"starts with NULL":   esri + heightRows("NULL", " ", "%.2f"),
		"starts with NoData": esri + heightRows("NoData", " ", "%.2f"),
		"centre and corner":  replace(esri, "xllcorner 500000", "xllcenter 500015") + plainBody,
		"remarks":            comments + replace(esri, "30\n", "30 # metres\n") + plainBody,
		"decimal commas":     esri + replace(plainBody, ".", ","),
		"German":             esri + replace(replace(replace(plainBody, ".", ","), " 1", " 1."), "\n1", "\n1."),
		"from a spreadsheet": replace(replace(esri, " ", ";"), "\n", ";;\n") + heightRows("", ";", "%.2f"),
		"bare comma":         replace(esri, "cellsize 30", "cellsize  ,3E+02") + plainBody,
		"commas":             replace(esri, " ", ",") + heightRows("", ",", "%.2f"),
		"commas and spaces":  esri + heightRows("NA", ", ", "%.2f"),
		"one line":           esri + replace(plainBody, "\n", " "),
		"one to a line":      esri + replace(replace(plainBody, " ", "\n"), ".", ","),
		"no last line end":   esri + strings.TrimSpace(plainBody),
		"Fortran":            esri + replace(heightRows("nan", " ", "%.6E"), "E", "D"),

		"gaps":               xyz,
		"shuffled":           shuffled(xyz),
		"twice":              xyz + xyz,
		"unended":            strings.TrimSpace(xyz),
		"empty cell":         "x\ty\tz\n500015\t4099985\t\n" + replace(xyz, " ", "\t"),
		"titled":             "Survey of 12 03 2024\n\"Open\n\nid,Height (m),N,E\n" + pointRows("7,%[3]g,%.0[2]f,%.0[1]f"),
		"long preamble":      comments + "y,x,z\n" + yxz,
		"comment under":      "y,x,z\n# x, y, z are in metres\n" + yxz,
		"rule under":         "northing easting height\n-------- ------- ------\n" + replace(yxz, ",", " "),
		"units under":        "northing,easting,altitude\nm,m,m\n" + yxz,
		"commented header":   "# Columns: y x z\n" + yxz,
		"units in names":     "Y (m) X (m) Z (m)\n" + replace(yxz, ",", " "),
		"row numbers from R": `"y" "x" "z"` + "\n" + pointRows(`"%[4]d" %.0[2]f %.0[1]f %[3]g`),
		"joined":             "y,x,z\nm,m,m\n" + yxz + "y,x,z\nm,m,m\n" + yxz,
	} {
		r := read(newReader(t), save(t, content))
		r.checkPlane(t, name)
		if r.warnings != "" {
			t.Errorf("%s: %s", name, r.warnings)
		}
	}
}

func TestAFileThatContradictsItselfIsRefusedWithTheCause(t *testing.T) {
	cut := func(content string, bytes int) string { return content[:len(content)-bytes] }
	var scattered strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		fmt.Fprintln(&scattered, random.IntN(300), random.IntN(300), 5)
	}
	cases := []struct{ cause, content string }{
		{"line 7, has 3 values", esri + strings.Replace(plainBody, "1015.25 ", "", 1)},
		{"line 265, has more values", replace(esri, "260", "259") + plainBody},
		{"line 265, is the last", replace(esri, "260", "261") + plainBody},
		{"the first has 3 values", esri + strings.TrimSpace(plainBody[len("NA "):]) + " 5\n"},
		{"line 7, has 3 values, as each", replace(esri, "4\nnrows 260", "2\nnrows 3") + "1 2 3\n4 5 6\n"},
		{`line 7, has "oops"`, esri + strings.Replace(plainBody, "1015.25", "oops", 1)},
		{"lacks cellsize", replace(esri, "cellsize 30\n", "") + plainBody},
		{"line 6 gives another", esri + "cellsize 10\n" + plainBody},
		{"not half a cell", esri + "xllcenter 500000\n" + plainBody},
		{"north is not above", replace(grass, "4100000", "4000000") + plainBody},
		{"cannot hold", replace(esri, "260", "1000000000") + plainBody},
		{"line 265, ends in 23", esri + cut(plainBody, 6)},
		{"decimals or thousands", esri + strings.Repeat("1,234 0 0 0\n", rows)},
		{`line 2, has "about 1"`, "y,x,z\n15,15,about 1\n15,45,2\n45,15,3\n45,45,4\n"},
		{"line 1039, gives the height 3", xyz + "500045 4099985 3\n"},
		{"line 1039, has a point that is not on", xyz + "500056 4099985 3\n"},
		{"demshep grid", scattered.String()},
		{`line 1039, has "#VALUE!"`, xyz + "#VALUE! 4099985 3\n"},
		{"stray point", xyz + "5 5 5\n"},
		{"single point", "x y z\n500015 4099985 3\n"},
		{"line 1038, ends in 23", cut(xyz, 6)},
		{"line 1039, breaks off", "y,x,z\n" + cut(yxz, 11)},
		{"names 3 columns", "y,x,z\n" + replace(yxz, ".", ",")},
		{"line 1, has 3 cells", "500015 4099985 990.25\n" + replace(xyz, " 1", " 1 ")},
	}
	for _, c := range cases {
		r := read(newReader(t), save(t, c.content))
		if r.err == nil || !strings.Contains(r.err.Error(), c.cause) {
			t.Errorf("want %q, got %v", c.cause, r.err)
		}
	}
}

func TestDoubtsGetAWarning(t *testing.T) {
	lastRow := strings.LastIndex(xyz, "500075")
	for doubt, content := range map[string]string{
		"ends in 2325.2,":     esri + plainBody[:len(plainBody)-2],
		"2 points short":      "500015 4099985 NA\n500075 4099835 NA\n" + xyz[:lastRow],
		"gives byteorder":     esri + "byteorder LSBFIRST\n" + plainBody,
		"first three columns": "a b c\n" + xyz,
		"thousands separator": replace(esri, "30", "30.0") + strings.Repeat("1,234 990 0 0\n", rows),
		"swap its two counts": replace(esri, "260", "2") + strings.Repeat("1 2\n", 4),
	} {
		if r := read(newReader(t), save(t, content)); r.err != nil || !strings.Contains(r.warnings, doubt) {
			t.Errorf("want %q, got %q and %v", doubt, r.warnings, r.err)
		}
	}
}

func TestTheDecimalMarkMayShowOnlyInTheLastLine(t *testing.T) {
	table := "x;y;z\n" + pointRows("%.0[1]f;%.0[2]f;500,125")
	for name, content := range map[string]string{
		"grid":  esri + strings.Repeat("0 500,125 0 0\n", rows-1) + "0 0 0 499,5\n",
		"table": table + "500015;4099985;499,5\n",
	} {
		if r := read(newReader(t), save(t, content)); r.err != nil || r.heights[1] != 500.125 {
			t.Errorf("%s: %v", name, r.err)
		}
	}
}

func TestAHeaderGivesUnitAndDegrees(t *testing.T) {
	r := read(newReader(t), save(t, "latitude,longitude,z\ndegrees_north,degrees_east,feet\n46,11,1\n46,12,2\n47,11,3\n"))
	if r.err != nil || r.Bands[0].Unit != "ft" || r.CRS == "" || r.GeoTransform[0] != 10.5 {
		t.Errorf("%+v", r)
	}
}

func TestColumnOrderIsAnOpenOption(t *testing.T) {
	read(newReader(t), save(t, yxz), "COLUMN_ORDER=YXZ").checkPlane(t, "y first")
}

func TestOtherFormatsAreLeftToGDAL(t *testing.T) {
	for _, start := range []string{"DSAA\n3 3\n", "! ZMap\n@dem HEADER, GRID, 4\n"} {
		if dataset, err := newReader(t).Open(save(t, start+xyz), nil); dataset != nil || err != nil {
			t.Errorf("%q: %v", start, err)
		}
	}
}

func TestACorridorTakesRoomOnlyForItsPoints(t *testing.T) {
	const length, width = 20000, 5
	var table strings.Builder
	for k := range length * width {
		fmt.Fprintln(&table, k/width+k%width, k/width, k%width)
	}
	reader := newReader(t)
	r := read(reader, save(t, table.String()))
	if r.err != nil || r.Height != length || r.heights[300+3] != 2 || !math.IsNaN(r.heights[300]) {
		t.Fatalf("%d rows, %v", r.Height, r.err)
	}
	if stored := int(reader.store.flushed) + len(reader.store.tail); stored != 4*length*width {
		t.Errorf("%d bytes are stored", stored)
	}
}

func TestAnInterruptedParseStartsAgainAndAFinishedOneIsKept(t *testing.T) {
	reader, name := newReader(t), save(t, esri+plainBody)
	if _, err := reader.Open(name, nil); err != nil {
		t.Fatal(err)
	}
	reader.Interrupted = func() error { return context.Canceled }
	for _, file := range []string{name, save(t, xyz)} {
		if r := read(reader, file); !errors.Is(r.err, context.Canceled) {
			t.Errorf("got %v", r.err)
		}
	}
	reader.Interrupted = func() error { return nil }
	read(reader, name).checkPlane(t, "after the interruption")
	if err := os.Remove(name); err != nil {
		t.Fatal(err)
	}
	read(reader, name).checkPlane(t, "without its file")
}

func TestGDALIsTrustedOnlyWithPlainNumbersToTheEnd(t *testing.T) {
	plain := esri + heightRows("-9999", " ", "%.2f")
	for content, want := range map[string]bool{
		plain:                                true,
		replace(plain, ".", ","):             true,
		replace(plain, "2325.25", "NA"):      false,
		replace(plain, "2325.25", "2,325.2"): false,
		xyz:                                  false,
	} {
		if safe, err := newReader(t).SafeForGDAL(save(t, content)); safe != want || err != nil {
			t.Errorf("a file that ends in %q: %v, %v", content[len(content)-20:], safe, err)
		}
	}
}

func FuzzOpen(f *testing.F) {
	f.Add("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3,5 NA")
	f.Add("y;x;z (ft)\n0;0;1\n0;1;2\n1;0;\n")
	f.Add("1e308 0 1\n-1e308 0 1\n")
	f.Fuzz(func(t *testing.T, content string) {
		r := read(newReader(t), save(t, content))
		if r.err == nil && (r.Width < 1 || r.Height < 1) {
			t.Errorf("a grid of %d x %d", r.Width, r.Height)
		}
	})
}

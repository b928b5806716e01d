package points

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/text"
)

// The properties draw the same cases in every run, unless -rapid.seed asks for others.
func init() { _ = flag.Set("rapid.seed", "1") }

// planeHost serves one raster without a CRS: 24 x 24 cells of 30 from (440000, 4120000)
// with z = 1000 + 10·column + 5·row, and a void at column 10, row 10.
type planeHost struct{ Host }

func (planeHost) AdviseCache(int64)                 {}
func (planeHost) Open(string) (core.Dataset, error) { return planeDataset{}, nil }

type planeDataset struct{ core.Dataset }

func (planeDataset) Close() error { return nil }

func (planeDataset) Describe() core.Description {
	return core.Description{
		Grid:  core.Grid{Width: 24, Height: 24, GeoTransform: [6]float64{440000, 30, 0, 4120000, 0, -30}},
		Bands: []core.BandDescription{{Band: core.Band{Type: core.Float32}}},
	}
}

func (planeDataset) Read(_ int, dst core.Block) error {
	cells := make([]float32, 24*24)
	for i := range cells {
		cells[i] = float32(1000 + 10*(i%24) + 5*(i/24))
	}
	cells[10*24+10] = float32(math.NaN())
	source, err := core.NewArraySource(core.Info{Grid: planeDataset{}.Describe().Grid}, []core.Array{core.Float32Block(core.Window{Width: 24, Height: 24}, cells).Array()}, nil)
	if err != nil {
		return err
	}
	return source.Read(dst)
}

func sampleText(j Job, input io.Reader) (output, said string, err error) {
	var out, log strings.Builder
	j.Raster, j.Points, j.Stdin, j.Stdout = "plane", "-", input, &out
	say := func(message string) { log.WriteString(message + "\n") }
	_, err = SampleFile(context.Background(), planeHost{}, j, core.Options{}, core.Monitor{Note: say, Warning: say})
	return out.String(), log.String(), err
}

func encoded(e encoding.Encoding, content string) string {
	content, err := e.NewEncoder().String(content)
	if err != nil {
		panic(err)
	}
	return content
}

func gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return packed.String()
}

const (
	clean  = "name,x,y\nPeñón,440016.5,4119985\nb,440045,4119925\n"
	wanted = "name,x,y,height\nPeñón,440016.5,4119985,1000.5\nb,440045,4119925,1020\n"
)

func TestSavedAnyWayGivesTheCleanResult(t *testing.T) {
	for name, input := range map[string]string{
		"clean":            clean,
		"CR LF":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"no last line end": strings.TrimSpace(clean),
		"mark":             text.ByteOrderMark + clean,
		"UTF-16 LE":        encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"UTF-16 BE":        encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16 unmarked":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"UTF-32":           encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":     encoded(charmap.Windows1252, clean),
		"gzip":             gzipped(clean),
		"title":            "Survey of x y points; 2024\n\n" + clean,
		"blank rows":       strings.ReplaceAll(clean, "\n", "\n\n,,\n  \n"),
		"comments":         "# made by hand\n" + clean + "# the end, really\n#fin\n",
		"stated delimiter": "sep=,\n" + clean,
		"joined files":     strings.Replace(clean, "b,", text.ByteOrderMark+"name,x,y\nb,", 1),
		"Ctrl-Z":           clean + "\x1a",
		"all quoted":       `"name","x","y"` + "\n" + `"Peñón","440016.5","4119985"` + "\n" + `"b", "440045" ,"4119925"`,
		"padded":           strings.ReplaceAll(clean, ",", ", "),
		"spaces":           strings.ReplaceAll(clean, ",", "   "),
		"numpy header":     "# " + strings.ReplaceAll(clean, ",", " "),
		"trailing commas":  strings.ReplaceAll(clean, "5\n", "5,,\n"),
	} {
		got, _, err := sampleText(Job{}, iotest.OneByteReader(strings.NewReader(input)))
		if err != nil || got != wanted {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestRowsAndTheirSpellingAreKept(t *testing.T) {
	for _, c := range []struct {
		job              Job
		input, want, say string
	}{
		{Job{}, "id;X;Y\n007;440016,5;4119985\n", "id;X;Y;height\n007;440016,5;4119985;1000,5\n", ""},
		{Job{}, "x;y\n440.018;4.119.985\n440.016,5;4.119.985\n", "x;y;height\n440.018;4.119.985;1001\n440.016,5;4.119.985;1000,5\n", ""},
		{Job{}, "x,y\n\"440,018\",\"4,119,985\"\n", "x,y,height\n\"440,018\",\"4,119,985\",1001\n", ""},
		{Job{}, "x;y;d\n440016;4119985;0,5\n", "x;y;d;height\n440016;4119985;0,5;1000,333333\n", ""},
		{Job{}, "Northing (m)\tEASTING_M\n4119985\t440045\n", "Northing (m)\tEASTING_M\theight\n4119985\t440045\t1010\n", ""},
		{Job{}, "POINT_Y|x_coord\n4119985|440045\n", "POINT_Y|x_coord|height\n4119985|440045|1010\n", ""},
		{Job{}, "lat,lon,x,y\n1,2,440045,4119985\n", "lat,lon,x,y,height\n1,2,440045,4119985,1010\n", `taken from "x" and "y"`},
		{Job{}, "WKT,n\nPOINT Z (440045 4119985 3),a\n", "WKT,n,height\nPOINT Z (440045 4119985 3),a,1010\n", ""},
		{Job{}, "wkt\nPOINT (440045 4119985)\n", "wkt,height\nPOINT (440045 4119985),1010\n", ""},
		{Job{}, "440045 4119985\n", "x,y,height\n440045,4119985,1010\n", ""},
		{Job{}, "440045,4119985\n", "x,y,height\n440045,4119985,1010\n", ""},
		{Job{}, "440016,5 4119985,0\n", "x;y;height\n440016,5;4119985,0;1000,5\n", ""},
		{Job{}, "x,y,Height\n440045,4119985\n", "x,y,Height,height_2\n440045,4119985,,1010\n", ""},
		{Job{}, "x,y,n\n440045,4119985,\"Old\" mill\n", "x,y,n,height\n440045,4119985,\"\"\"Old\"\" mill\",1010\n", ""},
		{Job{}, "x,y\n", "x,y,height\n", "holds no points"},
		{
			Job{}, "id,x,y\n#1,NA,\n#2,440315,4119685\n#3,0,0\n#4,440045,4119985\n",
			"id,x,y,height\n#1,NA,,\n#2,440315,4119685,\n#3,0,0,\n#4,440045,4119985,1010\n",
			"3 of 4 points left empty: 1 outside plane, 1 in voids, 1 without coordinates",
		},
		{Job{}, "x,y\n4119985,440045\n", "x,y,height\n4119985,440045,\n", "x and y swapped"},
		{Job{Columns: "y,x"}, "X,Y\n4119985,440045\n", "X,Y,height\n4119985,440045,1010\n", ""},
		{Job{Columns: "2,3"}, "7,440045,4119985\n", "column_1,x,y,height\n7,440045,4119985,1010\n", ""},
		{Job{Columns: "2,3"}, "n;a;b\n7;440045;4119985\n", "n;a;b;height\n7;440045;4119985;1010\n", ""},
		{Job{Encoding: "shift_jis"}, encoded(japanese.ShiftJIS, "x|y|名\n440045|4119985|ポ\n"), "x|y|名|height\n440045|4119985|ポ|1010\n", ""},
		{Job{}, "x,y,n\n440045,4119985,é\xe9\n", "x,y,n,height\n440045,4119985,éé,1010\n", "line 2, is not UTF-8"},
		{
			Job{}, "x,y,=h,b,c,d\n440045,4119985,@SUM(A1),-2+A1,-1.5,+34 600\n",
			"x,y,'=h,b,c,d,height\n440045,4119985,'@SUM(A1),'-2+A1,-1.5,+34 600,1010\n", "in 3 cells",
		},
		{Job{KeepFormulas: true}, "x,y,n\n440045,4119985,=A1\n", "x,y,n,height\n440045,4119985,=A1,1010\n", ""},
	} {
		got, said, err := sampleText(c.job, strings.NewReader(c.input))
		if err != nil || got != c.want || !strings.Contains(said, c.say) || c.say == "" && said != "" {
			t.Errorf("%q: got %q, %v, and heard %q", c.input, got, err, said)
		}
	}
}

func TestUnclearTextIsRefusedWithLineAndCause(t *testing.T) {
	const good = "440045,4119985\n"
	for input, want := range map[string]string{
		"":                                        "is empty",
		"a,b\n1,2\n":                              `line 1 is "a,b"`,
		"1 440045 4119985\n":                      "--columns",
		"x,y,easting,northing\n1,2,3,4\n":         "choose with --columns",
		"x,y\n" + good + "\nabout 4,5\n":          `line 4, has "about 4" in the column "x"`,
		"x,y\n" + good + "#REF!,5\n":              `line 3, has "#REF!"`,
		"x,y\n" + good + "0x10,5\n":               `line 3, has "0x10"`,
		"x,y\n" + good + "1e999,5\n":              `line 3, has "1e999"`,
		"x,y\n440045,5,4119985,5\n":               "line 2, has 4 cells",
		"n,x,y\na," + good + "b;440045;41\n":      "line 3, is",
		"n x y z\n440045 4119985 3\n":             "line 2, has 3 cells",
		"x,y\n" + good + "1\x00,2\n":              "line 3, holds a zero byte",
		"n,x,y\n\"a," + good + "b," + good:        "line 2, opens a quote",
		"n,x,y\n\"a," + good + "\"b\",1,2\n":      "line 2, opens a quote",
		gzipped(clean)[:40]:                       "cannot be read",
		strings.Repeat("1", text.LongestRecord+1): "line 1, is longer than 4 MB",
	} {
		got, _, err := sampleText(Job{}, strings.NewReader(input))
		if err == nil || !strings.Contains(err.Error(), want) || got != "" {
			t.Errorf("%.40q: got %q, %v; want %q", input, got, err, want)
		}
	}
}

func TestAnyTableComesBackWithItsHeightsInAnyBatches(t *testing.T) {
	defer func(before int) { batchBytes = before }(batchBytes)
	rapid.Check(t, func(t *rapid.T) {
		batchBytes = rapid.IntRange(1, 3000).Draw(t, "batch")
		delimiter := rapid.SampledFrom([]rune(",;\t|")).Draw(t, "delimiter")
		content := rapid.StringOf(rapid.RuneFrom([]rune("ab é漢\"',;|\t\n#1")))
		rows := [][]string{{"note", "y", "x", "more"}}
		var heights []float64
		for range rapid.IntRange(1, 30).Draw(t, "rows") {
			column, row := rapid.Float64Range(12, 23).Draw(t, "column"), rapid.Float64Range(0, 23).Draw(t, "row")
			rows = append(rows, []string{content.Draw(t, "note"), fmt.Sprintf("%.7f", 4119985-30*row), fmt.Sprintf("%.7f", 440015+30*column), content.Draw(t, "more")})
			heights = append(heights, 1000+10*column+5*row)
		}
		var input strings.Builder
		w := csv.NewWriter(&input)
		w.Comma = delimiter
		output, _, err := "", "", w.WriteAll(rows)
		if err == nil {
			output, _, err = sampleText(Job{}, strings.NewReader(input.String()))
		}
		r := csv.NewReader(strings.NewReader(output))
		r.Comma = delimiter
		got, readErr := r.ReadAll()
		if err != nil || readErr != nil || len(got) != len(rows) {
			t.Fatalf("got %q, %v, %v", output, err, readErr)
		}
		for i, want := range heights {
			height, _ := strconv.ParseFloat(got[i+1][4], 64)
			if !slices.Equal(got[i+1][:4], rows[i+1]) || !(math.Abs(height-want) <= 1e-4) {
				t.Fatalf("row %q came back as %q, not with %v", rows[i+1], got[i+1], want)
			}
		}
	})
}

func TestArbitraryBytesNeverPanic(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"x", "y", "wkt", ",", ";", " ", "\t", "\n", "\r", `"`, "#", "440045", "4119985", ".", "\xff", "POINT(1 2)", "sep=", "NA"})
	rapid.Check(t, func(t *rapid.T) {
		input := strings.Join(rapid.SliceOf(pieces).Draw(t, "input"), "")
		job := Job{Columns: rapid.SampledFrom([]string{"", "", "1,2", "3,1", "1", "x,y", "x"}).Draw(t, "columns")}
		if _, _, err := sampleText(job, strings.NewReader(input)); err != nil && core.CodeOf(err) != core.CodeInput {
			t.Fatal(err)
		}
	})
}

func TestCancellingEndsAWaitForInput(t *testing.T) {
	silent, _ := io.Pipe()
	defer silent.Close()
	ctx, cancel := context.WithCancel(context.Background())
	go cancel()
	_, err := SampleFile(ctx, planeHost{}, Job{Raster: "plane", Points: "-", Stdin: silent, Stdout: io.Discard}, core.Options{}, core.Monitor{})
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestColumnNamesAvoidThoseTaken(t *testing.T) {
	products, err := ParseProducts("profile_curvature,slope,slope")
	got := ColumnNames(products, []string{"HEIGHT", "height_2", "profile_cu"}, 10)
	if want := []string{"height_3", "profile__2", "slope"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAspectAloneCountsFlatGroundAsValid(t *testing.T) {
	w := core.Window{Width: 4, Height: 4}
	source, err := core.NewArraySource(core.Info{Grid: core.Grid{Width: 4, Height: 4}}, []core.Array{core.Float64Block(w, make([]float64, 16)).Array()}, nil)
	if err != nil {
		t.Fatal(err)
	}
	s, err := NewSampler(source, "", core.Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	aspect := make([]float64, 2)
	err = s.Sample(context.Background(), []float64{1.5, 9}, []float64{1.5, 9}, []core.Product{core.Aspect}, [][]float64{aspect}, core.Monitor{})
	if err != nil || !math.IsNaN(aspect[0]) || s.Counts() != (Counts{Points: 2, Outside: 1}) {
		t.Errorf("got %v, %+v, %v", aspect, s.Counts(), err)
	}
}

func FuzzDelimitedText(f *testing.F) {
	for _, seed := range []string{clean, gzipped(clean), "sep=;\nx;y\n440045,5;\"4 119 925\"\n", "wkt\nPOINT(1 2)\n", "\xff\xfex\x00", "lat lon\n46°12'30\"N 3W"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		output, _, err := sampleText(Job{}, strings.NewReader(input))
		if err != nil && core.CodeOf(err) == core.CodeInternal || !utf8.ValidString(output) {
			t.Errorf("got %q, %v", output, err)
		}
	})
}

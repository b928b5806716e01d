package geometry

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"
)

// describe prints shapes, so that two can be compared although they hold NaN.
func describe(s Shapes) string { return fmt.Sprint(s.Points, s.Lines, s.Polygons, " ", s.CRS) }

// wkb spells out a geometry: ints become 32-bit words, floats doubles, and bytes stay.
func wkb(order binary.AppendByteOrder, items ...any) []byte {
	data := []byte{markLittleEndian}
	if order == binary.BigEndian {
		data[0] = markBigEndian
	}
	for _, item := range items {
		switch item := item.(type) {
		case int:
			data = order.AppendUint32(data, uint32(item))
		case float64:
			data = order.AppendUint64(data, math.Float64bits(item))
		case []byte:
			data = append(data, item...)
		}
	}
	return data
}

var (
	little, big = binary.LittleEndian, binary.BigEndian
	nan         = math.NaN()
	triangle    = wkb(big, wkbPolygon, 1, 3, 0., 0., 4., 0., 0., 4.)
)

const triangleText = "[] [] [[[{0 0 NaN} {4 0 NaN} {0 4 NaN}]]] "

var readable = []struct{ input, want string }{
	{string(wkb(little, 1, 1., 2.)), "[{1 2 NaN}] [] [] "},
	{string(wkb(big, 1001, 1., 2., 3.)), "[{1 2 3}] [] [] "},
	{string(wkb(little, 2001, 1., 2., 9.)), "[{1 2 NaN}] [] [] "},
	{string(wkb(little, 3002, 2, 1., 2., 3., 9., 4., 5., 6., 9.)), "[] [[{1 2 3} {4 5 6}]] [] "},
	{string(wkb(little, flagZ|1, 1., 2., 3.)), "[{1 2 3}] [] [] "},
	{string(wkb(little, flagZ|flagM|flagSRID|1, 25830, 1., 2., 3., 9.)), "[{1 2 3}] [] [] EPSG:25830"},
	{string(wkb(little, wkbCollection, 2, wkb(little, 1, nan, nan), wkb(little, 6, 1, triangle))), triangleText},
	{"POLYGON ((0 0, 4 0, 0 4))", triangleText},
	{"\ufeff multipolygon(EMPTY,((0 0,4 0,\r\n0 4)))\n", triangleText},
	{"SRID=4326;PointZ (1 2 3)", "[{1 2 3}] [] [] EPSG:4326"},
	{"POINT M (1 2 9) POINTM(1 2 9) POINT ZM (1 2 3 9)", "[{1 2 NaN} {1 2 NaN} {1 2 3}] [] [] "},
	{"MULTIPOINT (1 2, (3 4e0), EMPTY)", "[{1 2 NaN} {3 4 NaN}] [] [] "},
	{"GEOMETRYCOLLECTION (POINT EMPTY, MULTILINESTRING ((1 2 3, 4 5 6)))", "[] [[{1 2 3} {4 5 6}]] [] "},
	{`{"type":"Polygon","coordinates":[[[0,0],[4,0],[0,4]]]}`, triangleText},
	{`{"type":"MultiPoint","coordinates":[[1,2,3,9]],"crs":{"properties":{"name":"EPSG:2056"}}}`,
		"[{1 2 3}] [] [] EPSG:2056"},
	{`{"type":"FeatureCollection","features":[{"type":"Feature","geometry":null},
		{"type":"Feature","geometry":{"type":"LineString","coordinates":[[1,2],[3,4]]}}]}`,
		"[] [[{1 2 NaN} {3 4 NaN}]] [] "},
}

func read(input string) (s Shapes, err error) {
	switch {
	case IsGeoJSON(input):
		err = s.AddGeoJSON(input)
	case IsWKT(input):
		err = s.AddWKT(input)
	default:
		err = s.AddWKB([]byte(input))
	}
	return s, err
}

func TestEachEncodingIsRead(t *testing.T) {
	for _, c := range readable {
		s, err := read(c.input)
		if got := describe(s); err != nil || got != c.want {
			t.Errorf("%q gives %s (%v), want %s", c.input, got, err, c.want)
		}
	}
}

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	deep := 2 * MaxDepth
	for _, c := range []struct{ input, cause string }{
		{string(triangle[:len(triangle)-1]), "cut short"},
		{string(wkb(little, wkbLine, math.MaxInt32)), "cut short"},
		{string(wkb(little, 8, 0)), "curve"},
		{string(wkb(little, 1, 1., nan)), "lacks its coordinates"},
		{string(bytes.Repeat(wkb(little, wkbCollection, 1), deep)), "nested"},
		{strings.Repeat("GEOMETRYCOLLECTION(", deep), "nested"},
		{strings.Repeat(`{"type":"Feature","geometry":`, deep) + "null" + strings.Repeat("}", deep), "nested"},
		{"POLYGON ((0 0, 4 0, 0 4", "ends where a comma"},
		{"POINT (1,5 2,5)", "a number"},
		{"POINT (1 inf)", "lacks its coordinates"},
		{"CURVEPOLYGON ((0 0, 4 0, 0 4))", "curve"},
		{`{"type":"Point","coordinates":[1,null]}`, "lacks its coordinates"},
		{`{"type":"Polygon","coordinates":[[0,0],[4,0],[0,4]]}`, "of that shape"},
		{`{"type":"Topology"}`, "no type"},
	} {
		if _, err := read(c.input); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%.60q gives %v, want %q", c.input, err, c.cause)
		}
	}
	full := Shapes{vertices: MaxVertices - 2}
	if err := full.AddWKB(triangle); err != errTooMany {
		t.Errorf("a vertex past the limit gives %v", err)
	}
}

func TestFileNamesAreNotTakenForWKT(t *testing.T) {
	for _, name := range []string{"polygon (1).shp", "polygon.shp", "point(a)/b.gpkg", "polygons empty"} {
		if IsWKT(name) {
			t.Errorf("%q passes for WKT", name)
		}
	}
}

func TestWKBIsWrittenAsISOHasIt(t *testing.T) {
	p := Point{X: 1, Y: 2, Z: 3}
	got := AppendLineWKB(AppendPointWKB(nil, p, false), Line{p, p}, true)
	want := append(wkb(little, 1, 1., 2.), wkb(little, 1002, 2, 1., 2., 3., 1., 2., 3.)...)
	if !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

// FuzzRead holds that no input panics, and that whatever is read survives being written.
func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add(c.input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		s, err := read(input)
		if err != nil {
			return
		}
		lines := append(s.Lines, s.Points)
		for _, polygon := range s.Polygons {
			lines = append(lines, polygon...)
		}
		for _, line := range lines {
			var again Shapes
			err := again.AddWKB(AppendLineWKB(nil, line, true))
			if err != nil || len(line) > 0 && fmt.Sprint(again.Lines[0]) != fmt.Sprint(line) {
				t.Fatalf("%v comes back as %v (%v)", line, again.Lines, err)
			}
		}
	})
}

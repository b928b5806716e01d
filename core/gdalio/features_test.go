package gdalio

import (
	"path/filepath"
	"reflect"
	"testing"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/internal/vector"
)

func TestLinesWithHeightsAndNullsComeBackAsTheyWereWritten(t *testing.T) {
	var shapes geometry.Shapes
	if err := shapes.AddWKT("LINESTRING Z (1 2 30, 4 5 60)"); err != nil {
		t.Fatal(err)
	}
	line := geometry.AppendLineWKB(nil, shapes.Lines[0], true)
	// The first field has the name that a database gives its own column of ids.
	fields := []vector.Field{
		{Name: "fid", Type: vector.Integer64},
		{Name: "height", Type: vector.Real},
		{Name: "label", Type: vector.String},
	}
	written := vector.Batch{
		Geometries: [][]byte{line, line},
		Columns: []vector.Column{
			{Null: []bool{false, true}, Integers: []int64{0, 0}},
			{Null: []bool{true, false}, Reals: []float64{0, 0}},
			{Null: []bool{false, true}, Texts: []string{"Añón", ""}},
		},
	}
	host := NewHost(nil)
	for driver, name := range map[string]string{"GPKG": "a.gpkg", "GeoJSON": "a.geojson", "ESRI Shapefile": "a.shp"} {
		t.Run(driver, func(t *testing.T) {
			must := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			path := filepath.Join(t.TempDir(), name)
			plan := vector.Plan{Driver: driver, Name: "a", Geometry: vector.LineString.WithZ(), Fields: fields}
			writer, err := vector.Create(host, path, plan)
			must(err)
			must(writer.Write(written))
			must(writer.Close())

			file, err := host.OpenFeatures(path)
			must(err)
			defer file.Close()
			if kind := file.Describe().Layers[0].Geometry; kind != plan.Geometry {
				t.Errorf("the layer has the geometry type %d", kind)
			}
			must(file.Select(vector.Selection{Fields: []int{0, 1, 2}}))
			read, err := file.Read(vector.BatchSize)
			must(err)
			read.IDs = nil
			if !reflect.DeepEqual(read, written) {
				t.Errorf("got %+v", read)
			}
		})
	}
}

package warpvrt

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
)

func TestTheVRTStatesWhatGDALWouldGuess(t *testing.T) {
	plain := Warp{
		Source: raster.Info{
			Name: "/R&D <1>/z.tif",
			Grid: raster.Grid{Width: 4, Height: 4, GeoTransform: [6]float64{178, 1, 0, 10, 0, -1}, CRS: crs.Degrees},
			Band: raster.Band{Type: raster.Float32},
		},
		Target: raster.Grid{Width: 8, Height: 1, GeoTransform: [6]float64{178, 0.5, 0, 10, 0, -4}},
		Method: "cubicspline",
	}
	holed := plain
	holed.Source.Nodata = new(math.NaN())
	reprojected := plain
	reprojected.Target.CRS = `LOCAL_CS["another"]`

	for _, c := range []struct {
		warp       Warp
		has, lacks string
	}{
		{warp: plain, has: `"XSCALE">2<`, lacks: "SrcNoDataReal"},
		{warp: holed, has: "<SrcNoDataReal>nan<", lacks: "Reproject"},
		{warp: reprojected, has: `"CENTER_LONG">180<`, lacks: "XSCALE"},
	} {
		text, err := c.warp.Text()
		var parsed struct {
			Source string `xml:"GDALWarpOptions>SourceDataset"`
		}
		if err == nil {
			err = xml.Unmarshal([]byte(text), &parsed)
		}
		if err != nil || parsed.Source != plain.Source.Name {
			t.Fatalf("the source came back as %q, with the error %v", parsed.Source, err)
		}
		if !strings.Contains(text, c.has) || strings.Contains(text, c.lacks) {
			t.Errorf("want %s and no %s in\n%s", c.has, c.lacks, text)
		}
	}

	plain.Method = "adaptive"
	if _, err := plain.Text(); err == nil {
		t.Error("a method that GDAL lacks was taken")
	}
}

package input

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A shelf is a host with made-up rasters. An overview is kept under the raster's name and its open option.
type shelf struct {
	raster.Host
	rasters map[string]fakeRaster
}

// A fakeRaster has the same value in every cell, and masks one column.
type fakeRaster struct {
	raster.Description
	value        float32
	maskedColumn int
}

func (s shelf) Open(name string) (raster.Dataset, error) { return s.OpenWith(name, nil) }

func (s shelf) OpenWith(name string, options []string) (raster.Dataset, error) {
	if found, known := s.rasters[filepath.Clean(name)+strings.Join(options, "")]; known {
		return found, nil
	}
	return nil, errors.New("not recognized")
}

func (f fakeRaster) Describe() raster.Description { return f.Description }
func (f fakeRaster) Close() error                 { return nil }

func (f fakeRaster) Read(_ int, dst raster.Block) error {
	raster.Fill(raster.CellsOf[float32](dst), f.value)
	return nil
}

func (f fakeRaster) ReadMask(_ int, dst raster.Block) error {
	for i := range dst.Data {
		dst.Data[i] = 255
		if dst.X+i%dst.Width == f.maskedColumn {
			dst.Data[i] = 0
		}
	}
	return nil
}

func square(side int, band raster.Band) fakeRaster {
	band.Type = raster.Float32
	grid := raster.Grid{Width: side, Height: side, GeoTransform: [6]float64{0, 1, 0, 0, 0, -1}}
	return fakeRaster{Description: raster.Description{Grid: grid, Bands: []raster.BandDescription{{Band: band}}}}
}

// vrtOf returns a VRT of 4 x 4 cells, whose members each fill so many of its first columns.
func vrtOf(columns int, members ...string) fakeRaster {
	vrt := square(4, raster.Band{})
	vrt.Driver = "VRT"
	vrt.Virtual = `<VRTDataset rasterXSize="4" rasterYSize="4"><VRTRasterBand>`
	for _, name := range members {
		vrt.Virtual += fmt.Sprintf(`<SimpleSource><SourceFilename>%s</SourceFilename>`+
			`<SrcRect xSize="%[2]d" ySize="4"/><DstRect xSize="%[2]d" ySize="4"/></SimpleSource>`, name, columns)
	}
	vrt.Virtual += `</VRTRasterBand></VRTDataset>`
	return vrt
}

func openerOf(rasters map[string]fakeRaster) *Opener {
	return &Opener{Host: shelf{rasters: rasters}, Messages: new(job.Messages)}
}

// firstMaskRow tells which cells of the first row are valid.
func firstMaskRow(t *testing.T, file *File) (valid []bool) {
	t.Helper()
	width := file.Info().Width
	mask := raster.Block{Window: raster.Window{Width: width, Height: 1}, Type: raster.Byte, Data: make([]byte, width)}
	if err := file.ReadMask(mask); err != nil || !file.Info().Masked {
		t.Fatalf("there is no mask: %v", err)
	}
	for _, value := range mask.Data {
		valid = append(valid, value != 0)
	}
	return valid
}

func TestAnOverviewMeansWhatTheFullRasterDoes(t *testing.T) {
	band := raster.Band{Type: raster.Float32, Scale: 0.1, Offset: 200, Unit: "ft", Masked: true}
	full := square(10, band)
	full.maskedColumn = 7 // It lies under the last cell of the overview, and half of it under the one before.
	overview := square(4, raster.Band{Masked: true})
	overview.maskedColumn = -1
	opener := openerOf(map[string]fakeRaster{"a.tif": full, "a.tifOVERVIEW_LEVEL=0": overview})
	file, err := opener.Open("a.tif", option.Settings{Opening: []string{"OVERVIEW_LEVEL=0"}})
	if err != nil {
		t.Fatal(err)
	}
	if info := file.Info(); info.Band != band || info.Width != 4 || info.GeoTransform[1] != 2.5 {
		t.Errorf("%+v", info)
	}
	if valid := firstMaskRow(t, file); !slices.Equal(valid, []bool{true, true, false, false}) {
		t.Errorf("valid: %v", valid)
	}
}

func TestWhatNoMemberCoversIsVoidThroughNestedVRTs(t *testing.T) {
	opener := openerOf(map[string]fakeRaster{"outer.vrt": vrtOf(4, "inner.vrt"), "inner.vrt": vrtOf(3, "a.tif")})
	file, err := opener.Open("outer.vrt", option.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	if valid := firstMaskRow(t, file); !slices.Equal(valid, []bool{true, true, true, false}) {
		t.Errorf("valid: %v", valid)
	}
	if !slices.Contains(file.Files(), "a.tif") {
		t.Errorf("files: %q", file.Files())
	}
}

func TestVRTsThatCannotEndAreRefused(t *testing.T) {
	// chain returns VRTs from 0.vrt on, each of which names the next so many times.
	chain := func(depth, repeats int) map[string]fakeRaster {
		rasters := map[string]fakeRaster{}
		for level := range depth {
			rasters[fmt.Sprint(level, ".vrt")] = vrtOf(4, slices.Repeat([]string{fmt.Sprint(level+1, ".vrt")}, repeats)...)
		}
		return rasters
	}
	if _, err := openerOf(chain(deepestNesting, 1)).Open("0.vrt", option.Settings{}); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	for cause, rasters := range map[string]map[string]fakeRaster{
		"among its own members": {"0.vrt": vrtOf(4, "1.vrt"), "1.vrt": vrtOf(4, "a.tif", "./0.vrt")},
		"more than 16 deep":     chain(deepestNesting+1, 1),
		"counting repeats":      chain(4, 101),
	} {
		_, err := openerOf(rasters).Open("0.vrt", option.Settings{})
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}

func TestHalfFloatsGetTheirNodataBack(t *testing.T) {
	nodata := -9999.0
	for stored, want := range map[float32]float32{-9992: -9999, -10000: -9999, -9984: -9984} {
		half := square(1, raster.Band{Nodata: &nodata})
		half.Bands[0].HalfFloat, half.value = true, stored
		file, err := openerOf(map[string]fakeRaster{"a.tif": half}).Open("a.tif", option.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float32, 1)
		if err := file.Read(raster.BlockOf(raster.Cell(0, 0), got)); err != nil || got[0] != want {
			t.Errorf("%g is read as %g, %v", stored, got[0], err)
		}
	}
}

func TestAFileIsNotOpenedAgainOnceItChangedOrTheJobStopped(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a.tif")
	opener := openerOf(map[string]fakeRaster{name: square(1, raster.Band{})})
	saveAndOpen := func(content string) error {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := opener.Open(name, option.Settings{})
		return err
	}
	if err := errors.Join(saveAndOpen("old"), opener.Unchanged()); err != nil {
		t.Fatal(err)
	}
	opener.Interrupted = func() error { return context.Canceled }
	if _, err := opener.Open(name, option.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("interrupted: %v", err)
	}
	opener.Interrupted = nil
	if saveAndOpen("newer") == nil || opener.Unchanged() == nil {
		t.Error("the change went unnoticed")
	}
}

func TestWhatIsNoRasterIsToldWhatItIs(t *testing.T) {
	for _, c := range []struct{ name, content, verdict string }{
		{"survey.bin", "LASF\x00\x00", isCloud},
		{"contours.shp", "\x00\x00\x27\x0a", isVector},
		{"N46E010.hgt.zip", "\n<!DOCTYPE html>\n<title>Log in</title>", isWebPage},
		{"dem.tif", "version https://git-lfs.github.com/spec/v1\n", isPointer},
		{"dem.7z", "7z\xbc\xaf\x27\x1c", isPacked},
		{"dem.tfw", "30\n0\n0\n-30\n15\n15\n", isSidecar},
	} {
		name := filepath.Join(t.TempDir(), c.name)
		if err := os.WriteFile(name, []byte(c.content), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := openerOf(nil).Open(name, option.Settings{}); err == nil || err.Error() != name+" "+c.verdict {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

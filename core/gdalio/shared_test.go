package gdalio

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/raster"
)

var numberedCells = raster.Rect{Width: 150, Height: 130}

// numbered writes a GeoTIFF in which each cell holds its index, and opens it shared.
func numbered(t *testing.T, cellType core.Type, cut int64, options ...string) core.Dataset {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	host, path := NewHost(nil), filepath.Join(t.TempDir(), "numbered.tif")
	grid := core.Grid{Width: numberedCells.Width, Height: numberedCells.Height, GeoTransform: [6]float64{0, 2, 0, 0, 0, -2}}
	file, err := host.CreateGeoTIFF(path, core.Layout{Grid: grid, Type: cellType, Undeclared: true}, options)
	check(err)
	values := make([]float64, numberedCells.Cells())
	for n := range values {
		values[n] = float64(n)
	}
	cells := core.Block{Window: core.Window(numberedCells), Type: cellType, Data: make([]byte, len(values)*cellType.Size())}
	raster.Copy(cells.Array(), raster.BlockOf(numberedCells, values).Array())
	check(file.Write(cells))
	check(file.Close())
	if cut > 0 {
		check(os.Truncate(path, cut))
	}
	opened, err := host.Open(path)
	check(err)
	t.Cleanup(func() { check(opened.Close()) })
	if !opened.(raster.Sharer).Share() {
		t.Fatal("a GeoTIFF is not shared")
	}
	return opened
}

func TestGoroutinesReadAnyWindowsThroughATinyCache(t *testing.T) {
	const goroutines, cacheBytes = 20, 5000
	t.Setenv("GDAL_CACHEMAX", "")
	NewHost(nil).AdviseCache(cacheBytes)
	defer NewHost(nil).AdviseCache(64 << 20)
	for _, opened := range []core.Dataset{
		numbered(t, core.Float32, 0, "TILED=YES", "BLOCKXSIZE=32", "BLOCKYSIZE=16", "COMPRESS=DEFLATE"),
		numbered(t, core.Int16, 0, "BLOCKYSIZE=7", "COMPRESS=LZW", "PREDICTOR=2", "ENDIANNESS=BIG"),
		numbered(t, core.Float64, 0, "BLOCKYSIZE=9"),
	} {
		var group sync.WaitGroup
		for seed := range uint64(goroutines) {
			group.Go(func() {
				random := rand.New(rand.NewPCG(seed, 1))
				anyCell := func() raster.Rect {
					return raster.Cell(random.IntN(numberedCells.Width), random.IntN(numberedCells.Height))
				}
				for range 10 {
					w := anyCell().Union(anyCell())
					got := make([]float32, w.Cells())
					err := opened.Read(1, raster.BlockOf(w, got))
					for n, value := range got {
						if want := numberedCells.Index(w.X+n%w.Width, w.Y+n/w.Width); err != nil || value != float32(want) {
							t.Errorf("%v, cell %d: got %g, want %d, with the error %v", w, n, value, want, err)
							return
						}
					}
				}
			})
		}
		group.Wait()
	}
}

func TestEveryReadOfAMissingBlockFails(t *testing.T) {
	const halfOfTheFile = 40000
	opened := numbered(t, core.Float32, halfOfTheFile, "BLOCKYSIZE=8")
	cells := make([]float32, numberedCells.Cells())
	for range 2 {
		if opened.Read(1, raster.BlockOf(numberedCells, cells)) == nil {
			t.Error("a file that is cut short was read")
		}
	}
	if err := opened.Read(1, raster.BlockOf(raster.Cell(3, 0), cells)); err != nil || cells[0] != 3 {
		t.Errorf("the first block gives %g, with the error %v", cells[0], err)
	}
}

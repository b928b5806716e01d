package mosaic

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A row is a host whose rasters are called "0", "1" and so on, and lie side by side on one plane.
type row struct {
	raster.Host
	opened  int
	delay   time.Duration
	damaged bool // the last row of each cannot be read
}

const rowTileSide = 40

type rowTile struct {
	host *row
	left int
}

func (r *row) Open(name string) (raster.Dataset, error) {
	r.opened++
	time.Sleep(r.delay)
	var number int
	_, err := fmt.Sscan(name, &number)
	return rowTile{host: r, left: number * rowTileSide}, err
}

func (t rowTile) Describe() raster.Description {
	return raster.Description{
		Grid:  raster.Grid{Width: rowTileSide, Height: rowTileSide, GeoTransform: [6]float64{float64(t.left), 1, 0, 0, 0, -1}},
		Bands: []raster.BandDescription{{Band: raster.Band{Type: raster.Float32}}},
	}
}

func heightAt(column, row int) float32 { return float32(column) + float32(row)/64 }

func (t rowTile) Read(_ int, dst raster.Block) error {
	if t.host.damaged && dst.Y+dst.Height == rowTileSide {
		return errors.New("cut short")
	}
	cells := raster.CellsOf[float32](dst)
	for k := range cells {
		cells[k] = heightAt(t.left+dst.X+k%dst.Width, dst.Y+k/dst.Width)
	}
	return nil
}

func (t rowTile) ReadMask(int, raster.Block) error { return nil }
func (t rowTile) Close() error                     { return nil }

func rowOf(count int) (o option.Settings) {
	for i := 1; i < count; i++ {
		o.MoreInputs = append(o.MoreInputs, fmt.Sprint(i))
	}
	return o
}

// readRows reads a row of more tiles than the pool holds, line by line, and checks each height.
func readRows(t *testing.T, host *row, lines int) (tiles int) {
	tiles = mostOpen + 12
	m, err := Open(context.Background(), host, "0", rowOf(tiles), job.Monitor{})
	if err != nil {
		t.Fatal(err)
	}
	defer m.Close()
	z := make([]float32, tiles*rowTileSide-3)
	for j := range lines {
		if err := m.Source.Read(raster.BlockOf(raster.Rect{X: 3, Y: j, Width: len(z), Height: 1}, z)); err != nil {
			t.Fatal(err)
		}
		for i := range z {
			if z[i] != heightAt(3+i, j) {
				t.Fatalf("column %d, row %d holds %g", 3+i, j, z[i])
			}
		}
	}
	return tiles
}

func TestTilesThatAreSlowToOpenAreNotOpenedForEveryRow(t *testing.T) {
	host := &row{delay: 100 * time.Microsecond}
	const mostOpenings = 4 // for the header, and three times for cells
	if tiles := readRows(t, host, rowTileSide); host.opened > mostOpenings*tiles {
		t.Errorf("%d tiles were opened %d times", tiles, host.opened)
	}
}

func TestACopyThatCannotBeMadeCostsNoHeights(t *testing.T) {
	readRows(t, &row{delay: 100 * time.Microsecond, damaged: true}, 5)
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	readRows(t, &row{delay: 100 * time.Microsecond}, 5)
}

func TestOpeningCanBeCancelledFromTheMonitor(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	host := &row{delay: time.Millisecond}
	_, err := Open(ctx, host, "0", rowOf(5000), job.Monitor{Progress: func(float64) { cancel() }})
	if !errors.Is(err, context.Canceled) || host.opened > 200 {
		t.Errorf("%d tiles were opened, and the error is %v", host.opened, err)
	}
}

func TestTilesAreGatheredAcrossTheWidestGap(t *testing.T) {
	for _, c := range []struct{ wests, want []float64 }{
		{wests: []float64{170, -180, -170}, want: []float64{0, 360, 360}},
		{wests: []float64{350, 0}, want: []float64{-360, 0}},
		{wests: []float64{-10, 355}, want: []float64{0, -360}},
		{wests: []float64{200, 250}},
		{wests: []float64{-180, -120, -60, 10, 60, 120, 170}},
	} {
		var tiles []*tile
		for _, west := range c.wests {
			tiles = append(tiles, &tile{bounds: raster.Bounds{West: west, East: west + 10, North: 1}})
		}
		if got := gathering(tiles, 360); !slices.Equal(got, c.want) {
			t.Errorf("tiles from %v are moved by %v, want %v", c.wests, got, c.want)
		}
	}
}

func TestTheIndexFindsWhatASearchOfAllWould(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	somewhere := func() raster.Bounds {
		reach := 0.1 / (random.Float64() + 0.002)
		return raster.NoBounds.With(360*random.Float64()-180, 20*random.Float64()).Grow(reach, reach)
	}
	var all []raster.Bounds
	for range 500 {
		all = append(all, somewhere())
	}
	x := newIndex(all, func(b raster.Bounds) raster.Bounds { return b }, 360)
	found := 0
	for range 500 {
		place := somewhere()
		want := slices.DeleteFunc(slices.Clone(all), func(b raster.Bounds) bool { return !b.Meets(place, 360) })
		place.West += 720
		place.East += 720
		if got := x.meeting(place); !slices.Equal(got, want) {
			t.Fatalf("%v meets %d, want %d", place, len(got), len(want))
		}
		found += len(want)
	}
	if found < 100 {
		t.Errorf("only %d meetings were tried", found)
	}
}

func TestWildcardsListsAndZips(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(name, text string) {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"dem [2020]/a1.tif", "dem [2020]/a2.tif", "dem [2020]/._a1.tif", "b[1].tif", "b1.tif"} {
		write(name, "")
	}
	write("dem [2020]/list.txt", "a2.tif\na*.tif")
	var zipped strings.Builder
	archive := zip.NewWriter(&zipped)
	for _, name := range []string{"in/z2.tif", "in/z1.tif", "in/notes.txt", "z3.tif"} {
		if _, err := archive.Create(name); err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	write("t.zip", zipped.String())

	m := newMosaic(context.Background(), nil, option.Settings{})
	m.Opener.Interrupted = m.ctx.Err
	for pattern, want := range map[string]string{
		"dem [2020]/*.tif":         "dem [2020]/a1.tif,dem [2020]/a2.tif",
		"*/a[!1].tif":              "dem [2020]/a2.tif",
		"@dem [2020]/list.txt":     "dem [2020]/a2.tif,dem [2020]/a1.tif,dem [2020]/a2.tif",
		"b[1].tif":                 "b[1].tif",
		"t.zip/in/z?.tif":          "/vsizip/t.zip/in/z1.tif,/vsizip/t.zip/in/z2.tif",
		"/vsizip/*.zip/*.tif":      "/vsizip/t.zip/z3.tif",
		"/vsizip/{t.zip}/*/z1.tif": "/vsizip/t.zip/in/z1.tif",
		"vrt://b1.tif?bands=1":     "vrt://b1.tif?bands=1",
		"c*.tif":                   "",
	} {
		names, err := m.expand([]string{pattern})
		if got := filepath.ToSlash(strings.Join(names, ",")); got != want || (err != nil) != (want == "") {
			t.Errorf("%s gives %q (%v), want %q", pattern, got, err, want)
		}
		if several := NamesSeveral(pattern); several != (want != pattern) {
			t.Errorf("NamesSeveral(%q) is %v", pattern, several)
		}
	}
}

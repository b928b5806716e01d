package heights

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

const side = 9

// ramp returns side x side heights that rise by 10 across and 5 down.
func ramp() []float64 {
	z := make([]float64, side*side)
	for n := range z {
		z[n] = float64(1000 + 10*(n%side) + 5*(n/side))
	}
	return z
}

// A file is stored values on a grid whose columns span 360 units.
type file struct {
	values   []float64
	band     raster.Band
	voids    []byte
	settings option.Settings
	global   bool
}

var whole = raster.Rect{Width: side, Height: side}

// read returns the heights of a window, and the warnings.
func (f file) read(t *testing.T, w raster.Rect) (z []float64, warnings string) {
	t.Helper()
	info := raster.Info{Band: f.band}
	info.Grid = raster.Grid{Width: side, Height: side, GeoTransform: [6]float64{0, 360 / side, 0, 0, 0, -1}}
	var voids []raster.Array
	if f.voids != nil {
		voids = append(voids, raster.Block{Window: raster.Window(whole), Type: raster.Byte, Data: f.voids}.Array())
	}
	source, err := raster.NewArraySource(info, []raster.Array{raster.BlockOf(whole, f.values).Array()}, voids)
	if err != nil {
		t.Fatal(err)
	}
	var messages job.Messages
	stored, err := NewStored(source, source.Info(), f.settings, 0, &messages)
	if f.global {
		stored, err = NewStored(source, source.Info(), f.settings, 360, &messages)
	}
	if err != nil {
		t.Fatal(err)
	}
	z = make([]float64, w.Cells())
	anyVoid, err := stored.NewReader().Read(raster.BlockOf(w, z))
	if err != nil || anyVoid != slices.ContainsFunc(z, math.IsNaN) {
		t.Fatalf("got the error %v, and voids %t for %v", err, anyVoid, z)
	}
	messages.Deliver(job.Monitor{Warning: func(m string) { warnings += m }})
	return z, warnings
}

func voidsOf(z []float64) (cells []int) {
	for n, v := range z {
		if math.IsNaN(v) {
			cells = append(cells, n)
		}
	}
	return cells
}

func TestEveryDeclaredKindOfVoidBecomesNaNAndTheRestIsUnpacked(t *testing.T) {
	nodata, more := 1234.5, 77.0
	f := file{
		values:   ramp(),
		band:     raster.Band{Nodata: &nodata, Scale: 0.5, Offset: 100},
		voids:    make([]byte, side*side),
		settings: option.Settings{MoreNodata: &more},
	}
	f.values[1] = nodata
	f.values[2] = nodata * (1 + nodataShare/2)
	f.values[3] = nodata * (1 + 2*nodataShare)
	f.values[4] = math.Inf(1)
	f.values[5] = more
	f.voids[6] = 1
	z, warnings := f.read(t, whole)
	if got := voidsOf(z); !slices.Equal(got, []int{1, 2, 4, 5, 6}) || z[0] != 600 || warnings != "" {
		t.Errorf("voids %v, first height %g, warnings %q", got, z[0], warnings)
	}
}

func TestUndeclaredSentinelsBecomeVoidsWithAWarning(t *testing.T) {
	for _, sentinel := range []float64{-9999, -32768, -32767, -99999, 65535, -math.MaxFloat32, 1.70141e38} {
		f := file{values: ramp()}
		raster.Fill(f.values[20:50], sentinel)
		z, warnings := f.read(t, whole)
		if got := voidsOf(z); len(got) != 30 || got[0] != 20 || !strings.Contains(warnings, "--src-nodata") {
			t.Errorf("%g: voids %v, warnings %q", sentinel, got, warnings)
		}
	}
}

func TestASentinelAmongSuchHeightsIsAHeightInAnyWindow(t *testing.T) {
	trench := file{values: ramp()}
	for n := range trench.values {
		trench.values[n] = -10019 + 5*float64(n%side)
	}
	if z, warnings := trench.read(t, whole); !slices.Equal(z, trench.values) || warnings != "" {
		t.Errorf("heights %v, warnings %q", z[:side], warnings)
	}
	if z, _ := trench.read(t, raster.Cell(4, 4)); z[0] != -9999 {
		t.Errorf("alone, the cell is %g", z[0])
	}
}

func TestAUserWhoDeclaresNoNodataIsBelieved(t *testing.T) {
	f := file{values: ramp(), settings: option.Settings{IgnoreNodata: true}}
	f.values[4] = -9999
	if z, warnings := f.read(t, whole); z[4] != -9999 || warnings != "" {
		t.Errorf("height %g, warnings %q", z[4], warnings)
	}
}

func TestAPitThatIsNoSureSentinelStaysWithAWarning(t *testing.T) {
	f := file{values: ramp()}
	f.values[40] = -500
	if z, warnings := f.read(t, whole); z[40] != -500 || !strings.Contains(warnings, "--src-nodata -500") {
		t.Errorf("height %g, warnings %q", z[40], warnings)
	}
}

func TestTheColumnsOfAGlobalGridRepeat(t *testing.T) {
	f := file{values: ramp(), global: true}
	w := raster.Rect{X: -2, Y: 1, Width: 2*side + 1, Height: 2}
	z, _ := f.read(t, w)
	for n, got := range z {
		column := (w.X + n%w.Width + side) % side
		if want := f.values[whole.Index(column, w.Y+n/w.Width)]; got != want {
			t.Fatalf("cell %d is %g, want %g", n, got, want)
		}
	}
}

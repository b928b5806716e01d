package output

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A sample is the GeoTIFF that a copy was made of, and a void in it if it has one.
type sample struct {
	path   string
	layout raster.Layout
	void   raster.Rect
}

// A voidFinder passes tiles on, and notes the first void.
type voidFinder struct {
	sink   raster.Sink
	sample *sample
	cells  []float64
}

func (f *voidFinder) Write(tile raster.Block) error {
	if w := raster.Rect(tile.Window); f.sample.void.Empty() {
		f.cells = raster.Sized(f.cells, w.Cells())
		raster.Copy(raster.BlockOf(w, f.cells).Array(), tile.Array())
		if at := slices.IndexFunc(f.cells, func(v float64) bool { return v != v || v == f.sample.layout.Nodata }); at >= 0 {
			f.sample.void = raster.Cell(w.X+at%w.Width, w.Y+at/w.Width)
		}
	}
	return f.sink.Write(tile)
}

// probe writes a few cells in the format, to find out before the long work whether it can keep this grid.
func (r Raster) probe(ctx context.Context, s *Staging) error {
	const side = 8
	if r.Format.Name == "GTiff" || r.Format.Name == "COG" && creationValue(r.Settings.Creation, "TILING_SCHEME") == "" {
		return nil
	}
	small := r
	small.Layout.Width, small.Layout.Height = min(r.Layout.Width, side), min(r.Layout.Height, side)
	ramp := func(_ context.Context, sink raster.Sink, _ job.Monitor) error {
		w := raster.Whole(small.Layout.Grid)
		values, tile := make([]float64, w.Cells()), raster.Block{Window: raster.Window(w), Type: r.Layout.Type, Data: make([]byte, w.Cells()*r.Layout.Type.Size())}
		for n := range values {
			values[n] = float64(10 + 9*(n/w.Width) + 5*(n%w.Width))
		}
		raster.Copy(tile.Array(), raster.BlockOf(w, values).Array())
		return sink.Write(tile)
	}
	path := filepath.Join(s.Scratch("probe"), filepath.Base(s.path))
	if err := os.Mkdir(filepath.Dir(path), 0o777); err != nil {
		return s.Failure(err)
	}
	// Some formats take only certain sizes, so a failure here proves nothing.
	if made, err := small.streamAndCopy(ctx, s, path, ramp, job.Monitor{}); err == nil {
		if err := small.verify(s, made, path, job.Monitor{}); err != nil && job.CodeOf(err) == job.CodeUsage {
			return err
		}
	}
	return nil
}

// verify reads some rows of a copy back, and holds them to the sample: in the right
// place, with the same values and voids. Drivers also fail to report a full disk.
func (r Raster) verify(s *Staging, made sample, name string, m job.Monitor) error {
	var datasets [2]raster.Dataset
	for i, name := range []string{made.path, name} {
		var err error
		datasets[i], err = r.Host.Open(name)
		if err != nil {
			return s.Failure(err)
		}
		defer datasets[i].Close()
	}
	own, copied := raster.Placed(made.layout.Grid), datasets[1].Describe()
	refuse := func(what string) error {
		advice := "write a GeoTIFF"
		if a := raster.AffineOf(own); !a.NorthUp() {
			what, advice = what+", which is rotated or south-up", "add --north-up, or write a GeoTIFF"
		} else if a.XPerColumn != -a.YPerRow {
			advice = "choose square cells with --resolution, or write a GeoTIFF"
		}
		return job.Errorf(job.CodeUsage, "the format %s %s; %s", r.Format.Name, what, advice)
	}
	if len(copied.Bands) == 0 {
		return refuse("keeps no band of this grid")
	}
	if !raster.Georeferenced(copied.Grid) && raster.AffineOf(own) != raster.AffineOf(raster.Grid{}) {
		job.Warn(m, "the format of %s does not record where the raster lies", s.name)
		copied.GeoTransform = own.GeoTransform
	}
	flipX, flipY, placed := samePlace(own, copied.Grid)
	if !placed {
		return refuse("does not keep the place of this grid")
	}

	var found difference
	const rows, widest = 7, 4096
	for k := range rows + 1 {
		w := raster.Rect{X: k * max(own.Width-widest, 0) / (rows - 1), Y: k * (own.Height - 1) / (rows - 1), Width: widest, Height: 1}
		if k == rows {
			w = made.void
		}
		w = w.Intersect(raster.Whole(own))
		if w.Empty() {
			continue
		}
		if err := found.add(datasets, copied.Bands[0].Band, made.layout, w, flipX, flipY); err != nil {
			return s.Failure(err)
		}
	}
	// A lossy format may blur values and voids, but not by much.
	lossy := found.sum > 0 && made.layout.Type == raster.Byte
	switch {
	case found.sum > float64(found.count)*(0.08*(found.high-found.low)+0.5):
		return refuse("does not keep the values of this grid")
	case found.lost > 0 && !lossy:
		return job.Errorf(job.CodeUsage, "the format %s does not keep the voids of this result; write a GeoTIFF, or try another --dst-nodata", r.Format.Name)
	case found.lost+found.undeclared > 0:
		job.Warn(m, "the format of %s does not mark its voids, which hold %g there; tell that to the programs that read it", s.name, made.layout.Nodata)
	}
	return nil
}

// samePlace tells whether two grids have the same cells, though perhaps in reverse order.
func samePlace(own, other raster.Grid) (flipX, flipY, same bool) {
	const tolerance = 0.02 // in cells
	x, y := raster.Corners(other)
	same = other.Width == own.Width && other.Height == own.Height
	for corner := range 4 {
		column, row := raster.AffineOf(own).Locate(x[corner], y[corner])
		if corner == 0 {
			flipX, flipY = column > float64(own.Width)/2, row > float64(own.Height)/2
		}
		if (corner%2 == 1) != flipX {
			column -= float64(own.Width)
		}
		if (corner/2 == 1) != flipY {
			row -= float64(own.Height)
		}
		same = same && math.Abs(column) < tolerance && math.Abs(row) < tolerance
	}
	return flipX, flipY, same
}

// A difference sums up how a copy departs from its sample.
type difference struct {
	sum, low, high float64
	count          int
	lost           int // voids that became other values, and values that became voids
	undeclared     int // voids that kept their value, which the format does not call nodata
}

func (d *difference) add(datasets [2]raster.Dataset, band raster.Band, layout raster.Layout, w raster.Rect, flipX, flipY bool) error {
	there := w
	if flipX {
		there.X = layout.Width - w.Right()
	}
	if flipY {
		there.Y = layout.Height - w.Bottom()
	}
	want, got, mask := make([]float64, w.Width), make([]float64, w.Width), bytes.Repeat([]byte{1}, w.Width)
	err := errors.Join(datasets[0].Read(1, raster.BlockOf(w, want)), datasets[1].Read(1, raster.BlockOf(there, got)),
		datasets[1].ReadMask(1, raster.Block{Window: raster.Window(there), Type: raster.Byte, Data: mask}))
	if flipX {
		slices.Reverse(want)
	}
	for i, v := range want {
		void, readAsVoid := v != v || v == layout.Nodata, mask[i] == 0 || !raster.Finite(got[i])
		switch {
		case void && readAsVoid:
		case void && float32(got[i]) == float32(v):
			d.undeclared++
		case void || readAsVoid && (v != 0 || got[i] != 0): // GDAL's XYZ reader takes 0 for nodata
			d.lost++
		default:
			if d.count == 0 {
				d.low, d.high = v, v
			}
			d.sum += math.Abs(got[i]*cmp.Or(band.Scale, 1) + band.Offset - v)
			d.low, d.high, d.count = min(d.low, v), max(d.high, v), d.count+1
		}
	}
	return err
}

// warnOfLostHeightReference speaks up where a format drops the vertical CRS, which GDAL does in silence.
func warnOfLostHeightReference(host raster.Host, s *Staging, system string, m job.Monitor) {
	wanted := crs.Describe(system)
	if wanted.Vertical == "" || m.Warning == nil {
		return
	}
	if dataset, err := host.Open(s.Path()); err == nil {
		defer dataset.Close()
		if crs.Describe(dataset.Describe().CRS).Vertical == "" {
			m.Warning(fmt.Sprintf("the format of %s cannot record the vertical CRS %q; the heights still refer to it", s.name, wanted.VerticalName))
		}
	}
}

package output

import (
	"cmp"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// verify reads some rows of a written raster back, and holds them to the witness: in the right place, and with the
// same values and voids. name is one that GDAL opens.
func (f *RasterFile) verify(made *witness, name string, m job.Monitor) error {
	s := f.staging
	dataset, err := s.batch.Host.Open(name)
	if err != nil {
		return s.Failure(err)
	}
	defer dataset.Close()
	own := raster.Placed(f.Layout.Grid)
	written := dataset.Describe()
	if len(written.Bands) == 0 {
		return f.refusal("keeps no band of this grid")
	}
	if f.Settings.DstAlpha && written.Bands[len(written.Bands)-1].Colour != "Alpha" {
		return f.refusal("does not keep the alpha band")
	}
	if !raster.Georeferenced(written.Grid) && raster.AffineOf(own) != raster.AffineOf(raster.Grid{}) {
		job.Warn(m, "the format of %s does not record where the raster lies", s.name)
		written.GeoTransform = own.GeoTransform
	}
	order, placed := samePlace(own, written.Grid)
	if !placed {
		return f.refusal("does not keep the place of this grid")
	}
	found := difference{layout: f.Layout, band: written.Bands[0].Band, low: math.Inf(1), high: math.Inf(-1)}
	for _, piece := range made.pieces {
		if err := found.add(piece, dataset, order); err != nil {
			return s.Failure(err)
		}
	}
	return f.judge(found, m)
}

// A lossy format may err, in the mean, by this share of the range of the values, and by the rounding to whole numbers.
const (
	lossyShare    = 0.08
	roundingError = 0.5
)

func (f *RasterFile) judge(found difference, m job.Monitor) error {
	tolerated := float64(found.count) * (lossyShare*(found.high-found.low) + roundingError)
	// A GeoTIFF loses no more than its creation options ask for.
	valuesLost := found.count > 0 && found.sum > tolerated && f.Format.Name != "GTiff"
	// A compressed picture blurs its voids too, and is still of use.
	lossyPicture := found.sum > 0 && f.Layout.Type == raster.Byte
	switch {
	case valuesLost:
		return f.refusal("does not keep the values of this grid")
	case found.lost > 0 && !lossyPicture && f.Format.isTIFF():
		return job.Errorf(job.CodeUsage, "these creation options do not keep the voids of this result; "+
			"leave out the lossy one, or try --dst-nodata nan")
	case found.lost > 0 && !lossyPicture:
		return job.Errorf(job.CodeUsage, "the format %s does not keep the voids of this result; write a GeoTIFF, "+
			"or try another --dst-nodata", f.Format.Name)
	case found.lost+found.undeclared > 0 && !f.Settings.DstAlpha:
		job.Warn(m, "the format of %s does not mark its voids, which hold %g there; tell that to the programs "+
			"that read it", f.staging.name, f.Layout.Nodata)
	}
	return nil
}

// refusal says what the format fails to do, and names the likely reason.
func (f *RasterFile) refusal(failing string) error {
	advice := "write a GeoTIFF"
	affine := raster.AffineOf(raster.Placed(f.Layout.Grid))
	if !affine.NorthUp() {
		failing += ", which is rotated or south-up"
		advice = "add --north-up, or write a GeoTIFF"
	} else if affine.XPerColumn != -affine.YPerRow {
		advice = "choose square cells with --resolution, or write a GeoTIFF"
	}
	return job.Errorf(job.CodeUsage, "the format %s %s; %s", f.Format.Name, failing, advice)
}

// A cellOrder tells along which axes a file holds a grid's cells in reverse.
type cellOrder struct{ flipX, flipY bool }

// samePlace tells whether two grids have the same cells, though perhaps in reverse order.
func samePlace(own, other raster.Grid) (order cellOrder, same bool) {
	const toleranceInCells = 0.02
	if other.Width != own.Width || other.Height != own.Height {
		return order, false
	}
	width, height := float64(own.Width), float64(own.Height)
	x, y := raster.Corners(other)
	column, row := raster.AffineOf(own).Locate(x[0], y[0])
	order = cellOrder{flipX: column > width/2, flipY: row > height/2}
	for corner := range x {
		column, row = raster.AffineOf(own).Locate(x[corner], y[corner])
		if isRight := corner%2 == 1; isRight != order.flipX {
			column -= width
		}
		if isBottom := corner/2 == 1; isBottom != order.flipY {
			row -= height
		}
		if !(math.Abs(column) < toleranceInCells && math.Abs(row) < toleranceInCells) {
			return order, false
		}
	}
	return order, true
}

// A difference sums up how a written raster departs from its witness.
type difference struct {
	layout raster.Layout
	band   raster.Band // as it was read back

	count      int     // of the valid cells
	sum        float64 // of their absolute errors
	low, high  float64 // their range
	lost       int     // voids that became other values, and values that became voids
	undeclared int     // voids that kept their value, which the format does not call nodata
}

// add compares one piece of a row.
func (d *difference) add(piece raster.Block, dataset raster.Dataset, order cellOrder) error {
	there := raster.Rect(piece.Window)
	wanted := slices.Clone(raster.CellsOf[float64](piece))
	if order.flipX {
		there.X = d.layout.Width - there.Right()
		slices.Reverse(wanted)
	}
	if order.flipY {
		there.Y = d.layout.Height - there.Bottom()
	}
	read := make([]float64, there.Width)
	if err := dataset.Read(1, raster.BlockOf(there, read)); err != nil {
		return err
	}
	mask := raster.Block{Window: raster.Window(there), Type: raster.Byte, Data: make([]byte, there.Width)}
	if err := dataset.ReadMask(1, mask); err != nil {
		return err
	}
	for i, want := range wanted {
		d.addCell(want, read[i], mask.Data[i] == 0 || !raster.Finite(read[i]))
	}
	return nil
}

func (d *difference) addCell(want, got float64, readAsVoid bool) {
	void := isVoid(want, d.layout.Nodata)
	staysZero := want == 0 && got == 0 // GDAL's XYZ reader takes 0 for nodata
	switch {
	case void && readAsVoid:
	case void && float32(got) == float32(want):
		d.undeclared++
	case void || readAsVoid && !staysZero:
		d.lost++
	default:
		d.count++
		d.sum += math.Abs(got*cmp.Or(d.band.Scale, 1) + d.band.Offset - want)
		d.low = min(d.low, want)
		d.high = max(d.high, want)
	}
}

// warnOfLostHeightReference speaks up where a format drops the vertical CRS, which GDAL does in silence.
func (f *RasterFile) warnOfLostHeightReference() {
	batch := f.staging.batch
	wanted := crs.Describe(f.Layout.CRS)
	if wanted.Heights.WKT == "" || batch.Monitor.Warning == nil {
		return
	}
	dataset, err := batch.Host.Open(f.staging.Path())
	if err != nil {
		return
	}
	defer dataset.Close()
	if crs.Describe(dataset.Describe().CRS).Heights.WKT == "" {
		job.Warn(batch.Monitor, "the format of %s cannot record the vertical CRS %q; the heights still refer to it",
			f.staging.name, wanted.Heights.Name)
	}
}

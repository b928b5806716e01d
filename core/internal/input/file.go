package input

import (
	"errors"
	"math"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A File is the band of heights in a raster file. It is a [raster.Source].
type File struct {
	opener  *Opener
	dataset raster.Dataset // has the cells that are read
	info    raster.Info
	band    int

	roundedNodata []float64 // other stored values that mean nodata

	hostMask bool        // GDAL has a mask for the band
	alpha    int         // the alpha band, or 0
	members  *placement  // nil unless the raster is a VRT
	full     *fullRaster // nil unless the cells are those of an overview

	files     []string
	indexes   []string
	overviews []int
	opacities []float32 // a buffer for the alpha band
}

// Info implements [raster.Source].
func (f *File) Info() raster.Info { return f.info }

// Files lists what the source reads: its name, its sidecars and a mosaic's members.
func (f *File) Files() []string { return f.files }

// Indexes lists the tile indexes behind the source, which name their members only inside.
func (f *File) Indexes() []string { return f.indexes }

// Overviews lists the widths of the raster's overviews.
func (f *File) Overviews() []int { return f.overviews }

// Read implements [raster.Source].
func (f *File) Read(dst raster.Block) error {
	if f.members != nil {
		if err := f.members.openMembersUnder(raster.Rect(dst.Window), f.info.Grid); err != nil {
			return err
		}
		if err := f.opener.vetTextMembers(f.members, raster.Rect(dst.Window), f.info.Grid); err != nil {
			return err
		}
	}
	if err := f.dataset.Read(f.band, dst); err != nil {
		return f.blame(err)
	}
	if dst.Type == raster.Float32 {
		mend(f, raster.CellsOf[float32](dst))
	} else {
		mend(f, raster.CellsOf[float64](dst))
	}
	return nil
}

// mend corrects the values that GDAL hands over wrongly.
func mend[T raster.Float](f *File, cells []T) {
	for _, rounded := range f.roundedNodata {
		for i, value := range cells {
			if value == T(rounded) {
				cells[i] = T(*f.info.Nodata)
			}
		}
	}
	if f.info.Type == raster.Int8 {
		// GDAL before 3.7 reads signed bytes as unsigned.
		for i, value := range cells {
			if value > math.MaxInt8 {
				cells[i] = value - (math.MaxUint8 + 1)
			}
		}
	}
}

// ReadMask implements [raster.Source].
func (f *File) ReadMask(dst raster.Block) error {
	raster.Fill(dst.Data, 1)
	var err error
	switch {
	case f.hostMask && f.full != nil:
		err = f.full.shrinkMask(f.band, f.info.Grid, dst)
	case f.hostMask:
		err = f.dataset.ReadMask(f.band, dst)
	}
	if err == nil && f.alpha != 0 {
		err = f.maskTransparent(dst)
	}
	if err == nil && f.members.leavesGaps() {
		err = f.members.openMembersUnder(raster.Rect(dst.Window), f.info.Grid)
		f.members.maskGaps(dst, f.info.Grid)
	}
	return f.blame(err)
}

// maskTransparent voids the cells that the alpha band hides.
func (f *File) maskTransparent(mask raster.Block) error {
	window := raster.Rect(mask.Window)
	f.opacities = raster.Sized(f.opacities, window.Cells())
	if err := f.dataset.Read(f.alpha, raster.BlockOf(window, f.opacities)); err != nil {
		return err
	}
	for i, opacity := range f.opacities {
		if opacity <= 0 || math.IsNaN(float64(opacity)) {
			mask.Data[i] = 0
		}
	}
	return nil
}

// blame adds the file's name and the way out to an error of the host's.
func (f *File) blame(err error) error {
	if err == nil || job.CodeOf(err) != job.CodeIO {
		return err
	}
	if changed := f.opener.Unchanged(); changed != nil {
		return changed
	}
	return job.Errorf(job.CodeIO, "%s cannot be read (%w); it, or a file that it refers to, is cut short, damaged or "+
		"missing, so fetch or make it again", f.info.Name, err)
}

// Close closes the file.
func (f *File) Close() error {
	if f.full != nil {
		return errors.Join(f.dataset.Close(), f.full.dataset.Close())
	}
	return f.dataset.Close()
}

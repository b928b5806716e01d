package heights

import (
	"cmp"
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// nodataShare is how near a float must be to the nodata value, as a share of it, to count as nodata. It is four
// roundings of a float32, which is what GDAL's masks allow.
const nodataShare = 0x1p-21

// A Stored is the stage that reads a source. A height is the stored value times Info.Scale, plus Info.Offset.
type Stored struct {
	Info raster.Info
	// Period is the number of columns after which a global grid repeats, or 0.
	Period int

	source     raster.Source
	nodata     float64  // The declared value, or NaN if there is none.
	margin     float64  // A value this close to nodata is nodata.
	moreNodata *float64 // A second value that the user has named.
	trusting   bool     // The user has said that no value marks voids, so none is taken for a sentinel.

	concurrent bool       // The source takes several calls at once.
	mutex      sync.Mutex // It is held around the calls to any other source.
	messages   *job.Messages
}

// A Guarded source may be called from several goroutines at once.
type Guarded interface{ Guarded() }

// Settled fills in what a source may leave unsaid, and puts the user's nodata in place of its own.
func Settled(info raster.Info, o option.Settings) raster.Info {
	info.Name = cmp.Or(info.Name, "the source")
	info.Scale = cmp.Or(info.Scale, 1)
	if o.SrcNodata != nil || o.IgnoreNodata {
		info.Nodata = o.SrcNodata
	}
	return info
}

// NewStored returns the stage over a source that info describes. Its columns repeat if they span the turn.
func NewStored(
	source raster.Source, info raster.Info, o option.Settings, turn crs.Turn, messages *job.Messages,
) (*Stored, error) {
	info = Settled(info, o)
	if err := check(info); err != nil {
		return nil, err
	}
	_, inMemory := source.(*raster.ArraySource)
	_, guarded := source.(Guarded)
	h := &Stored{
		Info:       info,
		source:     source,
		moreNodata: o.MoreNodata,
		trusting:   o.IgnoreNodata,
		concurrent: inMemory || guarded,
		messages:   messages,
	}
	h.nodata, h.margin = declaredNodata(info.Band)
	if a := raster.AffineOf(info.Grid); a.Upright() {
		h.Period = turn.Period(a.XPerColumn, info.Width)
	}
	return h, nil
}

// check refuses a raster that can hold no heights.
func check(info raster.Info) error {
	switch {
	case info.Width < 1 || info.Height < 1:
		return job.Errorf(job.CodeInput, "%s has %d x %d cells; it needs at least one",
			info.Name, info.Width, info.Height)
	case info.Width > raster.MaxSide || info.Height > raster.MaxSide:
		return job.Errorf(job.CodeLimit, "%s has %d x %d cells, and a side may have at most %d; split it",
			info.Name, info.Width, info.Height, raster.MaxSide)
	case !raster.AffineOf(info.Grid).Usable():
		return job.Errorf(job.CodeInput, "%s has the geotransform %v, which gives its cells no area; correct it",
			info.Name, info.GeoTransform)
	case !raster.Finite(info.Scale) || !raster.Finite(info.Offset):
		return job.Errorf(job.CodeInput, "%s has scale %g and offset %g, which must be finite; correct them",
			info.Name, info.Scale, info.Offset)
	}
	return nil
}

// declaredNodata returns a band's nodata value as its cells would hold it, and how near a cell must be to match.
// The value is NaN, which matches nothing, if there is none or if no finite cell can hold it.
func declaredNodata(band raster.Band) (nodata, margin float64) {
	if band.Nodata == nil || !raster.Holds(band.Type, *band.Nodata) || !raster.Finite(*band.Nodata) {
		return math.NaN(), 0
	}
	nodata = *band.Nodata
	if band.Type == raster.Float32 {
		nodata = float64(float32(nodata))
	}
	if raster.IsInteger(band.Type) {
		return nodata, 0
	}
	return nodata, math.Abs(nodata) * nodataShare
}

// Extent implements [Stage].
func (h *Stored) Extent() raster.Rect {
	if h.Period > 0 {
		return raster.Between(-Endless, 0, Endless, h.Info.Height)
	}
	return raster.Whole(h.Info.Grid)
}

// Reads implements [Stage].
func (h *Stored) Reads(cells raster.Rect) raster.Rect {
	return cells.Grow(sentinelReach, sentinelReach).Intersect(h.Extent())
}

// Pieces calls visit with the stored windows that make up w, and the column of w at which each starts. There is
// more than one only where w crosses the seam of a global grid.
func (h *Stored) Pieces(w raster.Rect, visit func(stored raster.Rect, column int) error) error {
	if h.Period == 0 {
		return visit(w, 0)
	}
	for column := 0; column < w.Width; {
		turns := raster.FloorDiv(w.X+column, h.Period)
		x := w.X + column - turns*h.Period
		stored := raster.Rect{X: x, Y: w.Y, Width: min(h.Period-x, w.Width-column), Height: w.Height}
		if err := visit(stored, column); err != nil {
			return err
		}
		column += stored.Width
	}
	return nil
}

// read fills a block of floats with stored values, or a block of bytes with the mask.
func (h *Stored) read(dst raster.Block) error {
	if !h.concurrent {
		h.mutex.Lock()
		defer h.mutex.Unlock()
	}
	read := h.source.Read
	if dst.Type == raster.Byte {
		read = h.source.ReadMask
	}
	return h.Pieces(raster.Rect(dst.Window), func(stored raster.Rect, column int) error {
		piece := raster.Block{Window: raster.Window(stored), Type: dst.Type, Data: dst.Data}
		if stored.Width == dst.Width {
			return read(piece)
		}
		piece.Data = make([]byte, stored.Cells()*dst.Type.Size())
		if err := read(piece); err != nil {
			return err
		}
		place := stored
		place.X = dst.X + column
		raster.Copy(raster.Part(dst.Array(), place), piece.Array())
		return nil
	})
}

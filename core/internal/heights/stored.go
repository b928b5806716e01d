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

// A Stored is the stage that reads a source.
type Stored struct {
	Info raster.Info
	// Period is the number of columns after which a global grid repeats, or 0.
	Period int

	source     raster.Source
	nodata     float64 // NaN if there is none
	margin     float64 // a value this close to nodata is nodata, as in GDAL
	trusting   bool    // that no other value marks voids
	moreNodata *float64
	concurrent bool       // the source takes several calls at once
	mutex      sync.Mutex // held around calls to any other
	messages   *job.Messages
}

// A Guarded source may be called from several goroutines at once.
type Guarded interface{ Guarded() }

// Settled fills in what a source may leave unsaid, and puts the user's nodata in place of its own.
func Settled(info raster.Info, o option.Settings) raster.Info {
	info.Name, info.Scale = cmp.Or(info.Name, "the source"), cmp.Or(info.Scale, 1)
	if o.SrcNodata != nil || o.IgnoreNodata {
		info.Nodata = o.SrcNodata
	}
	return info
}

// NewStored reads a source that info describes. Its columns repeat if they span the turn.
func NewStored(source raster.Source, info raster.Info, o option.Settings, turn crs.Turn, m *job.Messages) (*Stored, error) {
	info = Settled(info, o)
	switch {
	case info.Width < 1 || info.Height < 1:
		return nil, job.Errorf(job.CodeInput, "%s has %d x %d cells; it needs at least one", info.Name, info.Width, info.Height)
	case info.Width > raster.MaxSide || info.Height > raster.MaxSide:
		return nil, job.Errorf(job.CodeLimit, "%s has %d x %d cells, and a side may have at most %d; split it", info.Name, info.Width, info.Height, raster.MaxSide)
	case !raster.AffineOf(info.Grid).Usable():
		return nil, job.Errorf(job.CodeInput, "%s has the geotransform %v, which gives its cells no area; correct it", info.Name, info.GeoTransform)
	case !raster.Finite(info.Scale) || !raster.Finite(info.Offset):
		return nil, job.Errorf(job.CodeInput, "%s has scale %g and offset %g, which must be finite; correct them", info.Name, info.Scale, info.Offset)
	}
	h := &Stored{source: source, Info: info, nodata: math.NaN(), trusting: o.IgnoreNodata, moreNodata: o.MoreNodata, messages: m}
	_, inMemory := source.(*raster.ArraySource)
	_, guarded := source.(Guarded)
	h.concurrent = inMemory || guarded
	if info.Nodata != nil && raster.Holds(info.Type, *info.Nodata) && raster.Finite(*info.Nodata) {
		h.nodata = *info.Nodata
		if info.Type == raster.Float32 {
			h.nodata = float64(float32(h.nodata))
		}
		if !raster.IsInteger(info.Type) {
			h.margin = math.Abs(h.nodata) * 0x1p-21
		}
	}
	if a := raster.AffineOf(info.Grid); a.Upright() {
		h.Period = turn.Period(a.XPerColumn, info.Width)
	}
	return h, nil
}

// Extent implements [Stage].
func (h *Stored) Extent() raster.Rect {
	if h.Period > 0 {
		return raster.Between(-1<<40, 0, 1<<40, h.Info.Height)
	}
	return raster.Whole(h.Info.Grid)
}

// Reads implements [Stage].
func (h *Stored) Reads(cells raster.Rect) raster.Rect {
	return cells.Grow(sentinelReach, sentinelReach).Intersect(h.Extent())
}

// Pieces calls visit with the stored windows that make up w, and the column of w at which each starts.
func (h *Stored) Pieces(w raster.Rect, visit func(stored raster.Rect, column int) error) error {
	if h.Period == 0 {
		return visit(w, 0)
	}
	for column := 0; column < w.Width; {
		x := w.X + column - raster.FloorDiv(w.X+column, h.Period)*h.Period
		stored := raster.Rect{X: x, Y: w.Y, Width: min(h.Period-x, w.Width-column), Height: w.Height}
		if err := visit(stored, column); err != nil {
			return err
		}
		column += stored.Width
	}
	return nil
}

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
		err := read(piece)
		stored.X = dst.X + column
		raster.Copy(raster.Part(dst.Array(), stored), piece.Array())
		return err
	})
}

package core

import (
	"math"
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
)

// A heightSource turns a source's stored values into heights, with NaN at voids.
type heightSource struct {
	source Source
	info   Info
	// period is the number of columns after which a global grid repeats, or 0.
	period    int
	nodata    float64 // NaN if there is none
	margin    float64 // a value this close to nodata is nodata, as in GDAL
	sentinels []float64
	mutex     sync.Mutex // held around calls to source, unless it is in memory
	messages  *messages
}

// settled fills in what a source may leave unsaid, and puts the user's nodata in place of its own.
func (info Info) settled(o Options) Info {
	if info.Name == "" {
		info.Name = "the source"
	}
	if info.Scale == 0 {
		info.Scale = 1
	}
	if o.srcNodata != nil || o.ignoreNodata {
		info.Nodata = o.srcNodata
	}
	return info
}

func newHeightSource(source Source, info Info, o Options, turn float64, m *messages) (*heightSource, error) {
	info = info.settled(o)
	switch {
	case info.Width < 1 || info.Height < 1:
		return nil, Errorf(CodeInput, "%s has %d x %d cells; it needs at least one", info.Name, info.Width, info.Height)
	case info.Width > MaxSide || info.Height > MaxSide:
		return nil, Errorf(CodeLimit, "%s has %d x %d cells, and a side may have at most %d; split it", info.Name, info.Width, info.Height, MaxSide)
	case !info.affine().usable():
		return nil, Errorf(CodeInput, "%s has the geotransform %v, which gives its cells no area; correct it", info.Name, info.GeoTransform)
	case !finite(info.Scale) || !finite(info.Offset):
		return nil, Errorf(CodeInput, "%s has scale %g and offset %g, which must be finite; correct them", info.Name, info.Scale, info.Offset)
	}
	h := &heightSource{source: source, info: info, nodata: math.NaN(), messages: m}
	if info.Nodata != nil && info.Type.holds(*info.Nodata) && finite(*info.Nodata) {
		if h.nodata = *info.Nodata; info.Type == Float32 {
			h.nodata = float64(float32(h.nodata))
			h.margin = math.Abs(h.nodata) * 0x1p-22
		}
	}
	if !o.ignoreNodata {
		if h.sentinels = sentinels; info.Nodata == nil {
			h.sentinels = append(weakSentinels[:2:2], sentinels...)
		}
	}
	if a := info.affine(); turn > 0 && a.upright() {
		columns := turn / math.Abs(a[1])
		if period := math.Round(columns); math.Abs(columns-period) < 0.01 && period >= 2 && period <= float64(info.Width) {
			h.period = int(period)
		}
	}
	return h, nil
}

// extent returns the cells that exist. A global grid has no first or last column.
func (h *heightSource) extent() Window {
	if h.period > 0 {
		return Window{-1 << 40, 0, 1 << 41, h.info.Height}
	}
	return h.info.window()
}

// pieces calls visit with the stored windows that make up w, and the column of w at which each starts.
func (h *heightSource) pieces(w Window, visit func(stored Window, column int) error) error {
	if h.period == 0 {
		return visit(w, 0)
	}
	for column := 0; column < w.Width; {
		x := w.X + column - floorDiv(w.X+column, h.period)*h.period
		stored := Window{x, w.Y, min(h.period-x, w.Width-column), w.Height}
		if err := visit(stored, column); err != nil {
			return err
		}
		column += stored.Width
	}
	return nil
}

func (h *heightSource) read(dst Block) error {
	if _, inMemory := h.source.(*ArraySource); !inMemory {
		h.mutex.Lock()
		defer h.mutex.Unlock()
	}
	read := h.source.Read
	if dst.Type == Byte {
		read = h.source.ReadMask
	}
	return h.pieces(dst.Window, func(stored Window, column int) error {
		if stored.Width == dst.Width {
			return read(Block{stored, dst.Type, dst.Data})
		}
		piece := Block{stored, dst.Type, make([]byte, stored.cells()*dst.Type.Size())}
		err := read(piece)
		copyArray(dst.Array().part(Window{dst.X + column, dst.Y, stored.Width, stored.Height}), piece.Array())
		return err
	})
}

// A heightReader is one goroutine's way to read heights.
type heightReader[T float] struct {
	*heightSource
	narrow decoder[float32]
	wide   decoder[float64]
}

// heights fills dst with the cells of w, which lies within the extent, and tells whether any is void.
func (r *heightReader[T]) heights(w Window, dst []T) (voids bool, err error) {
	if r.info.Type.fitsFloat32() {
		return decode(r.heightSource, &r.narrow, w, dst)
	}
	return decode(r.heightSource, &r.wide, w, dst)
}

// A decoder holds stored values, in a type R that keeps them exactly.
type decoder[R float] struct {
	stored, wider []R
	mask          []byte
}

// load reads stored values, with NaN at declared voids. suspect tells that some may be sentinels.
func (d *decoder[R]) load(h *heightSource, w Window, stored []R) (voids, suspect bool, err error) {
	if err := h.read(Block{w, typeOf[R](), bytesOf(stored)}); err != nil {
		return false, false, err
	}
	nan, nodata, margin := R(math.NaN()), R(h.nodata), R(h.margin)
	if h.info.Masked {
		d.mask = sized(d.mask, w.cells())
		if err := h.read(Block{w, Byte, d.mask}); err != nil {
			return false, false, err
		}
		for i, valid := range d.mask {
			if valid == 0 {
				stored[i] = nan
			}
		}
	}
	if kernel.Plain(stored, -999, 9999, nodata, margin) {
		return false, false, nil
	}
	for i, v := range stored {
		switch {
		case v-v != 0 || v-nodata <= margin && nodata-v <= margin:
			stored[i], voids = nan, true
		case v > -999 && v < 9999:
		case v > absurdHeight || v < -absurdHeight:
			stored[i], voids = nan, true
			if n := h.info.Nodata; n == nil || !(math.Abs(*n) > absurdHeight) {
				h.warnOfSentinel(float64(v))
			}
		default:
			suspect = suspect || h.isSentinel(float64(v))
		}
	}
	return voids, suspect, nil
}

func decode[R, T float](h *heightSource, d *decoder[R], w Window, dst []T) (voids bool, err error) {
	stored, inPlace := any(dst[:w.cells()]).([]R)
	if !inPlace {
		d.stored = sized(d.stored, w.cells())
		stored = d.stored
	}
	voids, suspect, err := d.load(h, w, stored)
	if suspect {
		var more bool
		more, err = d.voidSentinels(h, w, stored)
		voids = voids || more
	}
	if scale, offset := h.info.Scale, h.info.Offset; !inPlace || scale != 1 || offset != 0 {
		for i, v := range stored {
			dst[i] = T(float64(v)*scale + offset)
		}
	}
	return voids, err
}

// ReadHeights fills dst with the heights in a window of the source as a [Plan]
// sees them: unpacked, and with NaN at voids.
func ReadHeights[T float32 | float64](source Source, o Options, w Window, dst []T, m Monitor) (err error) {
	defer Recover(&err)
	var said messages
	h, err := newHeightSource(source, source.Info(), o, 0, &said)
	if err != nil {
		return err
	}
	if w.empty() || w.intersect(h.extent()) != w || len(dst) < w.cells() {
		return Errorf(CodeUsage, "the window %+v must lie inside %s and fit the buffer", w, h.info.Name)
	}
	defer said.deliver(m)
	_, err = (&heightReader[T]{heightSource: h}).heights(w, dst)
	return err
}

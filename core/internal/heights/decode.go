package heights

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

type storedReader struct {
	stored *Stored
	narrow decoder[float32]
	wide   decoder[float64]
}

// NewReader implements [Stage].
func (h *Stored) NewReader() Reader { return &storedReader{stored: h} }

func (r *storedReader) Read(dst raster.Block) (voids bool, err error) {
	if dst.Type == raster.Float32 {
		return readAs(r, raster.Rect(dst.Window), raster.CellsOf[float32](dst))
	}
	return readAs(r, raster.Rect(dst.Window), raster.CellsOf[float64](dst))
}

func readAs[T raster.Float](r *storedReader, w raster.Rect, dst []T) (voids bool, err error) {
	if raster.FitsFloat32(r.stored.Info.Type) {
		return decode(r.stored, &r.narrow, w, dst)
	}
	return decode(r.stored, &r.wide, w, dst)
}

// A decoder holds stored values, in a type R that keeps them exactly.
type decoder[R raster.Float] struct {
	stored, wider []R
	mask          []byte
}

// load reads stored values, with NaN at declared voids. suspect tells that some may be sentinels.
func (d *decoder[R]) load(h *Stored, w raster.Rect, stored []R) (voids, suspect bool, err error) {
	if err := h.read(raster.BlockOf(w, stored)); err != nil {
		return false, false, err
	}
	nan, nodata, margin := R(math.NaN()), R(h.nodata), R(h.margin)
	if h.Info.Masked {
		d.mask = raster.Sized(d.mask, w.Cells())
		if err := h.read(raster.Block{Window: raster.Window(w), Type: raster.Byte, Data: d.mask}); err != nil {
			return false, false, err
		}
		for i, valid := range d.mask {
			if valid == 0 {
				stored[i] = nan
			}
		}
	}
	if h.moreNodata != nil {
		for i, v := range stored {
			if v == R(*h.moreNodata) {
				stored[i] = nan
			}
		}
	}
	if kernel.Plain(stored, lowestPlain, highestPlain, nodata, margin) {
		return false, false, nil
	}
	for i, v := range stored {
		switch {
		case v-v != 0 || v-nodata <= margin && nodata-v <= margin:
			stored[i], voids = nan, true
		case v > lowestPlain && v < highestPlain:
		case v > absurdHeight || v < -absurdHeight:
			stored[i], voids = nan, true
			if n := h.Info.Nodata; n == nil || !(math.Abs(*n) > absurdHeight) {
				h.warnOfSentinel(float64(v))
			}
		case suspect:
		case h.isSentinel(float64(v)):
			suspect = true
		case v < 0:
			warnOfPits(h, stored, w.Width, i)
		}
	}
	return voids, suspect, nil
}

func decode[R, T raster.Float](h *Stored, d *decoder[R], w raster.Rect, dst []T) (voids bool, err error) {
	stored, inPlace := any(dst[:w.Cells()]).([]R)
	if !inPlace {
		d.stored = raster.Sized(d.stored, w.Cells())
		stored = d.stored
	}
	voids, suspect, err := d.load(h, w, stored)
	if suspect {
		var more bool
		more, err = d.voidSentinels(h, w, stored)
		voids = voids || more
	}
	if scale, offset := h.Info.Scale, h.Info.Offset; !inPlace || scale != 1 || offset != 0 {
		for i, v := range stored {
			dst[i] = T(float64(v)*scale + offset)
		}
	}
	return voids, err
}

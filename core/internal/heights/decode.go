package heights

import (
	"math"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/raster"
)

// A storedReader decodes with whichever of its decoders keeps the source's values exactly.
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

// A decoder has the buffers for stored values, in a type R that keeps them exactly.
type decoder[R raster.Float] struct {
	values []R    // The window's, unless they are read straight into the caller's buffer.
	wider  []R    // Those of the window and its halo, for judging sentinels.
	mask   []byte // It is 0 at a void.
}

// decode fills dst with the heights of a window.
func decode[R, T raster.Float](h *Stored, d *decoder[R], w raster.Rect, dst []T) (voids bool, err error) {
	values, inPlace := any(dst[:w.Cells()]).([]R)
	if !inPlace {
		d.values = raster.Sized(d.values, w.Cells())
		values = d.values
	}
	voids, suspect, err := d.load(h, w, values)
	if err != nil {
		return false, err
	}
	if suspect {
		found, err := d.voidSentinels(h, w, values)
		if err != nil {
			return false, err
		}
		voids = voids || found
	}
	scale, offset := h.Info.Scale, h.Info.Offset
	if !inPlace || scale != 1 || offset != 0 {
		for i, v := range values {
			dst[i] = T(float64(v)*scale + offset)
		}
	}
	return voids, nil
}

// load reads stored values, with NaN wherever a cell is void by its own value or by the mask. suspect tells that
// some of the others may be sentinels, which only their neighbours can show.
func (d *decoder[R]) load(h *Stored, w raster.Rect, values []R) (voids, suspect bool, err error) {
	if err := h.read(raster.BlockOf(w, values)); err != nil {
		return false, false, err
	}
	if h.Info.Masked {
		if err := d.applyMask(h, w, values); err != nil {
			return false, false, err
		}
	}
	if h.moreNodata != nil {
		voidEqual(values, R(*h.moreNodata))
	}
	if kernel.Plain(values, lowestPlain, highestPlain, R(h.nodata), R(h.margin)) {
		return false, false, nil
	}
	voids, suspect = screen(h, values, w.Width)
	return voids, suspect, nil
}

func (d *decoder[R]) applyMask(h *Stored, w raster.Rect, values []R) error {
	d.mask = raster.Sized(d.mask, w.Cells())
	if err := h.read(raster.Block{Window: raster.Window(w), Type: raster.Byte, Data: d.mask}); err != nil {
		return err
	}
	void := R(math.NaN())
	for i, valid := range d.mask {
		if valid == 0 {
			values[i] = void
		}
	}
	return nil
}

func voidEqual[R raster.Float](values []R, nodata R) {
	void := R(math.NaN())
	for i, v := range values {
		if v == nodata {
			values[i] = void
		}
	}
}

// screen looks at each value of a window that is width cells wide. It sets to NaN those that are not finite, are
// nodata or are absurd, and tells whether any of the rest looks like a sentinel.
func screen[R raster.Float](h *Stored, values []R, width int) (voids, suspect bool) {
	void := R(math.NaN())
	nodata, margin := R(h.nodata), R(h.margin)
	// A file whose nodata is a float type's extreme often holds it with other last digits, and needs no warning.
	declaresAbsurd := h.Info.Nodata != nil && math.Abs(*h.Info.Nodata) > absurdHeight
	for i, v := range values {
		isNodata := v-nodata <= margin && nodata-v <= margin
		switch {
		case isNodata || !raster.Finite(float64(v)):
			values[i] = void
			voids = true
		case v > lowestPlain && v < highestPlain:
			// This is an ordinary height.
		case v > absurdHeight || v < -absurdHeight:
			values[i] = void
			voids = true
			if !declaresAbsurd {
				h.warnOfSentinel(float64(v))
			}
		case suspect:
			// One suspect is enough to have the whole window judged.
		case h.isSentinel(float64(v)):
			suspect = true
		case v < 0:
			warnOfPit(h, values, width, i)
		}
	}
	return voids, suspect
}

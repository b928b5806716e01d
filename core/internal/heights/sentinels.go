package heights

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// Files often mark voids with one of these values and do not say so. Such a
// value counts as a height only where a cell within sentinelReach has a height
// near it, as one in an ocean trench has. The rule is local, so tiles agree.
var (
	sentinels = []float64{-9999, -32768, -32767, -99999, -999999, -9999999, 32767, 65535, 99999, 1e6, math.MinInt32}
	// Real heights take these often enough to trust a file that declares another nodata.
	weakSentinels = []float64{-999, 9999}
)

const (
	sentinelReach = 2
	sentinelGap   = 0.25 // "near" is within this share of the value
	absurdHeight  = 1e20 // beyond this, a value is a float type's extreme or a fill value
)

func (h *Stored) isSentinel(v float64) bool {
	for _, sentinel := range h.sentinels {
		if v == sentinel {
			return true
		}
	}
	return false
}

func (h *Stored) warnOfSentinel(v float64) {
	h.messages.WarnOnce("sentinel", "%s holds the value %g, far from the heights around it, and does not declare it as nodata; "+
		"those cells count as voids. Confirm with --src-nodata %[2]g or keep them with --src-nodata none", h.Info.Name, v)
}

// voidSentinels sets to NaN those sentinels among the stored values of w that have no height near them.
func (d *decoder[R]) voidSentinels(h *Stored, w raster.Rect, stored []R) (voids bool, err error) {
	wider := w.Grow(sentinelReach, sentinelReach).Intersect(h.Extent())
	d.wider = raster.Sized(d.wider, wider.Cells())
	if _, _, err := d.load(h, wider, d.wider); err != nil {
		return false, err
	}
	for i, v := range stored {
		if !(v <= -999 || v >= 9999) || !h.isSentinel(float64(v)) {
			continue
		}
		near := raster.Cell(w.X+i%w.Width, w.Y+i/w.Width).Grow(sentinelReach, sentinelReach).Intersect(wider)
		gap, supported := R(math.Abs(float64(v))*sentinelGap), false
		for y := near.Y; y < near.Bottom() && !supported; y++ {
			for _, other := range d.wider[wider.Index(near.X, y):][:near.Width] {
				supported = supported || other != v && other-v < gap && v-other < gap && !h.isSentinel(float64(other))
			}
		}
		if !supported {
			if !voids {
				h.warnOfSentinel(float64(v))
			}
			stored[i], voids = R(math.NaN()), true
		}
	}
	return voids, nil
}

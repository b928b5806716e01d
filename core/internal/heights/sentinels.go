package heights

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// Files often mark voids with a value and do not say so. A value that looks like a
// marker counts as a height only where a cell within sentinelReach has a height
// near it, as one in an ocean trench has. The rule is local, so tiles agree.
const (
	sentinelReach = 2
	sentinelGap   = 0.25 // "near" is within this share of the value
	absurdHeight  = 1e20 // beyond this, a value is a float type's extreme or a fill value
	// Between these no value is doubted.
	lowestPlain, highestPlain = -99, 9998
	// A round value that lies this far from the cell beside it may be a marker too, but may as well be a flat sea floor.
	doubtfulJump = 300
)

// markers are the values that people pick and flat ground is unlikely to have:
// runs of one digit, round numbers and the limits of integer types.
var markers = func() map[float32]bool {
	set := map[float32]bool{}
	add := func(size float64) {
		set[float32(-size)], set[float32(size)] = size >= 7000, size >= 30000
	}
	for power := 1e4; power <= 1e8; power *= 10 {
		for digit := 1.0; digit <= 9; digit++ {
			add(digit * (power - 1) / 9)
		}
		add(power)
		add(power - 2)
	}
	for _, size := range []float64{7000, 8000, 9000, 30000, 32000, 1<<15 - 2, 1<<15 - 1, 1 << 15, 1<<16 - 2, 1<<16 - 1, 1 << 16, 1<<24 - 1} {
		add(size)
	}
	for power := 1e3; power <= 1e7; power *= 10 {
		for _, last := range []float64{1, 0.1, 0.01, 0.001} {
			set[float32(last-power)], set[float32(power-last)] = true, power > 1e3
		}
	}
	return set
}()

// belowAnySea is in metres, so in a smaller unit many heights pass it. Those have others near them.
const belowAnySea = -11100

// isSentinel tells whether a stored value looks like a marker.
func (h *Stored) isSentinel(v float64) bool {
	switch {
	case h.trusting || v > -999 && v < highestPlain:
		return false
	case v == -999 || v == 9999:
		return h.Info.Nodata == nil // real heights take these often enough to trust a file that declares another
	}
	return markers[float32(v)] || v < belowAnySea && h.Info.Scale == 1 || math.Abs(v) >= 1e8
}

// warnOfPits speaks up about a whole value that lies far below all else around it, but is no sure marker. It stays a height.
func warnOfPits[R raster.Float](h *Stored, stored []R, width, at int) {
	v := stored[at]
	if h.trusting || at%width == 0 || !(float64(stored[at-1]-v)*math.Abs(h.Info.Scale) > doubtfulJump) || float64(v) != math.Floor(float64(v)) {
		return
	}
	whole := raster.Rect{Width: width, Height: len(stored) / width}
	near, lowest, highest := raster.Cell(at%width, at/width).Grow(sentinelReach, sentinelReach).Intersect(whole), stored[at-1], stored[at-1]
	for k := range near.Cells() {
		if other := stored[whole.Index(near.X+k%near.Width, near.Y+k/near.Width)]; other != v && other == other {
			lowest, highest = min(lowest, other), max(highest, other)
		}
	}
	if lowest-v > doubtfulJump+3*(highest-lowest) {
		h.messages.WarnOnce("pit", "%s holds the value %g, far below the heights around it, and it is read as a height; "+
			"if it marks voids, give --src-nodata %[2]g", h.Info.Name, v)
	}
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
		if v != v || !h.isSentinel(float64(v)) {
			continue
		}
		near := raster.Cell(w.X+i%w.Width, w.Y+i/w.Width).Grow(sentinelReach, sentinelReach).Intersect(wider)
		gap, supported := R(math.Abs(float64(v))*sentinelGap), false
		for y := near.Y; y < near.Bottom() && !supported; y++ {
			for _, other := range d.wider[wider.Index(near.X, y):][:near.Width] {
				supported = supported || other != v && other-v < gap && v-other < gap && !markers[float32(other)]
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

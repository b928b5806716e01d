package heights

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// Files often mark voids with a value and do not say so. Such a value is a sentinel. A value that looks like one
// counts as a height only where a cell within sentinelReach has a height near it, as one in an ocean trench has.
// The rule is local, so tiles agree.
const (
	sentinelReach = 2
	// sentinelGap is the share of the value within which another is near it.
	sentinelGap = 0.25
	// Beyond absurdHeight, a value is a float type's extreme or a fill value, whatever lies around it.
	absurdHeight = 1e20
	// Beyond hugeHeight, any value is doubted, even in millimetres.
	hugeHeight = 1e8
	// belowAnySea is in metres, so in a smaller unit many heights pass it. Those have others near them.
	belowAnySea = -11100
	// Between lowestPlain and highestPlain no value is doubted.
	lowestPlain  = -99
	highestPlain = 9998
	// A whole value that lies doubtfulJump below all around it may be a sentinel too, but may as well be a flat sea
	// floor. So it gets only a warning, and only if the jump also dwarfs pitRoughness times the relief there.
	doubtfulJump = 300
	pitRoughness = 3
)

// markers are the values that people pick for voids and flat ground is unlikely to have.
var markers = listMarkers()

func listMarkers() map[float32]bool {
	// Sea floors reach further than summits do, but summits in feet come up to 30000.
	const leastDepth, leastHeight = 7000, 30000
	set := map[float32]bool{}
	addBothSigns := func(size float64) {
		set[float32(-size)] = size >= leastDepth
		set[float32(size)] = size >= leastHeight
	}
	// These are runs of one digit, such as 88888, and powers of ten, such as 100000 and 99998.
	for power := 1e4; power <= 1e8; power *= 10 {
		for digit := 1.0; digit <= 9; digit++ {
			addBothSigns(digit * (power - 1) / 9)
		}
		addBothSigns(power)
		addBothSigns(power - 2)
	}
	for _, round := range []float64{7000, 8000, 9000, 30000, 32000} {
		addBothSigns(round)
	}
	// These lie at the limits of integer types.
	for _, limit := range []float64{1<<15 - 2, 1<<15 - 1, 1 << 15, 1<<16 - 2, 1<<16 - 1, 1 << 16, 1<<24 - 1} {
		addBothSigns(limit)
	}
	// Half floats store 9999 and 32767 as these, which a VRT over them, or a copy, no longer matches with its nodata.
	addBothSigns(9992)
	addBothSigns(32752)
	// These are runs of nines with or without decimals, such as -999.9. Many real heights are near +999.
	for power := 1e3; power <= 1e7; power *= 10 {
		for _, last := range []float64{1, 0.1, 0.01, 0.001} {
			set[float32(last-power)] = true
			set[float32(power-last)] = power > 1e3
		}
	}
	return set
}

// IsMarker tells whether a value is one that people pick for a missing height, or is too large to be one.
func IsMarker(v float64) bool {
	const highestMarkerBelowZero = -999
	plain := v > highestMarkerBelowZero && v < highestPlain
	return !plain && (v == 9999 || markers[float32(v)] || math.Abs(v) >= hugeHeight)
}

// isSentinel tells whether a stored value looks like a sentinel.
func (h *Stored) isSentinel(v float64) bool {
	const highestMarkerBelowZero = -999
	switch {
	case h.trusting || v > highestMarkerBelowZero && v < highestPlain:
		return false
	case v == -999 || v == 9999:
		return h.Info.Nodata == nil // Real heights take these often enough to trust a file that declares another.
	}
	tooDeep := v < belowAnySea && h.Info.Scale == 1
	return markers[float32(v)] || tooDeep || math.Abs(v) >= hugeHeight
}

func (h *Stored) warnOfSentinel(v float64) {
	h.messages.WarnOnce("sentinel", "%s holds the value %g, far from the heights around it, and does not declare it "+
		"as nodata; those cells count as voids. Confirm with --src-nodata %[2]g or keep them with --src-nodata none",
		h.Info.Name, v)
}

// voidSentinels sets to NaN those sentinels among the stored values of w that have no height near them.
func (d *decoder[R]) voidSentinels(h *Stored, w raster.Rect, values []R) (voids bool, err error) {
	wider := h.Reads(w)
	d.wider = raster.Sized(d.wider, wider.Cells())
	if _, _, err := d.load(h, wider, d.wider); err != nil {
		return false, err
	}
	for i, v := range values {
		if math.IsNaN(float64(v)) || !h.isSentinel(float64(v)) {
			continue
		}
		cell := raster.Cell(w.X+i%w.Width, w.Y+i/w.Width)
		if d.hasHeightNear(v, cell, wider) {
			continue
		}
		if !voids {
			h.warnOfSentinel(float64(v))
		}
		values[i] = R(math.NaN())
		voids = true
	}
	return voids, nil
}

// hasHeightNear tells whether a cell with the value v has a neighbour, among the wider values, that is near v and is
// no marker itself.
func (d *decoder[R]) hasHeightNear(v R, cell, wider raster.Rect) bool {
	around := cell.Grow(sentinelReach, sentinelReach).Intersect(wider)
	gap := R(math.Abs(float64(v)) * sentinelGap)
	for y := around.Y; y < around.Bottom(); y++ {
		for _, other := range d.wider[wider.Index(around.X, y):][:around.Width] {
			near := other-v < gap && v-other < gap
			if near && other != v && !markers[float32(other)] {
				return true
			}
		}
	}
	return false
}

// warnOfPit speaks up if the value at an index is whole and lies far below all else around it. It is no sure
// sentinel, so it stays a height.
func warnOfPit[R raster.Float](h *Stored, values []R, width, at int) {
	if h.trusting || at%width == 0 {
		return
	}
	v, before := values[at], values[at-1]
	jumps := float64(before-v)*math.Abs(h.Info.Scale) > doubtfulJump
	if !jumps || float64(v) != math.Floor(float64(v)) {
		return
	}
	window := raster.Rect{Width: width, Height: len(values) / width}
	around := raster.Cell(at%width, at/width).Grow(sentinelReach, sentinelReach).Intersect(window)
	lowest, highest := before, before
	for y := around.Y; y < around.Bottom(); y++ {
		for _, other := range values[window.Index(around.X, y):][:around.Width] {
			if other != v && !math.IsNaN(float64(other)) {
				lowest = min(lowest, other)
				highest = max(highest, other)
			}
		}
	}
	if lowest-v > doubtfulJump+pitRoughness*(highest-lowest) {
		h.messages.WarnOnce("pit", "%s holds the value %g, far below the heights around it, and it is read as a "+
			"height; if it marks voids, give --src-nodata %[2]g", h.Info.Name, v)
	}
}

package contour

import (
	"math"
	"strconv"

	"github.com/demshep/demshep/core/internal/job"
)

// mostLevels is the limit on the levels within a surface's relief. Contours of 0.1 m up Mount Everest stay below it.
const mostLevels = 100_000

// exactInFloat bounds the numbers of levels, which are counted in floats.
const exactInFloat = 1 << 50

// levels are the heights to trace. Level n is offset + n·interval, or else element n of fixed.
type levels struct {
	interval, offset float64
	fixed            []float64 // ascending
	indexEvery       int       // 0 if there are no index lines

	// unit is how many of the surface's units of height make one of the levels'.
	unit float64
	// single tells that the samples have 32 bits. A level is then rounded as they are, so that water at 412.1 lies at
	// the level 412.1, and not a little above it.
	single bool
}

// height returns a level as the user would write it: 0.3, and not three times 0.1.
func (l levels) height(level int) float64 {
	if l.fixed != nil {
		return l.fixed[level]
	}
	const digits = 14
	height := l.offset + float64(level)*l.interval
	if height == math.Trunc(height) {
		return height
	}
	if math.Abs(height) < 1e-9*l.interval {
		return 0
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(height, 'g', digits, 64), 64) // It is a number's own text.
	return rounded
}

// onSurface returns a level as a height of the surface.
func (l levels) onSurface(level int) float64 {
	z := l.height(level) * l.unit
	if l.single {
		return float64(float32(z))
	}
	return z
}

// gapAt returns the height from a level to the nearest other one, or 0 if z is no level. Both are the surface's.
func (l levels) gapAt(z float64) float64 {
	if l.fixed == nil {
		nearest := math.Round((z/l.unit - l.offset) / l.interval)
		if math.Abs(nearest) < exactInFloat && l.onSurface(int(nearest)) == z {
			return l.interval * l.unit
		}
		return 0
	}
	const widestGap = 100.0 // A lone level needs some gap too.
	isLevel, gap := false, widestGap
	for level := range l.fixed {
		if apart := math.Abs(l.onSurface(level) - z); apart == 0 {
			isLevel = true
		} else {
			gap = min(gap, apart)
		}
	}
	if !isLevel {
		return 0
	}
	return gap
}

func (l levels) isIndex(level int) bool { return l.indexEvery > 0 && level%l.indexEvery == 0 }

// A ladder is the levels that one tile needs, as heights of the surface.
//
// Rung r is level first + r - 1, and the outer two rungs are infinite. Band b holds the heights above rung b, up to and
// with rung b + 1. So ground that lies exactly at a level is not above it, and a lake gets a line along its shore.
type ladder struct {
	rungs []float64
	first int
}

// ladder returns the levels from low to high, which are heights of the surface, and perhaps others.
func (l levels) ladder(low, high float64) (ladder, error) {
	first, last := 0.0, float64(len(l.fixed)-1)
	if l.fixed == nil {
		first = math.Floor((low/l.unit - l.offset) / l.interval)
		last = math.Ceil((high/l.unit - l.offset) / l.interval)
	}
	if !(last-first < 2*mostLevels && math.Abs(first) < exactInFloat) {
		return ladder{}, l.tooDense(low, high)
	}
	rungs := []float64{math.Inf(-1)}
	for level := int(first); level <= int(last); level++ {
		rung := l.onSurface(level)
		if rung <= rungs[len(rungs)-1] {
			return ladder{}, job.Errorf(job.CodeLimit, "the levels near %g lie closer together than the heights "+
				"have digits; choose a wider --interval, or other --levels", l.height(level))
		}
		rungs = append(rungs, rung)
	}
	return ladder{rungs: append(rungs, math.Inf(1)), first: int(first)}, nil
}

// tooDense is the error for a part of the surface that has more lines than can be meant.
func (l levels) tooDense(low, high float64) error {
	return job.Errorf(job.CodeLimit, "the heights run from about %.6g to %.6g in one small area, which gives too "+
		"many lines; choose a wider --interval or fewer --levels, or give --src-nodata if one of those heights marks "+
		"voids", low, high)
}

// band returns the band of a height, which is not NaN. The search starts from a band nearby.
func (l ladder) band(z float64, near int32) int32 {
	for z > l.rungs[near+1] {
		near++
	}
	for z <= l.rungs[near] {
		near--
	}
	return near
}

// level returns the number of a rung's level.
func (l ladder) level(rung int32) int { return l.first + int(rung) - 1 }

package contour

import (
	"math"

	"github.com/demshep/demshep/core/internal/raster"
)

// A kind says how a square is traced.
type kind uint8

const (
	empty kind = iota // No line passes through it.
	plain             // Lines cross it in straight chords.
	split             // It is cut into parts, because lines bend sharply in it, or because some corners are not valid.
)

// A mark is twice a sample's band, plus nearLevel if the surface may reach a level between it and its neighbours.
type mark int32

const (
	nearLevel mark = 1
	notValid  mark = -1 // It counts as near a level.
)

func (m mark) band() int32 { return int32(m >> 1) }

// A sorting holds the marks of a patch's samples and the kinds of its squares, both laid out as the samples are.
type sorting struct {
	marks []mark
	kinds []kind
	// bends has the sum of the absolute second differences at each valid sample. Between samples, the surface strays
	// from a straight line by about an eighth of that.
	bends []float32
}

// sort finds the kinds of some squares.
func (s *sorting) sort(p *patch, squares raster.Rect, levels ladder, tracingError float64) {
	s.marks = raster.Sized(s.marks, p.Cells())
	s.kinds = raster.Sized(s.kinds, p.Cells())
	s.bends = raster.Sized(s.bends, p.Cells())
	for j := squares.Y; j <= squares.Bottom(); j++ {
		s.markRow(p, p.Index(squares.X, j), squares.Width+1, levels)
	}
	for j := squares.Y; j < squares.Bottom(); j++ {
		first := p.Index(squares.X, j)
		kinds := s.kinds[first:][:squares.Width]
		upper := s.marks[first:][:squares.Width+1]
		lower := s.marks[first+p.Width:][:squares.Width+1]
		for i := range kinds {
			a, b, c, d := upper[i], upper[i+1], lower[i], lower[i+1]
			switch {
			case (a^b)|(a^c)|(a^d)|a&nearLevel == 0, a&b&c&d == notValid:
				kinds[i] = empty
			case a|b|c|d == notValid || s.bendsSharply(p, first+i, tracingError):
				kinds[i] = split
			default:
				kinds[i] = plain
			}
		}
	}
}

// markRow marks count samples from an index on.
func (s *sorting) markRow(p *patch, first, count int, levels ladder) {
	// The share of the bend that counts as near has a margin over the eighth.
	const nearShare = 0.2
	marks := s.marks[first:][:count]
	valid := p.valid[first:][:count]
	bends := s.bends[first:][:count]
	west, east := p.z[first-1:][:count], p.z[first+1:][:count]
	north, south := p.z[first-p.Width:][:count], p.z[first+p.Width:][:count]
	band := int32(0)
	below, above := levels.rungs[0], levels.rungs[1]
	for i, z := range p.z[first:][:count] {
		if !valid[i] {
			marks[i] = notValid
			continue
		}
		if z <= below || z > above {
			band = levels.band(z, band)
			below, above = levels.rungs[band], levels.rungs[band+1]
		}
		marks[i] = mark(2 * band)
		bend := math.Abs(west[i]+east[i]-2*z) + math.Abs(north[i]+south[i]-2*z)
		bends[i] = float32(bend)
		if near := nearShare * bend; z-near <= below || z+near > above {
			marks[i] |= nearLevel
		}
	}
}

// bendsSharply tells whether straight chords in a square would lie further from the surface's contours than allowed.
// The distance is the error in height over the slope.
func (s *sorting) bendsSharply(p *patch, index int, allowed float64) bool {
	below := index + p.Width
	a, b, c, d := p.z[index], p.z[index+1], p.z[below], p.z[below+1]
	meanBend := float64(s.bends[index]+s.bends[index+1]+s.bends[below]+s.bends[below+1]) / 4
	twist := math.Abs(a - b - c + d)
	heightError := meanBend/8 + twist/4
	across := (b - a + d - c) / 2
	down := (c - a + d - b) / 2
	return heightError*heightError > allowed*allowed*(across*across+down*down)
}

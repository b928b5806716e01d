package scatter

import (
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/delaunay"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/raster"
)

// A frame maps coordinates onto the square of whole numbers in which points are triangulated. Its unit is about a
// billionth of the points' extent, and is as long on the ground in x as in y.
type frame struct {
	bounds         raster.Bounds // of the points, with longitudes kept together
	scaleX, scaleY float64       // frame units in one unit of each coordinate
	turn           crs.Turn      // 0 unless x is a longitude
}

// frameMargin keeps positions that round to just beside the points inside the square.
const frameMargin = 16

// leastCosine stands in for the cosine of latitudes above 89.4°, where a degree of longitude has hardly a length.
const leastCosine = 0.01

func newFrame(input Input, turn crs.Turn) frame {
	f := frame{bounds: input.Bounds(turn), turn: turn}
	// A degree of longitude is shorter than one of latitude, by the cosine of the points' middle latitude.
	shortening := 1.0
	if turn > 0 {
		latitude := (f.bounds.South + f.bounds.North) / 2 * 2 * math.Pi / float64(turn)
		shortening = max(math.Cos(latitude), leastCosine)
	}
	extent := max(f.bounds.Width()*shortening, f.bounds.Height())
	f.scaleY = (delaunay.Side - 2*frameMargin) / extent
	f.scaleX = f.scaleY * shortening
	return f
}

// Bounds returns the extent of the input. Longitudes on both sides of 180° run on past it.
func (in Input) Bounds(turn crs.Turn) raster.Bounds {
	middle := 0.0
	if turn > 0 {
		middle = middleLongitude(in, turn)
	}
	bounds := raster.NoBounds
	for p := range in.vertices() {
		bounds = bounds.With(turn.Near(p.X, middle), p.Y)
	}
	return bounds
}

// middleLongitude returns the longitude around which the points lie. They keep their own numbers unless a wide gap
// parts them, as it does those on both sides of 180°.
func middleLongitude(input Input, turn crs.Turn) float64 {
	const sectors = 360
	sectorOf := func(x float64) int { return int(math.Floor(x / float64(turn) * sectors)) }
	west, east := math.Inf(1), math.Inf(-1)
	var taken [sectors]bool
	for p := range input.vertices() {
		west, east = min(west, p.X), max(east, p.X)
		taken[(sectorOf(p.X)%sectors+sectors)%sectors] = true
	}
	if east-west <= float64(turn)/2 {
		return (west + east) / 2
	}
	// Find the longest run of empty sectors, going round twice since it may pass the start.
	longest, end, run := 0, 0, 0
	for i, isTaken := range slices.Concat(taken[:], taken[:]) {
		run++
		if isTaken {
			run = 0
		}
		if run > longest {
			longest, end = run, i+1
		}
	}
	if longest < sectors/2 && east-west <= float64(turn) {
		return (west + east) / 2
	}
	middleOfGap := (float64(end) - float64(longest)/2) * float64(turn) / sectors
	return turn.Near(middleOfGap+float64(turn)/2, east)
}

// place returns a position in frame units.
func (f frame) place(x, y float64) position {
	x = f.turn.Near(x, (f.bounds.West+f.bounds.East)/2)
	return position{
		x: (x-f.bounds.West)*f.scaleX + frameMargin,
		y: (y-f.bounds.South)*f.scaleY + frameMargin,
	}
}

// coordinates undoes place.
func (f frame) coordinates(p position) (x, y float64) {
	return f.bounds.West + (p.x-frameMargin)/f.scaleX, f.bounds.South + (p.y-frameMargin)/f.scaleY
}

// node returns a point in frame units.
func (f frame) node(p geometry.Point) node { return node{position: f.place(p.X, p.Y), z: p.Z} }

// A position is a place in frame units. Only the triangles use it rounded, so heights keep every digit.
type position struct{ x, y float64 }

// inSquare tells whether a position can be rounded. NaN cannot.
func (p position) inSquare() bool {
	const least, most = frameMargin / 2, delaunay.Side - frameMargin/2
	return p.x >= least && p.x <= most && p.y >= least && p.y <= most
}

func (p position) rounded() delaunay.Point {
	return delaunay.Point{X: int32(p.x + 0.5), Y: int32(p.y + 0.5)}
}

func (p position) minus(q position) position { return position{x: p.x - q.x, y: p.y - q.y} }

func (p position) squaredLength() float64 { return p.x*p.x + p.y*p.y }

// curveKey returns a point's place along the Z-order curve, by taking turns between the bits of x and y. The points
// of a square of side 2^k share all but the last 2k bits, so they follow each other in a sorted list.
func curveKey(p delaunay.Point) uint64 { return spreadBits(p.X) | spreadBits(p.Y)<<1 }

// spreadBits puts a 0 before each bit, by moving apart halves, then quarters, and so on.
func spreadBits(value int32) uint64 {
	bits := uint64(value)
	bits = (bits | bits<<16) & 0x0000ffff0000ffff
	bits = (bits | bits<<8) & 0x00ff00ff00ff00ff
	bits = (bits | bits<<4) & 0x0f0f0f0f0f0f0f0f
	bits = (bits | bits<<2) & 0x3333333333333333
	bits = (bits | bits<<1) & 0x5555555555555555
	return bits
}

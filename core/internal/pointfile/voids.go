package pointfile

import (
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// Nodata says which numbers stand for a missing height.
type Nodata struct {
	Value *float64 // or nil
	// None tells that every number is a height, however much it looks like a marker.
	None bool
}

// Vertices yields the place of each point of a layer, and then of each vertex of its lines.
func (l *Layer) Vertices() iter.Seq[*geometry.Point] {
	return func(yield func(*geometry.Point) bool) {
		for _, run := range slices.Concat([]geometry.Line{l.Points}, l.Lines) {
			for i := range run {
				if !yield(&run[i]) {
					return
				}
			}
		}
	}
}

// DropVoids takes the points and vertices without a height out of a layer, and warns of them. A line is cut where it
// loses one. It returns how many points and whole lines are gone.
func DropVoids(l *Layer, nodata Nodata, m job.Monitor) (dropped int) {
	if nodata.Value != nil {
		voidAll(l, *nodata.Value)
	}
	if !nodata.None {
		voidMarkers(l, m)
	}
	isVoid := func(p geometry.Point) bool { return !raster.Finite(p.Z) }
	features := len(l.Points) + len(l.Lines)
	dropped = len(l.Points)
	l.Points = slices.DeleteFunc(l.Points, isVoid)
	dropped -= len(l.Points)

	var pieces []geometry.Line
	cut := 0
	for _, line := range l.Lines {
		before := len(pieces)
		pieces = appendPieces(pieces, line, isVoid)
		if len(pieces) == before {
			dropped++
		} else if len(pieces[before]) < len(line) {
			cut++
		}
	}
	l.Lines = pieces
	if dropped > 0 && dropped < features {
		job.Warn(m, "%s has no height in %d of %d features; left out", l.Name, dropped, features)
	}
	if cut > 0 {
		job.Warn(m, "%s has vertices without a height in %s; left out", l.Name, Counted(cut, "line"))
	}
	return dropped
}

// appendPieces appends the runs of a line between its voids.
func appendPieces(pieces []geometry.Line, line geometry.Line, isVoid func(geometry.Point) bool) []geometry.Line {
	for len(line) > 0 {
		end := slices.IndexFunc(line, isVoid)
		if end < 0 {
			return append(pieces, line)
		}
		if end > 0 {
			pieces = append(pieces, line[:end])
		}
		line = line[end+1:]
	}
	return pieces
}

// voidAll voids a value, also where a field of 32 bits has rounded it.
func voidAll(l *Layer, value float64) {
	for p := range l.Vertices() {
		if p.Z == value || p.Z == float64(float32(value)) {
			p.Z = math.NaN()
		}
	}
}

// markerGap is how far a number such as -9999 must lie outside all other heights, as a share of its own size, to
// count as a marker. In an ocean trench it has others near it.
const markerGap = 0.2

// voidMarkers voids the numbers that people write for a missing height.
func voidMarkers(l *Layer, m job.Monitor) {
	markers := map[float64]bool{}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for p := range l.Vertices() {
		switch {
		case !raster.Finite(p.Z):
		case heights.IsMarker(p.Z):
			markers[p.Z] = true
		default:
			lowest, highest = min(lowest, p.Z), max(highest, p.Z)
		}
	}
	maps.DeleteFunc(markers, func(marker float64, _ bool) bool {
		gap := markerGap * math.Abs(marker)
		return lowest > highest || marker >= lowest-gap && marker <= highest+gap
	})
	if len(markers) == 0 {
		return
	}
	job.Warn(m, "%s holds the value %g, far from all other heights, which is taken for a missing one; "+
		"confirm with --src-nodata %[2]g, or keep it with --src-nodata none",
		l.Name, slices.Min(slices.Collect(maps.Keys(markers))))
	for p := range l.Vertices() {
		if markers[p.Z] {
			p.Z = math.NaN()
		}
	}
}

// settleZeros deals with heights of 0, which many programs write for none.
func (r *reader) settleZeros(c *collector) error {
	if r.Nodata.None || r.Nodata.Value != nil && *r.Nodata.Value == 0 {
		return nil
	}
	zeros := 0
	lowest, highest := math.Inf(1), math.Inf(-1) // of the other heights
	for p := range c.Vertices() {
		if p.Z == 0 {
			zeros++
		} else if raster.Finite(p.Z) && !heights.IsMarker(p.Z) {
			lowest, highest = min(lowest, p.Z), max(highest, p.Z)
		}
	}
	fromGeometry := c.source.column == inGeometry
	noOthers := lowest > highest
	// A contour at sea level is short beside all others, so so many zeros in Z are rather lines without a height.
	const doubtfulShare = 0.25
	manyInLines := fromGeometry && len(c.Lines) > 0 && float64(zeros) > doubtfulShare*float64(c.vertices)
	farOutside := !noOthers && max(lowest, -highest) > highest-lowest
	switch {
	case fromGeometry && c.source.chosen && noOthers && c.vertices > 0:
		return c.errNoZ()
	case zeros == 0:
	case fromGeometry && c.isCAD:
		job.Note(r.monitor, "%s is a drawing, in which a height of 0 stands for none; "+
			"keep those with --src-nodata none", c.Name)
		voidAll(&c.Layer, 0)
	case manyInLines || farOutside:
		job.Warn(r.monitor, "%s has %s of exactly 0; if that stands for none, give --src-nodata 0",
			c.Name, Counted(zeros, "height"))
	}
	return nil
}

// errNoZ refuses geometry whose Z turned out to be missing, or 0 throughout.
func (c *collector) errNoZ() error {
	fields := c.source.offer
	fields.hasZ, fields.mayHaveZ = false, false
	if len(fields.choices()) > 0 {
		return fields.errUnclear("the geometry has no Z other than 0")
	}
	return job.Errorf(job.CodeInput, "%s has no heights: neither a Z other than 0, nor a field of numbers. "+
		"Give a file that has them", c.Name)
}

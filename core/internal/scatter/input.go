package scatter

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// MaxPoints is the most points and vertices of lines that a surface takes. They need about 8 GB.
const MaxPoints = 50_000_000

// An Input is heights at points and along lines. A line that has one height all along is a contour.
type Input struct {
	Points []geometry.Point
	Lines  []geometry.Line
}

// vertices yields the points, and then the vertices of the lines.
func (in Input) vertices() iter.Seq[geometry.Point] {
	return func(yield func(geometry.Point) bool) {
		for _, run := range slices.Concat([]geometry.Line{in.Points}, in.Lines) {
			for _, p := range run {
				if !yield(p) {
					return
				}
			}
		}
	}
}

// Count returns how many points and vertices there are.
func (in Input) Count() int {
	count := len(in.Points)
	for _, line := range in.Lines {
		count += len(line)
	}
	return count
}

func isContour(line geometry.Line) bool {
	return !slices.ContainsFunc(line, func(p geometry.Point) bool { return p.Z != line[0].Z })
}

// CheckCount refuses more than [MaxPoints], so that a reader can stop at once.
func CheckCount(count int) error {
	if count > MaxPoints {
		return job.Errorf(job.CodeLimit,
			"there are more than %d points, which is the limit; thin them, or grid them in parts", MaxPoints)
	}
	return nil
}

// CheckEnough refuses fewer points than a triangle has.
func CheckEnough(count int) error {
	if count < 3 {
		return job.Errorf(job.CodeInput, "a surface needs at least three points with heights, and the input has %d; "+
			"give more", count)
	}
	return nil
}

// largestNumber is far beyond any coordinate or height, and far enough from overflow for their products.
const largestNumber = 1e15

func (in Input) check() error {
	count := in.Count()
	if err := cmp.Or(CheckEnough(count), CheckCount(count)); err != nil {
		return err
	}
	for p := range in.vertices() {
		if !raster.Finite(p.X+p.Y+p.Z) || max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)) > largestNumber {
			return job.Errorf(job.CodeInput,
				"the point at %g, %g with height %g is none on the ground; leave it out", p.X, p.Y, p.Z)
		}
	}
	return nil
}

func errNoArea() error {
	return job.Errorf(job.CodeInput, "the points all lie on one line or at one place, so they span no surface; "+
		"check which columns hold the coordinates, or add points beside the line")
}

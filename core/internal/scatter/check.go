package scatter

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
)

// A check leaves out a tenth of the input, or less where that would be more than is needed for steady figures.
const (
	checkedShare = 0.1
	mostChecked  = 20_000
)

// Errors sum up how far a method misses heights.
type Errors struct {
	Mean    float64 `json:"mean"`
	RMS     float64 `json:"rms"`
	Largest float64 `json:"largest"`
}

// A Check compares the surface, and flat triangles, with heights that neither was given.
type Check struct {
	Points  int    `json:"points"` // that were left out and lie inside the hull of the others
	Surface Errors `json:"surface"`
	TIN     Errors `json:"tin"`
}

// Validate builds the surface without a share of the input, and measures its errors there. Lines are left out whole,
// since a line's other vertices would give the answer away. The choice is seeded by the coordinates, so it does not
// depend on the order, and repeats of a point go together.
func Validate(ctx context.Context, input Input, o Options) (Check, error) {
	if err := input.check(); err != nil {
		return Check{}, err
	}
	kept, leftOut := split(input)
	o.MaxDistance = 0
	plain, segments, err := newWithoutGhosts(ctx, kept, o)
	if err != nil && job.CodeOf(err) == job.CodeInput {
		return Check{}, nil // What is left spans no surface, so nothing can be checked.
	}
	if err != nil {
		return Check{}, err
	}
	s, err := plain.completed(ctx, segments, o)
	if err != nil {
		return Check{}, err
	}
	slices.SortFunc(leftOut, comparePoints)

	var check Check
	e := s.NewEvaluator()
	flat := plain.NewEvaluator()
	for _, p := range leftOut {
		z, err := e.Height(ctx, p.X, p.Y)
		if err != nil {
			return Check{}, err
		}
		if !math.IsNaN(z) {
			check.Points++
			check.Surface.add(z-p.Z, check.Points)
			check.TIN.add(flat.TIN(p.X, p.Y)-p.Z, check.Points)
		}
	}
	return check, ctx.Err()
}

// add takes in one more miss, of which there are then count.
func (e *Errors) add(miss float64, count int) {
	share := 1 / float64(count)
	e.Mean += share * (math.Abs(miss) - e.Mean)
	e.RMS = math.Sqrt((1-share)*e.RMS*e.RMS + share*miss*miss)
	e.Largest = max(e.Largest, math.Abs(miss))
}

func split(input Input) (kept Input, leftOut []geometry.Point) {
	share := min(checkedShare, mostChecked/float64(input.Count()))
	for _, p := range input.Points {
		if lot(p) < share {
			leftOut = append(leftOut, p)
		} else {
			kept.Points = append(kept.Points, p)
		}
	}
	for _, line := range input.Lines {
		if lot(slices.MinFunc(line, comparePoints)) < share {
			leftOut = append(leftOut, line...)
		} else {
			kept.Lines = append(kept.Lines, line)
		}
	}
	return kept, leftOut
}

// lot draws a number from 0 up to 1 for a place.
func lot(p geometry.Point) float64 {
	// A generator's first number follows its seed too closely, so the second one is taken.
	random := rand.NewPCG(math.Float64bits(p.X), math.Float64bits(p.Y))
	random.Uint64()
	return float64(random.Uint64()) / (1 << 64)
}

func comparePoints(p, q geometry.Point) int {
	return cmp.Or(cmp.Compare(p.Y, q.Y), cmp.Compare(p.X, q.X), cmp.Compare(p.Z, q.Z))
}

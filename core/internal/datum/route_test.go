package datum

import (
	"errors"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/internal/vertical"
)

// A countingProjector has degrees for every CRS and no operation for heights, and counts how often it is asked for one.
type countingProjector struct {
	raster.Projector
	vertical.Host
	questions int
}

func (*countingProjector) ParseCRS(definition string) (string, error) { return definition, nil }

func (*countingProjector) NewTransform(_, _ string) (raster.Transform, error) { return inPlace{}, nil }

func (p *countingProjector) HeightOperations(_, _ string, _, _ float64) ([]vertical.Operation, error) {
	p.questions++
	return nil, nil
}

// inPlace is the transform that moves no point.
type inPlace struct{}

func (inPlace) Apply(_, _ []float64) error { return nil }

func (inPlace) Close() {}

func TestPROJIsAskedOnceForEachHundredthOfADegree(t *testing.T) {
	cases := []struct {
		side      float64 // in degrees
		questions int
	}{
		{side: 0.005, questions: 1},
		{side: 0.015, questions: 4},
		{side: 1, questions: 25},
	}
	for _, c := range cases {
		bounds := raster.Bounds{West: 8.001, South: 46.001, East: 8.001 + c.side, North: 46.001 + c.side}
		projector := &countingProjector{}
		_, err := openAnywhere(raster.Route{}, PlacesIn(bounds), projector)
		if !errors.Is(err, raster.ErrNoHeightOperation) || projector.questions != c.questions {
			t.Errorf("a side of %g degrees: %d questions and %v, want %d and no operation",
				c.side, projector.questions, err, c.questions)
		}
	}
}

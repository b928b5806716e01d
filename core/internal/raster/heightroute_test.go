package raster

import (
	"errors"
	"slices"
	"testing"

	"github.com/demshep/demshep/internal/vertical"
)

// A listingProjector has a fixed list of operations, and transforms that move nothing.
type listingProjector struct {
	Projector
	operations []vertical.Operation
}

type stillTransform struct{}

func (stillTransform) Apply(_, _ []float64) error               { return nil }
func (stillTransform) ApplyWithHeights(_, _, _ []float64) error { return nil }
func (stillTransform) Close()                                   {}

func (listingProjector) ParseCRS(string) (string, error)             { return "", nil }
func (listingProjector) NewTransform(_, _ string) (Transform, error) { return stillTransform{}, nil }

func (p listingProjector) HeightOperations(_, _ string, _, _ float64) ([]vertical.Operation, error) {
	return p.operations, nil
}

func (listingProjector) NewHeightTransform(_, _ string, _, _ float64) (vertical.Transform, error) {
	return stillTransform{}, nil
}

func TestAHeightRouteNamesItsOperationAndTheGridsOfABetterOne(t *testing.T) {
	unrated := vertical.Operation{Name: "unrated", Accuracy: -1, Usable: true}
	rough := vertical.Operation{Name: "rough", Accuracy: 1, Usable: true}
	fine := vertical.Operation{Name: "fine", Accuracy: 0.05, Missing: []string{"es_ign_egm08-rednap.tif"}}
	open := func(operations ...vertical.Operation) (HeightRoute, error) {
		return Route{}.OpenHeights(listingProjector{operations: operations}, 0, 0)
	}

	route, err := open(unrated, rough, fine)
	if err != nil || route.Operation != "rough" || !slices.Equal(route.Missing, fine.Missing) {
		t.Errorf("with a better grid missing: %+v, %v", route, err)
	}
	withheld := vertical.Operation{Name: "withheld", Accuracy: 0.01, Missing: []string{"geoid.gtx"}}
	if route, err := open(rough, withheld); err != nil || route.Missing != nil {
		t.Errorf("with a better grid that PROJ does not hand out: %+v, %v", route, err)
	}
	var missing *MissingGridsError
	if _, err := open(fine); !errors.As(err, &missing) || !slices.Equal(missing.Grids, fine.Missing) {
		t.Errorf("with the only grid missing: %v", err)
	}
	if _, err := open(); !errors.Is(err, ErrNoHeightOperation) {
		t.Errorf("with no operation: %v", err)
	}
}

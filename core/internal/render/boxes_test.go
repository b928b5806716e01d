package render

import (
	"context"
	"testing"

	"github.com/demshep/demshep/core/internal/raster"
)

func TestBoxesGiveWhatAreasGiveOnAnyAlignedTarget(t *testing.T) {
	const rounding = 1e-12
	source := rough(61, 47, 0.01)
	for _, target := range []raster.Grid{
		gridOf(0, 0, 2, 2, 31, 24),
		gridOf(0.5, 0.25, 2, 2.01, 31, 24),
		gridOf(-7.3, -9.1, 2.7, 11.3, 30, 7),
		gridOf(63, 48.2, -2.3, -3.4, 29, 16),
		gridOf(-20, -20, 100, 90, 2, 1),
	} {
		s := source.scene(t, request{target: target})
		want := rendered(t, s, prepareAreas[float64](s)()).z
		boxes := prepareBoxes[float64](s)()
		got := rendered(t, s, boxes).z
		for n := range want {
			near(t, got[n], want[n], rounding, target, n)
			alone, err := renderWindow(context.Background(), s, boxes, raster.Cell(n%target.Width, n/target.Width))
			must(t, err)
			near(t, alone[0], got[n], 0, target, n)
		}
	}
}

package core

import "testing"

func TestASettledGridGivesThePlanThatChoseIt(t *testing.T) {
	const compound = `COMPD_CS["both",` + metresWKT + `,VERT_CS["height",VERT_DATUM["datum",2005],UNIT["metre",1]]]`
	identity := bentProjector(func(x, y float64) (float64, float64) { return x, y })
	r := noise(21, 21, 30, 0, 100)
	r.CRS = metresWKT

	// Halving an odd size averages although the cells are under twice as large, which the grid alone does not tell.
	o := options(t, "factor=0.5")
	must(t, o.Set("dst-crs", compound))
	first := rendered(t, r.source(t), o, identity)
	o.SettleGrid(first.Grid)
	again := rendered(t, r.source(t), o, identity)
	if again.Grid != first.Grid || again.CRS != compound {
		t.Fatalf("got the grid %v, want %v", again.Grid, first.Grid)
	}
	sameBits(t, again.z, first.z)

	overview := Grid{Width: 3, Height: 3, GeoTransform: [6]float64{500000, 210, 0, 4100000, 0, -210}, CRS: compound}
	o.SettleGrid(overview)
	if got := rendered(t, r.source(t), o, identity).Grid; got != overview {
		t.Errorf("got the grid %v, want %v", got, overview)
	}
}

func TestAStrideLeavesTwoToFourCellsAcrossATargetCell(t *testing.T) {
	source := planeDEM(128, 128).source(t)
	for words, want := range map[string]int{
		"factor=2":           1,
		"resolution=110":     1,
		"resolution=120":     2,
		"resolution=230":     2,
		"resolution=480":     8,
		"resolution=480,120": 2,
		"resolution=3840":    16, // A side keeps eight cells.
	} {
		plan, err := NewPlan(source, options(t, words), nil)
		must(t, err)
		if got := plan.Stride(); got != want {
			t.Errorf("%s: got %d, want %d", words, got, want)
		}
	}
}

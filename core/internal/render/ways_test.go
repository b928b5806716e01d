package render

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// heightTolerance is the promised 1e-6 of the relief for each of two ways, where ghosts double the relief.
	heightTolerance = 4e-6
	// slopeTolerance is wider, since in Float32 a slope's weights are followed only by cubics over pieces of a cell.
	slopeTolerance = 5e-5
	// shortWindowTolerance is what a reprojected height may add: a quarter of its promised shift, on a slope of 1.
	shortWindowTolerance = splineShift / 4
)

// everyGeometry has targets that start a little outside a source of 30 x 28 cells.
func everyGeometry() (requests []request) {
	turned := bend(func(x, y float64) (float64, float64) { return 0.96*x + 0.28*y + x*x/300, 0.96*y - 0.28*x })
	for _, r := range []request{
		{target: gridOf(-1, -1, 0.25, 0.25, 60, 50)},
		{target: gridOf(-1, -1, 2.0/3, 1.5, 50, 21)},
		{target: gridOf(-1.1, -1.3, 0.73137, 0.9171, 45, 35)},
		{target: gridOf(-3, -2, 3, 2, 12, 16)},
		{target: gridOf(-1.1, -1.3, 2.7, 3.1, 13, 11)},
		{target: gridOf(-1.1, -1.3, 2.7, 0.8, 13, 40)},
		{target: gridOf(-1.1, -1.3, 0.8, 2.7, 40, 13)},
		{target: gridOf(0, -4, 0.8, 0.8, 40, 40), transform: turned},
		{target: gridOf(0, -4, 1.8, 1.6, 20, 20), transform: turned},
	} {
		for _, r.words = range []string{
			"", "method=classic", "no-overshoot=true", "coarsen=max", "product=dzdx", "product=dzdy coarsen=min",
		} {
			for _, r.narrow = range []bool{true, false} {
				requests = append(requests, r)
			}
		}
	}
	return requests
}

// eachWay calls visit with a renderer of every way that serves a scene, the plainest first.
func eachWay(s *Scene, visit func(name string, r Renderer)) {
	for _, w := range slices.Backward(s.ways()) {
		if newRenderer := w.serve(s); newRenderer != nil {
			visit(w.name, newRenderer())
		}
	}
}

func TestEveryWayThatServesASceneGivesTheSameCells(t *testing.T) {
	source := rough(30, 28, 0.03)
	compared := map[string]bool{}
	for _, r := range everyGeometry() {
		s := source.scene(t, r)
		tolerance := heightTolerance
		if s.product != option.Height {
			tolerance = slopeTolerance
		}
		var want []float64
		eachWay(s, func(name string, renderer Renderer) {
			got := rendered(t, s, renderer).z
			if want == nil {
				want = got
			}
			if !slices.ContainsFunc(got, raster.Finite) {
				t.Fatalf("%s gives only voids for %+v", name, r)
			}
			allowed := tolerance
			if name == "spline" && s.product == option.Height {
				allowed += shortWindowTolerance
			}
			for n := range want {
				near(t, got[n], want[n], allowed, name, r, n)
			}
			compared[name] = true
		})
	}
	for _, w := range ways[float32]() {
		if !compared[w.name] {
			t.Errorf("no scene forced the way %q", w.name)
		}
	}
}

func TestTheFastestWayIsChosen(t *testing.T) {
	source := rough(30, 28, 0)
	fine := gridOf(0, 0, 0.25, 0.25, 9, 9)
	for want, r := range map[string]request{
		"extremes":        {target: gridOf(0, 0, 3, 3, 9, 9), words: "coarsen=min", narrow: true},
		"boxes":           {target: gridOf(0, 0, 2.7, 3, 9, 9)},
		"lines":           {target: gridOf(0, 0, 3, 1, 9, 9), narrow: true},
		"coarse terrain":  {target: gridOf(0, 0, 3, 1, 9, 9), words: "product=slope", narrow: true},
		"stencils":        {target: fine, narrow: true},
		"separable":       {target: gridOf(0, 0, 0.73137, 0.5, 9, 9), narrow: true},
		"spline":          {target: fine, transform: straight, narrow: true},
		"direct points":   {target: fine, transform: straight},
		"points by terms": {target: fine, transform: straight, words: "method=classic", narrow: true},
		"plain points":    {target: fine, words: "product=plan-curvature no-overshoot=true"},
	} {
		if got, _ := source.scene(t, r).choose(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// A spiedStage raises another's heights, and tells of each read. It serves one goroutine.
type spiedStage struct {
	heights.Stage
	reader heights.Reader
	lift   float64
	onRead func(raster.Rect)
}

// spyOn puts a spiedStage on top of a scene's stack.
func spyOn(s *Scene, lift float64, onRead func(raster.Rect)) {
	stage := &spiedStage{Stage: s.Model.Cells, reader: s.Model.Cells.NewReader(), lift: lift, onRead: onRead}
	s.Model.Cells, s.Model.Heights = stage, stage
}

func (s *spiedStage) NewReader() heights.Reader { return s }

func (s *spiedStage) Read(dst raster.Block) (bool, error) {
	w := raster.Rect(dst.Window)
	s.onRead(w)
	z := make([]float64, w.Cells())
	voids, err := s.reader.Read(raster.BlockOf(w, z))
	for n := range z {
		z[n] += s.lift
	}
	raster.Copy(dst.Array(), raster.BlockOf(w, z).Array())
	return voids, err
}

func TestEveryWayReadsThroughTheStages(t *testing.T) {
	level := newDEM(30, 28, func(int, int) float64 { return 0 })
	for _, r := range everyGeometry() {
		if s := level.scene(t, r); s.coarse == nil {
			spyOn(s, 7, func(raster.Rect) {})
			eachWay(s, func(name string, renderer Renderer) {
				z, err := renderWindow(context.Background(), s, renderer, raster.Cell(5, 8))
				must(t, err)
				near(t, z[0], 7, heightTolerance, name, r)
			})
		}
	}
}

func TestEveryWayReadsOnlyWhatTheSceneSays(t *testing.T) {
	source := rough(150, 140, 0.03)
	for _, r := range everyGeometry() {
		s := source.scene(t, r)
		for _, w := range []raster.Rect{raster.Cell(0, 0), raster.Between(7, 6, 11, 9)} {
			said, err := s.Reads(w)
			must(t, err)
			read := said
			spyOn(s, 0, func(cells raster.Rect) { read = read.Union(cells) })
			eachWay(s, func(name string, renderer Renderer) {
				_, err := renderWindow(context.Background(), s, renderer, w)
				must(t, err)
				if read != said {
					t.Fatalf("%s reads %v, not %v, for %v of %+v", name, read, said, w, r)
				}
			})
		}
	}
}

func TestEveryWayStopsAfterTheReadInWhichItIsCancelled(t *testing.T) {
	source := rough(30, 28, 0)
	for _, r := range everyGeometry() {
		s := source.scene(t, r)
		var cancel context.CancelFunc
		reads := 0
		spyOn(s, 0, func(raster.Rect) {
			reads++
			cancel()
		})
		eachWay(s, func(name string, renderer Renderer) {
			var ctx context.Context
			ctx, cancel = context.WithCancel(context.Background())
			reads = 0
			_, err := renderWindow(ctx, s, renderer, raster.Whole(s.target))
			if !errors.Is(err, context.Canceled) || reads != 1 {
				t.Fatalf("%s gives %v after %d reads for %+v", name, err, reads, r)
			}
		})
	}
}

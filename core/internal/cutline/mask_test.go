package cutline

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A formula is a projector that takes any CRS to any other by one function, and counts the points.
type formula struct {
	raster.Projector
	apply  func(x, y float64) (float64, float64)
	points int
	err    error
}

func (f *formula) SameCRS(a, b string) (bool, error)                  { return a == b, nil }
func (f *formula) NewTransform(_, _ string) (raster.Transform, error) { return f, nil }
func (f *formula) Close()                                             {}

func (f *formula) Apply(x, y []float64) error {
	f.points += len(x)
	for i := range x {
		x[i], y[i] = f.apply(x[i], y[i])
	}
	return f.err
}

func maskOf(t *testing.T, c option.Cutline, grid raster.Grid, f *formula) (*Polygons, *Mask) {
	t.Helper()
	p, err := Read(c, "own", f)
	if err != nil {
		t.Fatal(err)
	}
	m, err := p.On(grid, raster.Route{})
	if err != nil {
		t.Fatal(err)
	}
	return p, m
}

// enclosed is the textbook's test of a point, ring by ring. It takes holes that lie in one outline only.
func enclosed(p *Polygons, x, y float64) bool {
	count := 0
	for _, r := range p.rings {
		odd := false
		for i, a := range r.vertices {
			b := r.vertices[(i+1)%len(r.vertices)]
			if (a.Y > y) != (b.Y > y) && x < a.X+(y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
				odd = !odd
			}
		}
		if odd && r.hole {
			count--
		} else if odd {
			count++
		}
	}
	return count > 0
}

// star returns a ragged ring as WKT, which runs either way round.
func star(random *rand.Rand, x, y, radius float64) string {
	var vertices []string
	for k := range 24 {
		sin, cos := math.Sincos(float64(k) * math.Pi / 12)
		reach := radius * (0.6 + 0.4*random.Float64())
		vertices = append(vertices, fmt.Sprint(x+reach*cos, y+reach*sin))
	}
	if random.IntN(2) == 0 {
		slices.Reverse(vertices)
	}
	return "(" + strings.Join(vertices, ",") + ")"
}

func TestMasksAgreeWithTestingEveryCell(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, apply := range map[string]func(x, y float64) (float64, float64){
		"own":   func(x, y float64) (float64, float64) { return x, y },
		"bent":  func(x, y float64) (float64, float64) { return x + y*y/4000, y + 1e-6*x*x*x },
		"polar": func(x, y float64) (float64, float64) { return (y + 150) * math.Cos(x/48), (y + 150) * math.Sin(x/48) },
		"torn":  func(x, y float64) (float64, float64) { return math.Mod(x+400, 300) - 150, y },
		"round": func(x, y float64) (float64, float64) { return x, y / math.Sqrt(1-(x*x+y*y)/2e4) },
	} {
		text := fmt.Sprintf("MULTIPOLYGON((%s,%s),(%s),(%s))",
			star(random, 0, 0, 120), star(random, 0, 0, 40), star(random, 100, 60, 50), star(random, 1e5, 0, 50))
		grid := raster.Grid{Width: 300, Height: 300, GeoTransform: [6]float64{-150, 1, 0, 150, 0, -1}, CRS: name}
		f := &formula{apply: apply}
		p, m := maskOf(t, option.Cutline{Name: text}, grid, f)
		wrong, inside := 0, 0
		for j := range grid.Height {
			row := make([]float64, grid.Width)
			Clip(m, row, 0, j)
			for i, z := range row {
				x, y := apply(raster.AffineOf(grid).Apply(float64(i)+0.5, float64(j)+0.5))
				if enclosed(p, x, y) == math.IsNaN(z) {
					wrong++
				} else if z == 0 {
					inside++
				}
			}
		}
		if wrong > 0 || inside < 5000 {
			t.Errorf("%s: %d cells are wrong, and %d rightly inside", name, wrong, inside)
		}
		if name == "bent" && f.points > grid.Width*grid.Height/4 {
			t.Errorf("%d points were transformed, which is more than the border needs", f.points)
		}
	}
}

func TestAllTouchedTakesCellsThatAnEdgeCrossesButNotThoseItRunsAlong(t *testing.T) {
	grid := raster.Grid{Width: 6, Height: 3, GeoTransform: [6]float64{0, 1, 0, 0, 0, 1}, CRS: "own"}
	for text, want := range map[string]string{
		"POLYGON((1 1,3 1,3 2,1 2))":           "[] [{1 3}] []",
		"POLYGON((1.1 1.1,1.2 1.1,1.1 1.2))":   "[] [{1 2}] []",
		"LINESTRING(0 0,5.5 0.1,0 2.1,0 0)":    "[{0 6}] [{0 4}] [{0 1}]",
		"POLYGON((-9 -9,9 -9,9 9,-9 9,-9 -9))": "[{0 6}] [{0 6}] [{0 6}]",
	} {
		_, m := maskOf(t, option.Cutline{Name: text, AllTouched: true}, grid, nil)
		if got := fmt.Sprint(m.Row(0), m.Row(1), m.Row(2)); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestAFailedTransformIsReported(t *testing.T) {
	f := &formula{apply: func(x, y float64) (float64, float64) { return x, y }, err: errors.New("broken")}
	grid := raster.Grid{Width: 9, Height: 9, CRS: "other"}
	p, m := maskOf(t, option.Cutline{Name: "POLYGON((0 0,9 0,0 9))"}, grid, f)
	if m.Row(0); p.Err() != f.err {
		t.Errorf("the error is %v", p.Err())
	}
}

package core_test

import (
	"context"
	"fmt"
	"log"

	"github.com/demshep/demshep/core"
)

// ramp has 2 x 2 cells of 30 m, and rises by 30 m from one column to the next.
func ramp() core.Source {
	grid := core.Grid{Width: 2, Height: 2, GeoTransform: [6]float64{0, 30, 0, 60, 0, -30}}
	cells := core.Float32Block(core.Window{Width: 2, Height: 2}, []float32{100, 130, 100, 130})
	source, err := core.NewArraySource(core.Info{Grid: grid}, []core.Array{cells.Array()}, nil)
	if err != nil {
		log.Fatal(err)
	}
	return source
}

func ExamplePlan_Fill() {
	var options core.Options
	if err := options.Set("factor", "2"); err != nil {
		log.Fatal(err)
	}
	plan, err := core.NewPlan(ramp(), options, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer plan.Close()

	row := make([]float32, plan.Layout().Width)
	firstRow := core.Float32Block(core.Window{Width: len(row), Height: 1}, row)
	if err := plan.Fill(context.Background(), firstRow.Array(), core.Monitor{}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", row)
	// Output: [92.5 107.5 122.5 137.5]
}

func ExampleSurface_Sample() {
	surface, err := core.NewSurface(ramp(), nil, nil, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	x, y := []float64{30, 99}, []float64{30, 30}
	heights, slopes := make([]float64, 2), make([]float64, 2)
	err = surface.Sample(context.Background(), x, y, []core.Product{core.Height, core.Slope}, [][]float64{heights, slopes}, core.Monitor{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f %.1f\n", heights, slopes)
	// Output: [115.0 NaN] [45.0 NaN]
}

// Command fill resamples a small raster in memory, for build/benchmarks/bench_arm.py to count its instructions.
//
//	fill TIMES SIDE SKEW NAME=VALUE...
//
// It prints the count of cells in one result.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"strings"

	"github.com/demshep/demshep/core"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func hills(side int, skew float64) core.Source {
	z := make([]float32, side*side)
	for n := range z {
		z[n] = float32(500 + 40*math.Sin(float64(n%side)/3)*math.Cos(float64(n/side)/4))
	}
	grid := core.Grid{Width: side, Height: side, GeoTransform: [6]float64{0, 30, skew, 0, skew, -30}}
	cells := core.Float32Block(core.Window{Width: side, Height: side}, z)
	source, err := core.NewArraySource(core.Info{Grid: grid}, []core.Array{cells.Array()}, nil)
	check(err)
	return source
}

func main() {
	var times, side int
	var skew float64
	_, err := fmt.Sscan(strings.Join(os.Args[1:], " "), &times, &side, &skew)
	check(err)
	var options core.Options
	for _, word := range os.Args[4:] {
		name, value, _ := strings.Cut(word, "=")
		check(options.Set(name, value))
	}
	plan, err := core.NewPlan(hills(side, skew), options, nil)
	check(err)
	defer plan.Close()
	whole := core.Window{Width: plan.Layout().Width, Height: plan.Layout().Height}
	result := core.Float32Block(whole, make([]float32, whole.Width*whole.Height))
	for range times {
		check(plan.Fill(context.Background(), result.Array(), core.Monitor{}))
	}
	fmt.Println(whole.Width * whole.Height)
}

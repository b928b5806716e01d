package refine

import (
	"bytes"
	"embed"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
)

//go:embed weights/*.bin
var weightFiles embed.FS

const (
	channels = 32
	blocks   = 4
	// The last layer gives a cell's nine nodes, then the mean of their learnt part, and is padded to whole groups.
	nodes, meanOutput, outputs = 9, 9, 12
)

// A tap is one input of a convolution: a channel, at an offset from the cell.
type tap struct{ channel, dx, dy int }

// A convolution has a weight for each output and tap.
type convolution struct {
	taps    []tap
	weights [][]float32
}

// packed returns the weights in the order of [kernel.Layer].
func (c convolution) packed() (list []float32) {
	for group := range slices.Chunk(c.weights, kernel.LayerGroup) {
		for t := range c.taps {
			for _, output := range group {
				list = append(list, output[t])
			}
		}
	}
	return list
}

// readConvolution reads the form that build/training/export.py writes. The files are embedded, so a fault is a bug.
func readConvolution(file io.Reader) (c convolution) {
	read := func(into any) {
		if err := binary.Read(file, binary.LittleEndian, into); err != nil {
			panic(err)
		}
	}
	var shape struct{ Outputs, Inputs, Rows, Columns int32 }
	read(&shape)
	rows, columns := int(shape.Rows), int(shape.Columns)
	for t := range int(shape.Inputs) * rows * columns {
		c.taps = append(c.taps, tap{t / (rows * columns), t%columns - columns/2, t/columns%rows - rows/2})
	}
	for range shape.Outputs {
		weights := make([]float32, len(c.taps))
		read(weights)
		c.weights = append(c.weights, weights)
	}
	return c
}

// networks are loaded when first needed, by what they are told of the cells.
var networks = map[option.Cells]func() []layer{
	option.Auto:   sync.OnceValue(func() []layer { return loadNetwork("auto") }),
	option.Points: sync.OnceValue(func() []layer { return loadNetwork("point") }),
	option.Means:  sync.OnceValue(func() []layer { return loadNetwork("mean") }),
}

// loadNetwork lists the layers. The first stands for the features, and is not computed.
func loadNetwork(name string) []layer {
	data, err := weightFiles.ReadFile("weights/" + name + ".bin")
	if err != nil {
		panic(err)
	}
	file := bytes.NewReader(data)
	polynomial := readConvolution(file)
	layers := []layer{{}}
	next := func(c convolution, rectified bool, residual int) {
		l := layer{weights: c.packed(), floor: float32(math.Inf(-1)), residual: residual, lag: layers[len(layers)-1].lag + c.taps[len(c.taps)-1].dy}
		if rectified {
			l.floor = 0
		}
		l.taps = c.taps
		layers = append(layers, l)
	}
	next(readConvolution(file), false, 0)
	for range blocks {
		next(readConvolution(file), true, 0)
		next(readConvolution(file), false, len(layers)-2)
	}
	next(withPolynomial(readConvolution(file), polynomial), false, 0)
	return layers
}

// withPolynomial makes the last layer add the fixed convolution of the features, which come as channels after its own.
func withPolynomial(last, polynomial convolution) convolution {
	own := len(last.taps)
	for _, t := range polynomial.taps {
		last.taps = append(last.taps, tap{channels + t.channel, t.dx, t.dy})
	}
	for len(last.weights) < outputs {
		last.weights = append(last.weights, make([]float32, len(last.taps)))
	}
	for o := range nodes {
		last.weights[o] = append(last.weights[o], polynomial.weights[o]...)
		for t, w := range last.weights[o][:own] {
			last.weights[meanOutput][t] += w / nodes
		}
	}
	return last
}

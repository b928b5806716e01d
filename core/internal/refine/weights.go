package refine

import (
	"bytes"
	"embed"
	"encoding/binary"
	"io"
	"sync"

	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
)

//go:embed weights/*.bin
var weightFiles embed.FS

// networks are loaded when first needed, by what they are told of the cells.
var networks = map[option.Cells]func() *network{
	option.Auto:   sync.OnceValue(func() *network { return embedded("auto") }),
	option.Points: sync.OnceValue(func() *network { return embedded("point") }),
	option.Means:  sync.OnceValue(func() *network { return embedded("mean") }),
}

// denoiser is the network that is told of noise. One network for both would do worse at each.
var denoiser = sync.OnceValue(func() *network { return embedded("noise") })

func embedded(name string) *network {
	data, err := weightFiles.ReadFile("weights/" + name + ".bin")
	if err != nil {
		panic(err)
	}
	return newNetwork(readLayers(bytes.NewReader(data)))
}

// A tap is one input of a group of outputs: a channel of an earlier layer, at an offset from the cell.
type tap struct {
	Layer, Channel, DX, DY int8
	Weights                [kernel.LayerGroup]float32 // one for each output of the group
}

// A layer is a pruned convolution. Its output o is
//
//	Σ tap.Weights[o mod 4] · (the tap's input), over the taps of groups[o / 4],
//
// plus output o of the layer that is its residual, and then at least 0 if it is rectified.
type layer struct {
	groups    [][]tap
	residual  int // the index of a layer, or 0 for none
	rectified bool
}

// readLayers reads the form that build/training/export.py writes. The first layer that it returns stands for the
// network's inputs, and has no taps. The files are embedded, so a fault in one is a bug.
func readLayers(file io.Reader) []layer {
	read := func(into any) {
		if err := binary.Read(file, binary.LittleEndian, into); err != nil {
			panic(err)
		}
	}
	var count int32
	read(&count)
	layers := []layer{{groups: make([][]tap, inputs/kernel.LayerGroup)}}
	for range count {
		var header struct{ Groups, Residual, Rectified int32 }
		read(&header)
		next := layer{residual: int(header.Residual), rectified: header.Rectified != 0}
		for range header.Groups {
			var length int32
			read(&length)
			taps := make([]tap, length)
			read(taps)
			next.groups = append(next.groups, taps)
		}
		layers = append(layers, next)
	}
	return layers
}

// channels returns how many outputs the layer has.
func (l layer) channels() int { return kernel.LayerGroup * len(l.groups) }

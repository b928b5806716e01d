package refine

import (
	"encoding/binary"
	"math"
	"os"
	"testing"

	"github.com/demshep/demshep/core/internal/heights"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/kernel"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

const proofWidth, proofHeight = 26, 22

// proof returns made-up heights, and the lattice that PyTorch makes of them with the same weights.
func proof(t *testing.T, name string) (z, lattice []float32) {
	data, err := os.ReadFile("testdata/" + name + ".bin")
	if err != nil {
		t.Fatal(err)
	}
	all := make([]float32, len(data)/4)
	if _, err := binary.Decode(data, binary.LittleEndian, all); err != nil {
		t.Fatal(err)
	}
	return all[:proofWidth*proofHeight], all[proofWidth*proofHeight:]
}

func refined(t *testing.T, z []float32, cells option.Cells) []float64 {
	grid := raster.Grid{Width: proofWidth, Height: proofHeight}
	source, _ := raster.NewArraySource(raster.Info{Grid: grid}, []raster.Array{raster.BlockOf(raster.Whole(grid), z).Array()}, nil)
	stored, err := heights.NewStored(source, source.Info(), option.Settings{}, 0, new(job.Messages))
	if err != nil {
		t.Fatal(err)
	}
	stage, lattice := Stage{Source: stored, Cells: cells}, make([]float64, nodes*len(z))
	if _, err := stage.NewReader().Read(raster.BlockOf(stage.Extent(), lattice)); err != nil {
		t.Fatal(err)
	}
	return lattice
}

func TestEachKernelGivesWhatPyTorchDoes(t *testing.T) {
	defer func(best kernel.Level) { kernel.Active = best }(kernel.Active)
	for _, level := range kernel.Levels() {
		kernel.Active = level
		for name, cells := range map[string]option.Cells{"auto": option.Auto, "point": option.Points, "mean": option.Means} {
			z, want := proof(t, name)
			got := refined(t, z, cells)
			for n := range got {
				x, y := n%(Scale*proofWidth), n/(Scale*proofWidth)
				difference := got[n] - float64(want[n])
				if cells == option.Means { // the proof leaves out the lift, which moves a cell's nodes together
					centre := (y/Scale*Scale+1)*Scale*proofWidth + x/Scale*Scale + 1
					difference -= got[centre] - float64(want[centre])
				}
				if void := math.IsNaN(float64(z[y/Scale*proofWidth+x/Scale])); void != math.IsNaN(got[n]) || math.Abs(difference) > 2e-4 {
					t.Fatalf("%s with %s, at %d, %d: got %g, want %g", name, level, x, y, got[n], want[n])
				}
			}
		}
	}
}
